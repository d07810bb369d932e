// The parameter table: a tree of declarations bound to the fields of one species. The reader,
// the writer and the schema all walk this tree, and know no parameter by name.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "core/fingerprint.hpp"
#include "core/overloaded.hpp"
#include "core/vector.hpp"
#include "params/asset.hpp"
#include "params/distribution.hpp"

namespace florigen::inline params {

// With a unit it is a vector, and without one a colour in linear RGB.
using Triple = std::array<double, 3>;
using Color = Triple;
using Points = std::vector<Triple>;
using Triangles = std::vector<std::array<Triple, 3>>;

struct PaintedMesh {
  Triangles triangles;
  std::vector<Triple> reds;  // the red vertex colour at each triangle's corners; 1 without colours
};

// One axis of a skeleton that was made elsewhere.
struct SkeletonAxis {
  std::optional<std::size_t> parent;  // an earlier axis
  Points points;                      // at least two
  std::vector<double> radii;          // at each point
};
using Skeleton = std::vector<SkeletonAxis>;

inline Vec3 vector_of(const Triple& triple) { return {triple[0], triple[1], triple[2]}; }

template <class T>
struct Field {
  T* value;
  T fallback;
};

// An enum, seen as an index into its names.
struct Choice {
  std::vector<std::string_view> names;
  std::function<std::size_t()> get;
  std::function<void(std::size_t)> set;
  std::size_t fallback = 0;
};

using Binding =
    std::variant<Field<int>, Field<double>, Field<Distribution>, Field<Curve>, Field<Triple>,
                 Field<std::string>, Field<std::vector<int>>, Field<Points>, Choice>;

// Inclusive. It bounds every element of a list, and a number with its whole spread.
struct Range {
  double min = 0;
  double max = 0;
};

// The unit of text that is a path.
inline constexpr std::string_view path_unit = "path";

// The first stage that reads a parameter. A change to it leaves all earlier stages as they are.
// Only materials and their maps read one of `paint`.
enum class Stage : std::uint8_t { growth, pose, mesh, paint };

// Where the reader puts what the file at a path holds.
using FileContents =
    std::variant<std::monostate, Picture*, Asset*, Triangles*, PaintedMesh*, Skeleton*>;

struct Parameter {
  std::string_view key;
  Binding binding;
  std::string_view unit;
  Range range;
  std::string_view sentence;
  Stage stage = Stage::mesh;  // or its table's, if that is earlier
  FileContents contents{};
};

struct Table;

// A table that `at` or `append` returned is valid until the list next changes.
struct TableList {
  std::string_view key;
  std::string_view sentence;
  // The integer key that names an entry, so that a later file can amend it. Without one, entries
  // are numbered from 1 and a later file replaces the list.
  std::string_view identity;
  std::function<std::size_t()> size;
  std::function<Table(std::size_t)> at;
  std::function<Table()> append;  // with defaults
  std::function<void(std::size_t)> erase;
};

struct Table {
  std::string_view key{};
  std::string_view sentence{};
  Stage stage = Stage::paint;  // of all that it holds, at the latest
  std::vector<Parameter> parameters{};
  std::vector<Table> tables{};
  std::vector<TableList> lists{};
};

// A value that is in range, but at odds with another one.
struct Conflict {
  std::string key;  // dotted, as --set takes it
  std::string value;
  std::string reason;
};

void clear(const TableList& list);

// Sets every parameter to its default, and empties every list.
void reset(const Table& table);

// Does so only for what no stage up to `last` reads, and drops the entries that hold nothing else.
void reset_after(Stage last, const Table& table);

// Calls `visit` with each parameter, those of lists too, and its dotted key as --set takes it.
void visit_parameters(const Table& table,
                      const std::function<void(const std::string&, const Parameter&)>& visit,
                      const std::string& prefix = "");

// The number that names an entry: its identity, or its place from 1.
int label_of(const TableList& list, std::size_t index);

// Takes every parameter, and what the files that they name hold.
void add_table(Fingerprint& print, const Table& table);

template <class T>
Binding field(T& value, std::type_identity_t<T> fallback) {
  return Field<T>{&value, std::move(fallback)};
}

inline Binding field(Distribution& value, double fallback) {
  return field(value, constant(fallback));
}

inline bool is_timed(const Field<Distribution>& number) {
  return number.fallback.over == Over::time;
}

// The seconds that a curve over time may cover.
inline constexpr Range curve_times{-1000, 1000};

template <class Enum>
Binding choice(Enum& value, Enum fallback, std::vector<std::string_view> names) {
  return Choice{std::move(names), [&value] { return static_cast<std::size_t>(value); },
                [&value](std::size_t index) { value = static_cast<Enum>(index); },
                static_cast<std::size_t>(fallback)};
}

// `declare(T&)` gives the table of one entry.
template <class T>
TableList list_of(std::string_view key, std::vector<T>& entries, std::string_view identity,
                  std::string_view sentence) {
  return {key,
          sentence,
          identity,
          [&entries] { return entries.size(); },
          [&entries](std::size_t index) { return declare(entries[index]); },
          [&entries] {
            Table table = declare(entries.emplace_back());
            reset(table);
            return table;
          },
          [&entries](std::size_t index) {
            entries.erase(entries.begin() + static_cast<std::ptrdiff_t>(index));
          }};
}

template <class T>
T defaults() {
  T value;
  reset(declare(value));
  return value;
}

// Every path that the table holds, with its dotted key. Empty ones are left out.
std::vector<std::pair<std::string, std::string*>> paths_in(const Table& table);

}  // namespace florigen::inline params
