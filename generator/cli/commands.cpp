#include "cli/commands.hpp"

#include <fmt/format.h>

#include "formats/gltf_writer.hpp"
#include "formats/output_file.hpp"
#include "formats/species_json.hpp"
#include "formats/species_reader.hpp"
#include "formats/species_writer.hpp"
#include "formats/text.hpp"
#include "pipeline/pipeline.hpp"
#include "species/input_error.hpp"

namespace florigen {

void list(const Library& library, bool as_json) {
  Json entries = Json::array();
  for (const std::string& name : species_names(library)) {
    const Species species = read_species(library, name);
    if (!as_json) fmt::print("{:<12} {:<24} {}\n", name, species.latin_name, species.description);
    entries.push_back({{"name", as_utf8(name)},
                       {"latin_name", species.latin_name},
                       {"description", species.description},
                       {"path", as_utf8(find_plant(library, name, {}).string())}});
  }
  if (entries.empty()) {
    throw std::runtime_error("the library of species is missing from " + library.root.string());
  }
  if (as_json) fmt::print("{}\n", entries.dump(2));
}

void schema() { fmt::print("{}\n", species_schema().dump(2)); }

void info(const Species& species, bool as_json) {
  const auto [census, extent] = summarise(species);
  const Json facts = {{"name", species.name},
                      {"seed", species.seed},
                      {"age", species.age},
                      {"internodes", census.internodes},
                      {"leaves", census.leaves},
                      {"flowers", 0},  // no organ is a flower yet
                      {"substructures", census.substructures},
                      {"height", extent.height},
                      {"radius", extent.radius},
                      {"size_is_exact", extent.exact}};
  if (as_json) {
    fmt::print("{}\n", facts.dump(2));
    return;
  }
  for (const auto& [key, value] : facts.items()) {
    if (value.is_number_float()) {
      fmt::print("{:<14} {}{:.3f} m\n", key, extent.exact ? "" : "at most ", value.get<double>());
    } else if (!value.is_boolean()) {
      fmt::print("{:<14} {}\n", key, value.is_string() ? value.get<std::string>() : value.dump());
    }
  }
}

void resolve(const Species& species) { fmt::print("{}", species_toml(species)); }

void generate(const Species& species, const std::filesystem::path& output) {
  const std::string extension = lower_case(output.extension().string());
  if (extension != ".glb" && extension != ".gltf") {
    throw InputError(fmt::format("-o {}: the output must end in .glb or .gltf", output.string()));
  }
  check_output(output);
  const Scene scene = make_scene(species);
  write_output(output, [&](std::ostream& stream) {
    write_gltf(stream, scene, species,
               extension == ".glb" ? GltfContainer::binary : GltfContainer::text);
  });
}

}  // namespace florigen
