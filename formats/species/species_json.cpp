#include "formats/species/species_json.hpp"

#include "formats/io/versions.hpp"

namespace florigen::inline formats {
namespace {

Json number_json(const Distribution& number) {
  if (is_curve(number)) {
    Json json{{"over", name_of(number.over)}, {"curve", number.curve}};
    if (number.over != Over::time) json["spread"] = number.spread;
    return json;
  }
  const double mean = number.curve.front()[1];
  return number.spread > 0 ? Json{{"mean", mean}, {"spread", number.spread}} : Json(mean);
}

Json value_json(const Parameter& parameter) {
  return std::visit(
      Overloaded{[](const Field<Distribution>& field) { return number_json(*field.value); },
                 [](const Choice& choice) { return Json(choice.names[choice.get()]); },
                 [](const auto& field) { return Json(*field.value); }},
      parameter.binding);
}

Json table_json(const Table& table) {
  Json json = Json::object();
  for (const Parameter& parameter : table.parameters) json[parameter.key] = value_json(parameter);
  for (const Table& inner : table.tables) json[inner.key] = table_json(inner);
  for (const TableList& list : table.lists) {
    Json& entries = json[list.key] = Json::array();
    for (std::size_t i = 0; i < list.size(); ++i) entries.push_back(table_json(list.at(i)));
  }
  return json;
}

Json real_schema(Range range) {
  return {{"type", "number"}, {"minimum", range.min}, {"maximum", range.max}};
}

Json whole_schema(Range range) {
  return {{"type", "integer"},
          {"minimum", static_cast<int>(range.min)},
          {"maximum", static_cast<int>(range.max)}};
}

Json tuple_schema(const Json& items, int count) {
  return {{"type", "array"}, {"items", items}, {"minItems", count}, {"maxItems", count}};
}

Json curve_schema(Range xs, Range ys) {
  const Json point = tuple_schema(Json::array({real_schema(xs), real_schema(ys)}), 2);
  return {{"type", "array"}, {"items", point}, {"minItems", 2}};
}

// Bounds apply only to numbers, and properties only to objects, so one schema serves both forms.
Json number_schema(Range range) {
  Json schema = real_schema(range);
  schema["type"] = Json::array({"number", "object"});
  schema["properties"] = {{"mean", real_schema(range)},
                          {"spread", real_schema({0, (range.max - range.min) / 2})},
                          {"curve", curve_schema({0, 1000}, range)},
                          {"over", {{"enum", Json::array({"position", "age"})}}}};
  schema["additionalProperties"] = false;
  return schema;
}

Json timed_schema(Range range) {
  Json schema = number_schema(range);
  schema["properties"] = {{"over", {{"enum", Json::array({"time"})}}},
                          {"curve", curve_schema(curve_times, range)}};
  schema["required"] = Json::array({"over", "curve"});
  return schema;
}

Json parameter_schema(const Parameter& parameter) {
  const Range range = parameter.range;
  const bool is_path = parameter.unit == path_unit;
  const auto kind = [](const char* name, Json schema) {
    schema["x-kind"] = name;
    return schema;
  };
  Json schema = std::visit(
      Overloaded{[&](const Field<int>&) { return kind("integer", whole_schema(range)); },
                 [&](const Field<double>&) { return kind("real", real_schema(range)); },
                 [&](const Field<Distribution>& field) {
                   return is_timed(field) ? kind("timed", timed_schema(range))
                                          : kind("number", number_schema(range));
                 },
                 [&](const Field<Curve>&) { return kind("curve", curve_schema({0, 1}, range)); },
                 [&](const Field<Triple>&) {
                   return kind(parameter.unit.empty() ? "color" : "vector",
                               tuple_schema(real_schema(range), 3));
                 },
                 [&](const Field<std::string>&) {
                   return kind(is_path ? "path" : "text", {{"type", "string"}});
                 },
                 [&](const Field<std::vector<int>>&) {
                   return kind("integers", {{"type", "array"}, {"items", whole_schema(range)}});
                 },
                 [&](const Field<Points>&) {
                   return kind("points",
                               {{"type", "array"}, {"items", tuple_schema(real_schema(range), 3)}});
                 },
                 [&](const Choice& choice) {
                   return kind("choice", {{"type", "string"}, {"enum", choice.names}});
                 }},
      parameter.binding);
  if (parameter.stage <= Stage::pose) schema["x-regrows"] = true;
  schema["description"] = parameter.sentence;
  schema["default"] = value_json(parameter);
  if (!parameter.unit.empty() && !is_path) schema["x-unit"] = parameter.unit;
  return schema;
}

// `table` holds its defaults.
Json table_schema(const Table& table, Json properties = Json::object()) {
  for (const Parameter& parameter : table.parameters) {
    properties[parameter.key] = parameter_schema(parameter);
  }
  for (const Table& inner : table.tables) properties[inner.key] = table_schema(inner);
  for (const TableList& list : table.lists) {
    Json entry = table_schema(list.append());
    if (!list.identity.empty()) {
      entry["required"] = Json::array({list.identity});
      entry["properties"][list.identity].erase("default");
    }
    properties[list.key] = {{"type", "array"}, {"description", list.sentence}, {"items", entry}};
  }
  Json schema = {{"type", "object"}};
  if (!table.sentence.empty()) schema["description"] = table.sentence;
  schema["properties"] = std::move(properties);
  schema["additionalProperties"] = false;
  if (table.stage <= Stage::pose) schema["x-regrows"] = true;
  return schema;
}

Json file_json(const Table& table, int version) {
  Json json = {{"format", version}};
  json.update(table_json(table));
  return json;
}

// `table` holds its defaults, and `more` the keys that it does not declare.
Json file_schema(const Table& table, const std::string& kind, int version, const Json& more) {
  Json properties = {{"format", whole_schema({1, static_cast<double>(version)})}};
  properties["format"]["x-kind"] = "integer";
  properties["format"]["description"] = "The version of the " + kind + " format.";
  properties.update(more);
  Json schema = {{"$schema", "http://json-schema.org/draft-07/schema#"},
                 {"title", "Florigen " + kind}};
  schema.update(table_schema(table, properties));
  schema["required"] = Json::array({"format"});
  return schema;
}

}  // namespace

Json species_json(Species species) { return file_json(declare(species), species_format); }

Json scene_json(SceneDescription description) {
  return file_json(declare(description), scene_format);
}

Json species_schema() {
  const Json extends = {
      {"type", "string"},
      {"x-kind", "text"},
      {"description",
       "A library species, or a path from this file, whose values this one amends."}};
  auto species = defaults<Species>();
  return file_schema(declare(species), "species", species_format, {{"extends", extends}});
}

Json scene_schema() {
  auto description = defaults<SceneDescription>();
  return file_schema(declare(description), "scene", scene_format, Json::object());
}

}  // namespace florigen::inline formats
