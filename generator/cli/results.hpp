// What the verbs of a plant and of a scene have in common.
#pragma once

#include <filesystem>

#include "engine/pipeline.hpp"
#include "formats/gltf/held_content.hpp"
#include "formats/io/output_file.hpp"
#include "formats/species/species_json.hpp"
#include "formats/species/species_reader.hpp"

namespace florigen::inline cli {

// By its grammar, if it has one.
Regrow regrow_of(const Source& source);

// Counts and size. A grammar too large to draw is only counted.
Summary summary_of(const Source& source, const Species& species);

// A line on standard error for each.
void report_gone_edits(const std::set<std::size_t>& gone, const Species& species);

// `facts` come first.
void print_summary(Json facts, const Summary& summary, bool as_json, std::string_view unit);

// The recipe, with the files that it names.
Json with_files(Json recipe, const Attachments& files);

void write_model(AtomicFileSet& output_files, const std::filesystem::path& output,
                 const Model& model, Json recipe, const Progress& progress,
                 const HeldContent* held = nullptr);

}  // namespace florigen::inline cli
