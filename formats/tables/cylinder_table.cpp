#include "formats/tables/cylinder_table.hpp"

#include <fmt/format.h>

#include <charconv>
#include <map>
#include <sstream>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "formats/io/input_file.hpp"
#include "formats/io/text.hpp"

namespace florigen::inline formats {
namespace {

struct Cylinder {
  Vec3 start;
  Vec3 end;
  double radius = 0;
  double id = 0;
  double parent_id = 0;
  int line = 0;
  std::vector<std::size_t> children{};
};

// Without quotes and the spaces round them.
std::vector<std::string> cells_of(const std::string& line, char separator) {
  std::vector<std::string> cells;
  std::istringstream stream(line);
  for (std::string cell; std::getline(stream, cell, separator);) {
    cell.erase(0, cell.find_first_not_of(" \""));
    cell.erase(cell.find_last_not_of(" \"") + 1);
    cells.push_back(cell);
  }
  return cells;
}

// "Start_X" is startx, and "radius (m)" is radius.
std::string column_name(const std::string& heading) {
  std::string name = lower_case(heading.substr(0, heading.find('(')));
  std::erase_if(name, [](char letter) { return letter < 'a' || letter > 'z'; });
  return name;
}

class CylinderReader {
 public:
  CylinderReader(const std::string& heading, const std::string& name) : name_(name) {
    separator_ = *std::ranges::max_element(
        separators, {}, [&](char each) { return std::ranges::count(heading, each); });
    std::size_t place = 0;
    for (const std::string& cell : cells_of(heading, separator_)) {
      const std::string column = column_name(cell);
      // TreeQSM gives three columns one heading.
      if (column == "startpoint" || column == "axisdirection") {
        for (const char axis : {'x', 'y', 'z'})
          columns_[(column == "startpoint" ? "start" : "axis") + std::string(1, axis)] = place++;
      } else {
        columns_.try_emplace(column == "parentid" ? "parent" : column, place++);
      }
    }
  }

  // `row` counts from 1, and is the id where the table has no column for one.
  [[nodiscard]] Cylinder read(const std::string& text, int line, std::size_t row) const {
    const std::vector<std::string> cells = cells_of(text, separator_);
    const auto number = [&](const std::string& column) { return number_in(cells, column, line); };
    const auto point = [&](const std::string& stem) {
      return Vec3{number(stem + "x"), number(stem + "y"), number(stem + "z")};
    };
    const Vec3 start = point("start");
    const bool has_axis = columns_.contains("axisx") && !columns_.contains("endx");
    Cylinder cylinder{
        start,
        has_axis ? Vec3(start + number("length") * point("axis").normalized()) : point("end"),
        number("radius"),
        columns_.contains("id") ? number("id") : static_cast<double>(row),
        number("parent"),
        line};
    if (cylinder.radius < 0 || cylinder.radius > 20)
      throw InputError(
          fmt::format("{}:{}: radius = {}: must be from 0 to 20 m", name_, line, cylinder.radius));
    return cylinder;
  }

 private:
  static constexpr std::array separators{',', '\t', ';'};

  [[nodiscard]] double number_in(const std::vector<std::string>& cells, const std::string& column,
                                 int line) const {
    if (!columns_.contains(column)) {
      throw InputError(
          fmt::format("{}: has no column {}; a table of cylinders needs parent, radius, startX, "
                      "startY, startZ, and either endX, endY, endZ or length and axis_direction",
                      name_, column));
    }
    const std::size_t place = columns_.at(column);
    std::string cell = place < cells.size() ? cells[place] : "";
    // Where commas do not separate the cells, they are a spreadsheet's decimal marks.
    std::ranges::replace(cell, ',', '.');
    double value = infinity;
    const char* end = std::to_address(cell.end());
    if (std::from_chars(std::to_address(cell.begin()), end, value).ptr != end ||
        std::isnan(value) || std::abs(value) > 1e9)
      throw InputError(fmt::format("{}:{}: {} = \"{}\": must be a number from -1e9 to 1e9", name_,
                                   line, column, cell));
    return value;
  }

