#include "params/parameter.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace florigen::inline params {
namespace {

void reset_one(const Parameter& parameter) {
  std::visit(Overloaded{[](const Choice& bound) { bound.set(bound.fallback); },
                        [](const auto& bound) { *bound.value = bound.fallback; }},
             parameter.binding);
  std::visit(Overloaded{[](std::monostate) {}, [](Picture* picture) { picture->pixels = nullptr; },
                        [](Asset* asset) { asset->contents = nullptr; },
                        [](auto* contents) { *contents = {}; }},
             parameter.contents);
}

// Returns whether anything in the table was kept.
bool keep_until(Stage last, const Table& table) {
  if (table.stage <= last) return true;
  bool keeps = false;
  for (const Parameter& parameter : table.parameters) {
    if (parameter.stage > last) reset_one(parameter);
    keeps |= parameter.stage <= last;
  }
  for (const Table& inner : table.tables) keeps |= keep_until(last, inner);
  for (const TableList& list : table.lists) {
    for (std::size_t i = list.size(); i-- > 0;) {
      if (!keep_until(last, list.at(i))) list.erase(i);
    }
    keeps |= list.size() > 0;
  }
  return keeps;
}

void add_parameter(Fingerprint& print, const Parameter& parameter) {
  std::visit(Overloaded{[&](const Choice& bound) { core::add_to(print, bound.get()); },
                        [&](const Field<int>& bound) { core::add_to(print, *bound.value); },
                        [&](const Field<double>& bound) { core::add_to(print, *bound.value); },
                        [&](const Field<Distribution>& bound) {
                          const auto& [curve, over, spread] = *bound.value;
                          add_list(print, curve);
                          core::add_to(print, static_cast<int>(over));
                          core::add_to(print, spread);
                        },
                        [&](const auto& bound) { add_list(print, *bound.value); }},
             parameter.binding);
  std::visit(Overloaded{[](std::monostate) {},
                        [&](const Picture* picture) {
                          core::add_to(print, picture->pixels ? picture->pixels->width : 0);
                          if (!picture->pixels) return;
                          add_list(print, picture->pixels->colors);
                          add_list(print, picture->pixels->opacities);
                        },
                        [&](const Asset* asset) {
                          if (asset->contents)
                            add_list(print, std::span(&asset->contents->print, 1));
                        },
                        [&](const Triangles* triangles) { add_list(print, *triangles); },
                        [&](const PaintedMesh* mesh) {
                          add_list(print, mesh->triangles);
                          add_list(print, mesh->reds);
                        },
                        [&](const Skeleton* skeleton) {
                          for (const SkeletonAxis& axis : *skeleton) {
                            core::add_to(print, axis.parent.value_or(skeleton->size()));
                            add_list(print, axis.points);
                            add_list(print, axis.radii);
                          }
                        }},
             parameter.contents);
}

}  // namespace

void clear(const TableList& list) {
  while (list.size() > 0) list.erase(list.size() - 1);
}

void reset(const Table& table) {
  for (const Parameter& parameter : table.parameters) reset_one(parameter);
  for (const Table& inner : table.tables) reset(inner);
  for (const TableList& list : table.lists) clear(list);
}

void reset_after(Stage last, const Table& table) { keep_until(last, table); }

void visit_parameters(const Table& table,
                      const std::function<void(const std::string&, const Parameter&)>& visit,
                      const std::string& prefix) {
  for (const Parameter& parameter : table.parameters)
    visit(prefix + std::string(parameter.key), parameter);
  for (const Table& inner : table.tables)
    visit_parameters(inner, visit, fmt::format("{}{}.", prefix, inner.key));
  for (const TableList& list : table.lists) {
    for (std::size_t i = 0; i < list.size(); ++i)
      visit_parameters(list.at(i), visit,
                       fmt::format("{}{}.{}.", prefix, list.key, label_of(list, i)));
  }
}

int label_of(const TableList& list, std::size_t index) {
  if (list.identity.empty()) return static_cast<int>(index) + 1;
  const Table entry = list.at(index);
  const auto identity = std::ranges::find(entry.parameters, list.identity, &Parameter::key);
  return *std::get<Field<int>>(identity->binding).value;
}

void add_table(Fingerprint& print, const Table& table) {
  for (const Parameter& parameter : table.parameters) add_parameter(print, parameter);
  for (const Table& inner : table.tables) add_table(print, inner);
  for (const TableList& list : table.lists) {
    core::add_to(print, list.size());
    for (std::size_t i = 0; i < list.size(); ++i) add_table(print, list.at(i));
  }
}

std::vector<std::pair<std::string, std::string*>> paths_in(const Table& table) {
  std::vector<std::pair<std::string, std::string*>> paths;
  visit_parameters(table, [&](const std::string& key, const Parameter& parameter) {
    if (parameter.unit != path_unit) return;
    std::string* path = std::get<Field<std::string>>(parameter.binding).value;
    if (!path->empty()) paths.emplace_back(key, path);
  });
  return paths;
}

}  // namespace florigen::inline params
