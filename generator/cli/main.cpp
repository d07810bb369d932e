#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <cstdio>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/interruptions.hpp"
#include "cli/platform.hpp"
#include "cli/serve.hpp"
#include "cli/speed.hpp"
#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "formats/io/input_file.hpp"
#include "formats/io/output_file.hpp"
#include "formats/io/text.hpp"
#include "formats/species/species_json.hpp"
#include "formats/species/species_writer.hpp"
#include "formats/tables/studio_file.hpp"

namespace florigen::inline cli {
namespace {

constexpr int exit_failure = 1;
constexpr int exit_bad_input = 2;
constexpr int exit_history_wanted = 3;

struct Request {
  std::string plant;
  std::vector<std::string> settings;
  std::vector<Override> shorthands;
  std::string branch;
  std::string history;
  std::optional<int> most_triangles;
  std::vector<std::string> outputs;
  std::vector<std::string> levels;
  int most_limbs = 2000;
  std::vector<double> point{0, 0};
  int kind = 0;
  bool is_flat = false;
  bool as_json = false;
  bool wants_folder = false;
  bool wants_scene = false;
  bool wants_progress = false;
  Speed speed;
  StudioSettings studio;
  Client client;
};

std::string sentence_of(std::string_view key) {
  auto species = defaults<Species>();
  const Table root = declare(species);
  const std::size_t dot = key.find('.');
  const Table& table = dot == std::string_view::npos
                           ? root
                           : *std::ranges::find(root.tables, key.substr(0, dot), &Table::key);
  return std::string(
      std::ranges::find(table.parameters, key.substr(dot + 1), &Parameter::key)->sentence);
}

// FLAG VALUE is --set KEY=VALUE, and takes its help from the parameter.
CLI::Option& add_shorthand(CLI::App& verb, Request& request, const std::string& flag,
                           const std::string& key, const char* form) {
  const auto remember = [&request, flag, key](const std::string& value) {
    request.shorthands.push_back({key, value, fmt::format("{} {}", flag, value)});
  };
  return *verb.add_option_function<std::string>(flag, remember, sentence_of(key))
              ->type_name(form)
              ->take_last();
}

CLI::App& add_plant_verb(CLI::App& app, Request& request, const char* name, const char* purpose) {
  CLI::App& verb = *app.add_subcommand(name, purpose);
  verb.add_option("PLANT", request.plant,
                  "A name from `florigen list`, a species or scene .toml file, an L-system file or "
                  "a .str file.")
      ->type_name("")
      ->required();
  add_shorthand(verb, request, "--seed", "seed", "N");
  add_shorthand(verb, request, "--age", "age", "A");
  add_shorthand(verb, request, "--day", "day", "D");
  add_shorthand(verb, request, "--quality", "quality", "draft|preview|film");
  add_shorthand(verb, request, "--view", "view", "natural|diagram");
  add_shorthand(verb, request, "--entry", "grammar.entry", "NAME");
  add_shorthand(verb, request, "--animate", "animation.animate", "bloom|fall|seasons|growth|wind")
      .expected(1, -1)
      ->allow_extra_args()
      ->join(' ');
  add_shorthand(verb, request, "--frames", "animation.frames", "N");
  add_shorthand(verb, request, "--fps", "animation.fps", "N");
  add_shorthand(verb, request, "--start-frame", "animation.start_frame", "N");
  add_shorthand(verb, request, "--wind", "wind.speed", "M_PER_S");
  verb.add_option("--set", request.settings,
                  "Overrides any key of the species, as in leaf.length=0.06 or "
                  "automaton.macrostate.2.branch_angle=40. `florigen resolve` shows them all.")
      ->type_name("KEY=VALUE");
  verb.add_option("--threads", request.speed.threads,
                  "How many threads to use; by default one a core. It never changes the output.")
      ->type_name("N")
      ->check(CLI::Range(1, 256).description(""));
  verb.add_option("--cache", request.speed.cache,
                  "A folder in which growth, maps and flowers are kept for later runs; by default "
                  "FLORIGEN_CACHE, or none. It never changes the output.")
      ->type_name("FOLDER");
  verb.add_option("--history", request.history,
                  "A .str file that stands for the plant's growth while nothing that growth reads "
                  "has changed. Otherwise `generate` writes it.")
      ->type_name("FILE");
  return verb;
}

void add_branch_option(CLI::App& verb, Request& request) {
  verb.add_option("--branch", request.branch,
                  "One substructure alone, by physiological age and growth age; then, if wanted, "
                  "reiteration order and variant.")
      ->type_name("P,A[,R[,V]]");
}

void add_output_options(CLI::App& verb, Request& request) {
  verb.add_option("--triangles", request.most_triangles,
                  "A still that shows more becomes one mesh of at most so many, with plainer, "
                  "fewer and larger leaves.")
      ->type_name("N")
      ->check(CLI::Range(fewest_triangles, static_cast<int>(limits::triangles)).description(""));
  verb.add_flag("--flat", request.is_flat, "Writes glTF without instancing or hair, for engines.");
  verb.add_option("--lod", request.levels,
                  "A further flat glTF, of at most N triangles or of all. It may be repeated.")
      ->type_name("N=OUT")
      ->allow_extra_args(false);
  verb.add_flag("--progress", request.wants_progress, "Names each stage on standard error.");
  verb.add_option("-o,--output", request.outputs,
                  "A .glb or .gltf, a .str (the substructures of all ages), a .csv (the organs) or "
                  "a .poses (the vertices at each frame). It may be repeated.")
      ->type_name("OUT")
      ->allow_extra_args(false);
}

CLI::App& add_studio_verb(CLI::App& app, Request& request) {
  CLI::App& verb = *app.add_subcommand(
      "studio", "Scatters the landscape that florigen-blender renders a plant in.");
  StudioSettings& studio = request.studio;
  const auto add_number = [&](const char* flag, double& value, double least, const char* meaning) {
    const auto set = [&value, flag, least](double given) {
      if (std::isnan(given) || given < least || given > 1e9)
        throw InputError(fmt::format("{} {}: must be from {} to 1e9", flag, given, least));
      value = given;
    };
    verb.add_option_function<double>(flag, set, meaning)->type_name("N")->required();
  };
  add_number("--plant-size", studio.plant_size, 1e-9, "The longest side of its bounds, in metres.");
  add_number("--x", studio.camera.x, -1e9, "The camera's X. It looks along +Y.");
  add_number("--distance", studio.camera.distance, -1e9, "The camera's -Y.");
  add_number("--height", studio.camera.height, 1e-9, "The camera's Z.");
  add_number("--half-width", studio.camera.half_width, 1e-9, "The tangent of half its view.");
  static const std::map<std::string, Ground> grounds{
      {"meadow", Ground::meadow},     {"lawn", Ground::lawn}, {"soil", Ground::soil},
      {"woodland", Ground::woodland}, {"sand", Ground::sand}, {"water", Ground::water}};
  const auto set_ground = [&studio](const std::string& name) { studio.ground = grounds.at(name); };
  verb.add_option_function<std::string>("--ground", set_ground, "As a species' key of that name.")
      ->check(CLI::IsMember(grounds));
  verb.add_flag("--mown", studio.is_mown, "Mows the meadow round the plant.");
  const auto set_sun = [&studio](const std::vector<double>& sun) {
    if (!std::isfinite(sun[0]) || std::isnan(sun[1]) || sun[1] < 1 || sun[1] > 90)
      throw InputError("--sun: must be an azimuth, and an elevation from 1 to 90");
    studio.sun = Vec2(radians(sun[0]), radians(sun[1]));
  };
  verb.add_option_function<std::vector<double>>("--sun", set_sun,
                                                "Adds trees that shade the foreground from it.")
      ->type_name("AZIMUTH,ELEVATION")
      ->expected(2)
      ->delimiter(',');
  verb.add_option("-o,--output", request.outputs, "A .studio file.")
      ->type_name("OUT")
      ->expected(1)
      ->required();
  return verb;
}

void scatter_studio(const Request& request) {
  const Outputs outputs{{path_of(request.outputs.front())}, {}, {}};
  check_outputs(outputs, std::array{".studio"});
  AtomicFileSet files;
  files.write(outputs.files.front(),
              [&](std::ostream& stream) { write_studio(stream, make_studio(request.studio)); });
  files.finish();
}

std::vector<Override> overrides_of(const Request& request) {
  std::vector<Override> overrides;
  for (const std::string& setting : request.settings) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) {
      throw InputError(fmt::format("--set {}: must be KEY=VALUE, as in leaf.length=0.06", setting));
    }
    overrides.push_back(
        {setting.substr(0, equals), setting.substr(equals + 1), "--set " + setting});
  }
  overrides.insert(overrides.end(), request.shorthands.begin(), request.shorthands.end());
  return overrides;
}

