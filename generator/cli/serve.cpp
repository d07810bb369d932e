#include "cli/serve.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <iostream>

#include "cli/platform.hpp"
#include "core/held_results.hpp"
#include "core/input_error.hpp"
#include "formats/species/species_json.hpp"

namespace florigen::inline cli {
namespace {

constexpr std::size_t memory_cache_bytes = 150'000'000;

struct ServedRequest {
  std::string id;
  std::vector<std::string> arguments;
  Client client;
};

// A path need not be valid UTF-8, as JSON's text must. So each of its bytes comes as one letter.
std::string bytes_of(const Json& text) {
  const auto& letters = text.get_ref<const std::string&>();
  std::string bytes;
  for (std::size_t i = 0; i < letters.size(); ++i) {
    const auto lead = static_cast<unsigned char>(letters[i]);
    if (lead > 0xc3) throw InputError("serve: a letter of an argument is above U+00FF");
    bytes += lead < 0x80 ? letters[i] : static_cast<char>((lead << 6U) | (letters[++i] & 0x3f));
  }
  return bytes;
}

ServedRequest parse_request(const std::string& line) try {
  const Json json = Json::parse(line);
  ServedRequest request{json.at("id"), {}, {}};
  for (const Json& word : json.at("arguments")) request.arguments.push_back(bytes_of(word));
  request.client.history = {{}, json.value("stored_as", ""), json.value("grown_as", "")};
  if (json.contains("held")) request.client.held = json["held"].get<HeldContent>();
  if (json.value("for_editing", false))
    request.client.aim_of_still = json.value("sections", false) ? Aim::sectioned : Aim::edited;
  return request;
} catch (const Json::exception& error) {
  throw InputError(fmt::format("serve: a line is no request: {}", error.what()));
}

}  // namespace

void serve(const RunCommand& run_command) {
  keep_freed_memory();
  const HeldResults held_results;
  MemoryCache cache(memory_cache_bytes);
  for (std::string line; std::getline(std::cin, line);) {
    ServedRequest request = parse_request(line);
    request.client.cache = &cache;
    const int status = run_command(std::move(request.arguments), request.client);
    for (std::FILE* stream : {stderr, stdout}) {
      fmt::print(stream, "\n{} {}\n", request.id, status);
      std::ignore = std::fflush(stream);
    }
  }
}

}  // namespace florigen::inline cli