  const std::string& name_;
  char separator_ = ',';
  std::map<std::string, std::size_t> columns_;
};

std::vector<Cylinder> read_cylinders(const std::string& text, const std::string& name) {
  std::vector<Cylinder> cylinders;
  std::optional<CylinderReader> reader;
  std::istringstream lines(text);
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    if (line.find_first_not_of(" \t,;\"") == std::string::npos) continue;
    if (reader) {
      cylinders.push_back(reader->read(line, number, cylinders.size() + 1));
    } else {
      reader.emplace(line, name);
    }
  }
  return cylinders;
}

// Returns the cylinders that have no parent.
std::vector<std::size_t> link(std::vector<Cylinder>& cylinders, const std::string& name) {
  std::map<double, std::size_t> by_id;
  for (std::size_t i = 0; i < cylinders.size(); ++i) {
    if (!by_id.emplace(cylinders[i].id, i).second)
      throw InputError(fmt::format("{}:{}: a second cylinder has the id {}", name,
                                   cylinders[i].line, cylinders[i].id));
  }
  std::vector<std::size_t> roots;
  for (std::size_t i = 0; i < cylinders.size(); ++i) {
    const auto parent = by_id.find(cylinders[i].parent_id);
    if (parent == by_id.end() && cylinders[i].parent_id > 0)
      throw InputError(
          fmt::format("{}:{}: parent = {}: no cylinder has this id; a root has 0 or -1", name,
                      cylinders[i].line, cylinders[i].parent_id));
    (parent == by_id.end() || parent->second == i ? roots : cylinders[parent->second].children)
        .push_back(i);
  }
  return roots;
}

Triple triple_of(const Vec3& point) { return {point.x(), point.y(), point.z()}; }

}  // namespace

Skeleton parse_cylinders(std::string bytes, const std::string& name) {
  std::vector<Cylinder> cylinders = read_cylinders(decode(std::move(bytes), name), name);
  struct Start {
    std::size_t cylinder;
    std::optional<std::size_t> parent;
    int depth;
  };
  std::vector<Start> starts;
  for (const std::size_t root : link(cylinders, name)) starts.push_back({root, std::nullopt, 0});
  Skeleton skeleton;
  std::size_t reached = 0;
  for (std::size_t next = 0; next < starts.size(); ++next) {
    const Start start = starts[next];
    const Cylinder* cylinder = &cylinders[start.cylinder];
    SkeletonAxis axis{start.parent, {triple_of(cylinder->start)}, {cylinder->radius}};
    std::vector<std::size_t> branches;
    for (; cylinder != nullptr; ++reached) {
      if ((cylinder->end - vector_of(axis.points.back())).norm() > 1e-4) {
        axis.points.push_back(triple_of(cylinder->end));
        axis.radii.push_back(cylinder->radius);
      }
      const Vec3 heading = (cylinder->end - cylinder->start).normalized();
      const auto leader = std::ranges::max_element(cylinder->children, {}, [&](std::size_t child) {
        const Cylinder& above = cylinders[child];
        return (above.radius + 1e-9) * (1.5 + heading.dot((above.end - above.start).normalized()));
      });
      std::ranges::copy_if(cylinder->children, std::back_inserter(branches),
                           [&](std::size_t child) { return child != *leader; });
      cylinder = cylinder->children.empty() ? nullptr : &cylinders[*leader];
    }
    const bool has_length = axis.points.size() > 1;
    for (const std::size_t branch : branches)
      starts.push_back({branch, has_length ? skeleton.size() : start.parent, start.depth + 1});
    if (has_length) skeleton.push_back(std::move(axis));
    if (skeleton.size() > limits::skeleton_axes || start.depth > limits::skeleton_orders)
      throw InputError(fmt::format("{}: passes the limit of {} branches, or of {} orders of them",
                                   name, limits::skeleton_axes, limits::skeleton_orders));
  }
  if (reached < cylinders.size())
    throw InputError(name + ": some cylinders are each other's parents, in a circle");
  if (skeleton.empty())
    throw InputError(name + ": has no cylinders; it needs a line of headings, and a line for each");
  return skeleton;
}

}  // namespace florigen::inline formats