Outputs outputs_of(const Request& request) {
  Outputs outputs{{}, request.most_triangles, {}};
  for (const std::string& output : request.outputs) outputs.files.push_back(path_of(output));
  for (const std::string& level : request.levels) outputs.levels.push_back(parse_level(level));
  if (request.is_flat) flatten_files(outputs);
  if (outputs.files.empty() && outputs.levels.empty())
    throw InputError("--output is required (see --help)");
  outputs.held = request.client.held;
  outputs.aim_of_still = request.client.aim_of_still;
  if (outputs.held && (outputs.files.size() != 1 || extension_of(outputs.files[0]) != ".glb"))
    throw InputError("serve: a request with `held` must have one -o, which is a .glb");
  return outputs;
}

void print_progress(double share, std::string_view stage) {
  fmt::print(stderr, "{:.0f}% {}\n", 100 * share, stage);
  std::ignore = std::fflush(stderr);
}

void act_on_plant(const std::string& verb, const Library& library, Source source,
                  const Request& request, const Progress& progress) {
  if (verb == "copy")
    throw InputError(fmt::format("copy {}: this is a single plant; give a scene", request.plant));
  if (verb == "resolve") {
    fmt::print("{}", request.as_json ? species_json(source.species).dump() + "\n"
                                     : species_toml(source.species));
    return;
  }
  HistoryOptions history = request.client.history;
  history.file = path_of(request.history);
  Specimen specimen = find_specimen(std::move(source), request.branch, history, library);
  if (verb == "info") {
    info(std::move(specimen), request.as_json);
  } else if (verb == "limbs") {
    print_limbs(std::move(specimen), request.most_limbs, request.as_json);
  } else {
    generate(std::move(specimen), outputs_of(request), progress);
  }
}

