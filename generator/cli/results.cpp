#include "cli/results.hpp"

#include <fmt/format.h>

#include "cli/outputs.hpp"
#include "core/cache.hpp"
#include "formats/gltf/writer.hpp"
#include "graph/limb_list.hpp"
#include "growth/automaton/grow.hpp"
#include "growth/lsystem/grow_grammar.hpp"

namespace florigen::inline cli {

namespace {

// From 1, as --set names them.
Json edit_numbers(const std::set<std::size_t>& edits) {
  Json numbers = Json::array();
  for (const std::size_t edit : edits) numbers.push_back(edit + 1);
  return numbers;
}

}  // namespace

void report_gone_edits(const std::set<std::size_t>& gone, const Species& species) {
  for (const std::size_t index : gone) {
    const Edit& edit = species.edit[index];
    fmt::print(
        stderr,
        "florigen: warning: edit.{} ({}) was not made: the limb {} is not on the plant at age {}\n",
        index + 1, name_of(edit.kind),
        parse_limb_name(edit.limb, species.seed) ? edit.limb : "that it names",
        edit.age > 0 ? edit.age : species.age);
  }
}

Regrow regrow_of(const Source& source) {
  return [&source](const Species& species) {
    if (source.grammar) return grow(*source.grammar, species);
    return memoize(
        "plant", [](const Species& inputs) { return grow(inputs); }, inputs_of_growth(species));
  };
}

Summary summary_of(const Source& source, const Species& species) {
  if (!source.grammar) return summarise(regrow_of(source)(species), species, regrow_of(source));
  auto outcome = grow_or_count(*source.grammar, species);
  if (const Census* census = std::get_if<Census>(&outcome)) return bounded_by(*census);
  return summarise(std::get<GrowthHistory>(std::move(outcome)), species, regrow_of(source));
}

void print_summary(Json facts, const Summary& summary, bool as_json, std::string_view unit) {
  const auto& [census, extent, measures] = summary;
  for (const auto& [name, count] : named_counts(census)) facts[name] = count;
  facts.update({{"substructures", census.substructures},
                {"height", extent.height},
                {"radius", extent.radius},
                {"size_is_exact", extent.exact}});
  if (measures) {
    facts.update({{"crown_width", measures->crown_width},
                  {"trunk_diameter", measures->trunk.diameter},
                  {"clear_trunk", measures->trunk.clear_height},
                  {"leaf_area", measures->leaf_area}});
    if (!measures->gone_edits.empty()) facts["gone_edits"] = edit_numbers(measures->gone_edits);
  }
  if (as_json) {
    fmt::print("{}\n", facts.dump(2));
    return;
  }
  for (const auto& [key, value] : facts.items()) {
    if (value.is_number_float() && key != "age") {
      fmt::print("{:<14} {}{:.3f} {}{}\n", key, extent.exact ? "" : "at most ", value.get<double>(),
                 unit, key == "leaf_area" ? "²" : "");
    } else if (!value.is_boolean()) {
      fmt::print("{:<14} {}\n", key, value.is_string() ? value.get<std::string>() : value.dump());
    }
  }
}

Json with_files(Json recipe, const Attachments& files) {
  for (const auto& [name, bytes] : files) {
    if (!bytes.empty())
      recipe["files"].push_back(
          {{"name", name}, {"bytes", Json::binary({bytes.begin(), bytes.end()})}});
  }
  return recipe;
}

void write_model(AtomicFileSet& output_files, const std::filesystem::path& output,
                 const Model& model, Json recipe, const Progress& progress,
                 const HeldContent* held) {
  progress(0.85, "writing");
  if (!model.measures.empty()) recipe["measures"] = model.measures;
  if (!model.gone_edits.empty()) recipe["gone_edits"] = edit_numbers(model.gone_edits);
  const bool is_binary = extension_of(output) == ".glb";
  output_files.write(output, [&](std::ostream& stream) {
    write_gltf(stream, model, std::move(recipe),
               is_binary ? GltfContainer::binary : GltfContainer::text, held);
  });
}

}  // namespace florigen::inline cli
