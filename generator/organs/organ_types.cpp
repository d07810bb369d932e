#include "organs/organ_types.hpp"

#include <fmt/format.h>

#include <set>

namespace florigen::inline organs {
namespace {

// Materials and the rows of an organ table have these names already.
constexpr std::array taken_names{"bark",    "old_bark",  "hair",   "prickle",
                                 "diagram", "internode", "terrain"};

Table declare_shape(OrganType& type) {
  return std::visit([](auto& sort) { return declare(sort); }, type.shape);
}

// clang-format off
Table declare_listed(OrganType& type) {
  const std::vector<Parameter> bearing{
    {"number", field(type.number, 1), "", {1, 99},
     "Names this type among those of its sort, so that a later file or --set can amend it.", Stage::growth},
    {"name", field(type.name, ""), "", {},
     "A word for its material and its rows in a .csv file, as in catkin."},
    {"on", field(type.on, {}), "", {1, 32},
     "The physiological ages of the shoots that bear it; none is all of them.", Stage::growth},
    {"count", field(type.count, 1), "", {1, 200},
     "How many a node bears.", Stage::growth},
    {"chance", field(type.chance, 1.0), "", {0, 1},
     "The chance that a node bears them. A curve can keep them to the tip of a growth unit.", Stage::growth},
    {"site", site_choice(type.site), "", {},
     "Where on a climber it is borne: anywhere, where the stem holds on, or only on top of the support.", Stage::growth},
    {"from_age", field(type.from_age, 0), "cycles", {0, 500},
     "A younger plant bears none.", Stage::pose},
    {"without_day", choice(type.without_day, WithoutDay::shown, {"shown", "hidden"}), "", {},
     "Whether it shows when no day is given. Hide what does not belong on the plant in full leaf.", Stage::pose},
    {"modules", field(type.modules, ""), "", {},
     "In a grammar, the modules that are such an organ, with spaces between.", Stage::growth},
  };
  Table table = declare_shape(type);
  table.parameters.insert(table.parameters.begin(), bearing.begin(), bearing.end());
  table.key = table.sentence = "";
  return table;
}
// clang-format on

template <OrganSort Sort>
TableList list_of_sort(std::vector<OrganType>& listed) {
  const auto own = [&listed] {
    return std::ranges::equal_range(listed, sort_index<Sort>, {},
                                    [](const OrganType& type) { return type.shape.index(); });
  };
  return {Sort::name.singular,
          Sort::name.sentence,
          "number",
          [own] { return own().size(); },
          [own](std::size_t index) { return declare_listed(std::span(own())[index]); },
          [own, &listed] {
            Table table = declare_listed(*listed.insert(own().end(), {Sort{}}));
            reset(table);
            return table;
          },
          [own, &listed](std::size_t index) {
            listed.erase(own().begin() + static_cast<std::ptrdiff_t>(index));
          }};
}

template <class... Sorts>
std::vector<TableList> lists_of(std::vector<OrganType>& listed, SortList<Sorts...> /*sorts*/) {
  std::vector<TableList> lists;
  ((Sorts::name.is_grown ? lists.push_back(list_of_sort<Sorts>(listed)) : void()), ...);
  return lists;
}

// Growth has organs only of the sorts that it makes.
template <class Result, class Visit>
Result visit_grown(const OrganType& type, const Visit& visit) {
  return std::visit(Overloaded{[&](const GrownSort auto& sort) -> Result { return visit(sort); },
                               [](const auto&) -> Result {
                                 throw std::logic_error("growth makes no such organ");
                               }},
                    type.shape);
}

std::optional<std::string> find_fault_in_name(const std::string& name,
                                              std::set<std::string>& taken) {
  if (name.size() > 30 ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos)
    return "must be one word of at most 30 lower-case letters, digits and underscores";
  if (name.ends_with("fruit"))
    return "must not end in fruit, as a flower's fruit is named after it";
  if (!taken.insert(name).second) return "another organ type or a material has this name";
  return std::nullopt;
}

}  // namespace

std::vector<Table> declare_tables(OrganTypes& types) {
  std::vector<Table> tables(standard_organ_types);
  std::ranges::transform(types.standard, tables.begin(), declare_shape);
  tables[flower_type + 1].key = "male_flower";
  tables[flower_type + 1].sentence = "A male flower.";
  tables[flower_type + 2].key = "female_flower";
  tables[flower_type + 2].sentence = "A female flower.";
  tables.push_back({.key = "organ",
                    .sentence = "Further types of organ. Each says itself which shoots bear it.",
                    .lists = lists_of(types.listed, AllSorts())});
  return tables;
}

std::optional<Conflict> find_conflict(const OrganTypes& types) {
  if (types.size() > OrganTypeSet().size()) {
    return Conflict{"organ", "",
                    fmt::format("lists {} types, and the limit is {}", types.listed.size(),
                                OrganTypeSet().size() - standard_organ_types)};
  }
  std::set<std::string> taken(taken_names.begin(), taken_names.end());
  for (std::size_t index = 0; index < types.size(); ++index) {
    const std::string name = name_of(types[index]);
    auto conflict =
        std::visit([](const auto& sort) { return find_conflict(sort); }, types[index].shape);
    if (const auto fault = find_fault_in_name(name, taken))
      conflict = Conflict{"name", fmt::format("\"{}\"", name), *fault};
    if (!conflict) continue;
    conflict->key = fmt::format("{}.{}", key_of(types, index), conflict->key);
    return conflict;
  }
  return std::nullopt;
}

std::string key_of(const OrganTypes& types, std::size_t index) {
  const OrganType& type = types[index];
  if (index < standard_organ_types) return type.name;
  return fmt::format("organ.{}.{}", sort_names[type.shape.index()].singular, type.number);
}

std::string name_of(const OrganType& type) {
  if (!type.name.empty()) return type.name;
  return fmt::format("{}_{}", sort_names[type.shape.index()].singular, type.number);
}

OrganTypeSet types_borne_at(const OrganTypes& types, Moment moment) {
  OrganTypeSet borne;
  for (std::size_t index = 0; index < types.size(); ++index) {
    const OrganType& type = types[index];
    borne[index] = std::ceil(moment.age) >= type.from_age &&
                   (moment.day > 0 || type.without_day == WithoutDay::shown);
  }
  return borne;
}

Organ make_organ(const OrganParams& params, OrganTypeIndex type, const NewNode& node, int index,
                 int count) {
  auto organ = visit_grown<Organ>(params.organs[type],
                                  [&](const auto& sort) { return bear(sort, node, index, count); });
  organ.type = type;
  organ.birth = node.cycle;
  organ.position = node.where.position;
  schedule(organ, params, node.where);
  return organ;
}

void schedule(Organ& organ, const OrganParams& params, CurveInput where) {
  visit_grown<void>(params.organs[organ.type],
                    [&](const auto& sort) { schedule(sort, organ, params.season, where); });
}

int last_change(const Organ& organ, const OrganParams& params) {
  if (organ.death != never) return organ.death;
  return visit_grown<int>(params.organs[organ.type],
                          [&](const auto& sort) { return last_change(sort, organ); });
}

WindResponse wind_response(const OrganType& type) {
  return std::visit([](const auto& sort) { return wind_response(sort); }, type.shape);
}

}  // namespace florigen::inline organs