void act_on_scene(const std::string& verb, const SceneSource& scene, const Request& request,
                  const Progress& progress) {
  if (!request.branch.empty())
    throw InputError(
        fmt::format("--branch {}: a scene has none; give one of its species", request.branch));
  if (verb == "limbs")
    throw InputError(
        fmt::format("limbs {}: this is a scene; give one of its species", request.plant));
  if (verb == "info") {
    info(scene, request.as_json);
  } else if (verb == "copy") {
    print_copy(scene, {request.point[0], request.point[1], 0}, request.kind);
  } else if (verb == "resolve") {
    fmt::print("{}", request.as_json ? scene_json(scene.description).dump() + "\n"
                                     : scene_toml(scene.description));
  } else {
    generate(scene, outputs_of(request), progress);
  }
}

// `verb` is info, limbs, copy, resolve or generate.
void act(const std::string& verb, const Library& library, const Request& request) {
  const std::vector<Override> overrides = overrides_of(request);
  const Progress progress = request.wants_progress ? print_progress : in_silence;
  const std::filesystem::path path = find_plant(library, request.plant, {});
  if (is_scene_file(path)) {
    act_on_scene(verb, read_scene(library, path, overrides), request, progress);
  } else {
    act_on_plant(verb, library, read_source(library, request.plant, overrides), request, progress);
  }
}

