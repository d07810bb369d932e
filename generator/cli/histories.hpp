// Where a plant's growth comes from: its own file, --history, a resident's memory, or growing.
#pragma once

#include <exception>

#include "engine/pipeline.hpp"
#include "formats/species/species_reader.hpp"

namespace florigen::inline cli {

struct HistoryOptions {
  std::filesystem::path file{};
  // Only a resident's client gives these. Each name stands for one history for ever.
  std::string stored_as{};  // that of the file, which need not be there while it is held
  std::string grown_as{};   // that of a new one; with only `stored_as`, none is written
};

// The history of `stored_as` is neither held nor in its file.
struct HistoryWanted : std::exception {};

struct Specimen {
  Source source;
  std::string branch{};  // the text of --branch, or empty for the whole plant
  HistoryOptions options{};
  std::optional<SharedHistory> stored{};  // if one fits
};

Specimen find_specimen(Source source, std::string branch, HistoryOptions options,
                       const Library& library);

// Whether its growth will be new, and is to be written to `options.file`.
bool writes_history(const Specimen& specimen);

// Call it once. It changes the species to suit a branch.
SharedHistory take_history(Specimen& specimen);

}  // namespace florigen::inline cli
