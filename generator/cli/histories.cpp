#include "cli/histories.hpp"

#include <fmt/format.h>

#include "cli/results.hpp"
#include "core/held_results.hpp"
#include "core/input_error.hpp"
#include "formats/io/text.hpp"
#include "formats/species/stored_growth.hpp"
#include "growth/automaton/grow.hpp"
#include "growth/branch_key.hpp"

namespace florigen::inline cli {
namespace {

// Two to four whole numbers, with commas between.
std::vector<int> parse_key(std::string_view key) {
  std::vector<int> parts;
  for (std::size_t start = 0; start <= key.size();) {
    const std::string_view word = key.substr(start, key.find(',', start) - start);
    parts.push_back(parse_whole(word).value_or(-1));
    start += word.size() + 1;
  }
  if (parts.size() < 2 || parts.size() > 4 || std::ranges::min(parts) < 0) {
    throw InputError(
        "must be PHYSIOLOGICAL_AGE,GROWTH_AGE, then optionally ,REITERATION_ORDER and ,VARIANT");
  }
  return parts;
}

void choose_branch(GrowthHistory& plant, Species& species, const std::string& key) {
  const std::vector<int> parts = parse_key(key);
  const auto part = [&](std::size_t place, int fallback) {
    return place <= parts.size() ? parts[place - 1] : fallback;
  };
  const Lineage lineage{part(1, 0), part(3, species.automaton.reiteration_order), part(4, 0)};
  const Macrostate* state = find_macrostate(species.automaton, lineage.physiological_age);
  const bool is_lateral = state != nullptr && lineage.physiological_age > 1;
  species.age = part(2, 0);
  species.wood.root_flare = 0;
  species.wood.surface_roots = 0;
  keep_only_branch(plant, lineage, part(2, 0),
                   is_lateral ? radians(middle(state->branch_angle)) : 0);
}

struct NamedHistory {
  GrowthInputs inputs;
  SharedHistory history;
};

Fingerprint key_of(std::string_view name) {
  Fingerprint key;
  add_to(key, name);
  return key;
}

std::shared_ptr<NamedHistory> find_stored(const HistoryOptions& options, const Library& library) {
  const bool is_named = !options.stored_as.empty();
  const Fingerprint key = key_of(options.stored_as);
  if (auto held = is_named ? HeldResults::find<NamedHistory>("history", key) : nullptr) return held;
  std::optional<StoredGrowth> read = read_growth(library, options.file);
  if (!read && is_named) throw HistoryWanted();
  if (!read) return nullptr;
  auto stored =
      std::make_shared<NamedHistory>(NamedHistory{read->inputs, std::move(read->history)});
  if (is_named) {
    stored->history.identity = key;
    HeldResults::keep("history", key, stored);
  }
  return stored;
}

// A grammar is derived anew, and a branch alone is no plant to keep.
bool keeps_history(const Specimen& specimen) {
  return !specimen.options.file.empty() && !specimen.source.grammar && specimen.branch.empty();
}

SharedHistory grow_history(const Specimen& specimen) {
  const Source& source = specimen.source;
  if (source.grammar) return regrow_of(source)(source.species);
  auto [key, cycles] = growth_inputs_of(source.species);
  add_to(key, cycles);
  // A resident holds it, and its client stores it, so a third copy would only cost time.
  const bool is_kept = HeldResults::is_in_use();
  return {hold("growth", key,
               [&] {
                 return is_kept ? grow(inputs_of_growth(source.species))
                                : regrow_of(source)(source.species);
               }),
          key};
}

}  // namespace

Specimen find_specimen(Source source, std::string branch, HistoryOptions options,
                       const Library& library) {
  Specimen specimen{std::move(source), std::move(branch), std::move(options)};
  if (specimen.source.grammar && !specimen.branch.empty()) {
    throw InputError(fmt::format(
        "--branch {}: its keys are an automaton's; for a branch of a grammar, make that the axiom",
        specimen.branch));
  }
  if (!keeps_history(specimen) || specimen.source.plant) return specimen;
  const auto stored = find_stored(specimen.options, library);
  if (stored && fits(stored->inputs, specimen.source.species)) specimen.stored = stored->history;
  return specimen;
}

bool writes_history(const Specimen& specimen) {
  const HistoryOptions& options = specimen.options;
  return keeps_history(specimen) && !specimen.stored &&
         (options.stored_as.empty() || !options.grown_as.empty());
}

SharedHistory take_history(Specimen& specimen) {
  if (specimen.stored) return std::move(*specimen.stored);
  Source& source = specimen.source;
  SharedHistory history = source.plant ? std::move(*source.plant) : grow_history(specimen);
  if (writes_history(specimen) && !specimen.options.grown_as.empty() && history.identity) {
    HeldResults::keep(
        "history", key_of(specimen.options.grown_as),
        std::make_shared<NamedHistory>(NamedHistory{growth_inputs_of(source.species), history}));
  }
  if (specimen.branch.empty()) return history;
  try {
    GrowthHistory plant = owned(std::move(history.history));
    choose_branch(plant, source.species, specimen.branch);
    return plant;
  } catch (const InputError& error) {
    throw InputError(fmt::format("--branch {}: {}", specimen.branch, error.what()));
  }
}

}  // namespace florigen::inline cli