// Returns whether it is to serve, which is no command of its own.
bool run(std::vector<std::string> arguments, const Library& library, const Client& client) {
  CLI::App app("Grows plants, and writes them as glTF for Blender.", "florigen");
  app.set_version_flag("--version", "florigen " FLORIGEN_VERSION);
  app.require_subcommand(0, 1);
  app.allow_windows_style_options(false);  // or a path could pass for one
  Request request;
  request.client = client;
  request.speed.memory = client.cache;
  CLI::App& list_verb = *app.add_subcommand("list", "Lists the species of the library.");
  list_verb.add_flag("--json", request.as_json, "Prints JSON.");
  list_verb.add_flag("--folder", request.wants_folder, "Prints where your own library is instead.")
      ->excludes("--json");
  CLI::App& schema_verb =
      *app.add_subcommand("schema", "Prints the JSON Schema of a species file.");
  schema_verb.add_flag("--scene", request.wants_scene, "Of a scene file instead.");
  CLI::App& info_verb =
      add_plant_verb(app, request, "info", "Prints a plant's counts and size, without meshing.");
  add_branch_option(info_verb, request);
  info_verb.add_flag("--json", request.as_json, "Prints JSON.");
  CLI::App& limbs_verb =
      add_plant_verb(app, request, "limbs", "Prints a plant's limbs, each with its id.");
  limbs_verb
      .add_option("--count", request.most_limbs,
                  "How many to print at most, the thickest first; by default 2000.")
      ->type_name("N")
      ->check(CLI::Range(1, 1'000'000).description(""));
  limbs_verb.add_flag("--json", request.as_json, "Prints JSON, with the points of each limb.");
  CLI::App& copy_verb = add_plant_verb(
      app, request, "copy", "Prints one plant of a scene as JSON: its place, and its species.");
  copy_verb
      .add_option("--at", request.point,
                  "The one that stands nearest to this; by default the origin.")
      ->type_name("X,Y")
      ->expected(2)
      ->delimiter(',')
      ->check(CLI::Range(-1e9, 1e9).description(""));
  copy_verb.add_option("--plant", request.kind, "Of this kind alone, from 1.")
      ->type_name("N")
      ->check(CLI::Range(0, 1000).description(""));
  add_plant_verb(app, request, "resolve", "Prints the full species or scene as TOML.")
      .add_flag("--json", request.as_json, "Prints JSON.");
  CLI::App& generate_verb =
      add_plant_verb(app, request, "generate", "Grows a plant and writes it.");
  add_branch_option(generate_verb, request);
  add_output_options(generate_verb, request);
  CLI::App& decode_verb =
      *app.add_subcommand("decode", "Prints a TOML file as it is read: in plain UTF-8.");
  decode_verb.add_option("FILE", request.plant, "A species, scene or job file.")
      ->type_name("")
      ->required();
  const CLI::App& studio_verb = add_studio_verb(app, request);
  const CLI::App& serve_verb = *app.add_subcommand(
      "serve", "Runs the commands on its standard input, and keeps what they can share.");
  app.footer(
      "Example: florigen generate PLANT --seed 3 --set leaf.length=0.06 -o plant.glb\n"
      "Exit codes: 0 for success, 2 for bad input, 1 for anything else.");

  try {
    // CLI11 takes them from the back.
    std::ranges::reverse(arguments);
    app.parse(arguments);
  } catch (const CLI::Success& request_for_text) {
    app.exit(request_for_text);
    return false;
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{} (see --help)", error.what()));
  }
  if (app.get_subcommands().empty()) {
    throw InputError(
        "give a verb: list, schema, info, limbs, copy, resolve, generate, decode, studio or serve "
        "(see --help)");
  }

  if (serve_verb.parsed()) return true;
  if (request.wants_folder) {
    if (library.user.empty())
      throw std::runtime_error("there is no home folder; set FLORIGEN_LIBRARY");
    fmt::print("{}\n", library.user.string());
  } else if (list_verb.parsed()) {
    list(library, request.as_json);
  } else if (schema_verb.parsed()) {
    fmt::print("{}\n", (request.wants_scene ? scene_schema() : species_schema()).dump(2));
  } else if (decode_verb.parsed()) {
    fmt::print("{}", read_plain_toml(path_of(request.plant)));
  } else if (studio_verb.parsed()) {
    scatter_studio(request);
  } else {
    run_at(request.speed,
           [&] { act(app.get_subcommands().front()->get_name(), library, request); });
  }
  return false;
}

// On one line and with no orders to the terminal, whatever the user's text held.
int report(std::string_view message, int exit_code) {
  std::string line(message);
  std::ranges::replace_if(line, [](unsigned char letter) { return letter < ' '; }, ' ');
  std::cerr << "florigen: " + line + '\n';
  return exit_code;
}

int exit_code_of(const std::function<void()>& command) {
  try {
    command();
    return std::fflush(stdout) == 0 ? 0 : report("cannot write the result", exit_failure);
  } catch (const HistoryWanted&) {
    return exit_history_wanted;
  } catch (const InputError& error) {
    return report(error.what(), exit_bad_input);
  } catch (const std::bad_alloc&) {
    return report("out of memory; lower --age or --quality", exit_failure);
  } catch (const std::exception& error) {
    return report(error.what(), exit_failure);
  }
}

}  // namespace
}  // namespace florigen::inline cli

int main(int argc, char** argv) {
  using namespace florigen;
  return exit_code_of([&] {
    watch_for_interruptions();
    const Library library = find_library(*argv);
    if (!run(start_up(argc, argv), library, {})) return;
    serve([&](std::vector<std::string> arguments, const Client& client) {
      return exit_code_of([&] {
        if (run(std::move(arguments), library, client)) throw InputError("serve: it is serving");
      });
    });
  });
}
