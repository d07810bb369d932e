// The organ types of a species: the five that microstates name, the face of a cut, an artist's
// twig, and as many more as it lists.
// organ_types.cpp says what each field means.
#pragma once

#include <bitset>
#include <variant>

#include "organs/cut/cut_face.hpp"
#include "organs/flower/flower.hpp"
#include "organs/leaf/leaf.hpp"
#include "organs/tendril/tendril.hpp"
#include "organs/thorn/thorn.hpp"
#include "organs/twig/twig.hpp"

namespace florigen::inline organs {

template <OrganSort... Sorts>
struct SortList {
  using Shape = std::variant<Sorts...>;
  static constexpr std::array names{Sorts::name...};
};

// A new sort goes at the end, as a sort's place here seeds its organs' ids.
using AllSorts = SortList<Leaf, Flower, Tendril, Thorn, CutFace, Twig>;

inline constexpr auto sort_names = AllSorts::names;
inline constexpr std::size_t organ_sorts = sort_names.size();

template <OrganSort Sort>
inline constexpr auto sort_index = static_cast<std::size_t>(
    std::ranges::find(sort_names, Sort::name.singular, &SortName::singular) - sort_names.begin());

enum class WithoutDay : std::uint8_t { shown, hidden };

struct OrganType {
  AllSorts::Shape shape;
  std::string name{};
  // Of a listed type only.
  int number{};
  std::vector<int> on{};
  int count{};
  Distribution chance{};
  Site site{};
  int from_age{};
  WithoutDay without_day{};
  std::string modules{};
};

inline constexpr std::size_t standard_organ_types = 7;
using OrganTypeSet = std::bitset<64>;

struct OrganTypes {
  std::array<OrganType, standard_organ_types> standard{{{Leaf{}, "leaf"},
                                                        {Flower{}, "flower"},
                                                        {Flower{}, "male_flower"},
                                                        {Flower{}, "female_flower"},
                                                        {Tendril{}, "tendril"},
                                                        {CutFace{}, "cut"},
                                                        {Twig{}, "twig"}}};
  std::vector<OrganType> listed;  // in the order of their sorts

  [[nodiscard]] std::size_t size() const { return standard.size() + listed.size(); }
  const OrganType& operator[](std::size_t index) const {
    return index < standard.size() ? standard[index] : listed[index - standard.size()];
  }
  OrganType& operator[](std::size_t index) {
    return index < standard.size() ? standard[index] : listed[index - standard.size()];
  }
};

enum class View : std::uint8_t { natural, diagram };

// The part of a species that organs read.
struct OrganParams : OrganSettings {
  OrganTypes organs;
  View view{};
};

// The tables of the standard types, and then the table of lists.
std::vector<Table> declare_tables(OrganTypes& types);

std::optional<Conflict> find_conflict(const OrganTypes& types);

// The dotted key of a type's table.
std::string key_of(const OrganTypes& types, std::size_t index);

// Its own, or for a listed type without one, its sort's and its number.
std::string name_of(const OrganType& type);

inline bool is_borne_on(const OrganType& type, int physiological_age) {
  return type.on.empty() || std::ranges::find(type.on, physiological_age) != type.on.end();
}

// Those that a plant is old enough for, and that may show on its day.
OrganTypeSet types_borne_at(const OrganTypes& types, Moment moment);

inline bool is_leaf(const OrganParams& params, OrganTypeIndex type) {
  return std::holds_alternative<Leaf>(params.organs[type].shape);
}

// A fruit is one too, later in its life.
inline bool is_flower(const OrganParams& params, OrganTypeIndex type) {
  return std::holds_alternative<Flower>(params.organs[type].shape);
}

auto& leaf_of(std::derived_from<OrganParams> auto& params, OrganTypeIndex type = leaf_type) {
  return std::get<Leaf>(params.organs[type].shape);
}

auto& flower_of(std::derived_from<OrganParams> auto& params, OrganTypeIndex type = flower_type) {
  return std::get<Flower>(params.organs[type].shape);
}

inline const CutFace& cut_face_of(const OrganParams& params) {
  return std::get<CutFace>(params.organs[cut_type].shape);
}

inline const Twig& twig_of(const OrganParams& params) {
  return std::get<Twig>(params.organs[twig_type].shape);
}

inline bool is_grown(const OrganType& type) { return sort_names[type.shape.index()].is_grown; }

// One of `count` organs of a type on a node.
Organ make_organ(const OrganParams& params, OrganTypeIndex type, const NewNode& node, int index,
                 int count);

// These three call the organ's sort. GrownSort and OrganSort say what they do.
void schedule(Organ& organ, const OrganParams& params, CurveInput where);
int last_change(const Organ& organ, const OrganParams& params);
WindResponse wind_response(const OrganType& type);

}  // namespace florigen::inline organs
