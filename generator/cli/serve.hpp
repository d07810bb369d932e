// `florigen serve`: runs one command after another, and keeps what the next may use again.
// formats/resident.md specifies what it reads and prints.
#pragma once

#include <functional>

#include "cli/histories.hpp"
#include "core/memory_cache.hpp"
#include "formats/gltf/held_content.hpp"
#include "mesh/aim.hpp"

namespace florigen::inline cli {

// What a client tells a resident beside a command's arguments.
struct Client {
  MemoryCache* cache = nullptr;
  HistoryOptions history{};
  std::optional<HeldContent> held{};
  Aim aim_of_still = Aim::instanced;
};

// Runs a command, reports its failure, and returns its exit code.
using RunCommand = std::function<int(std::vector<std::string>, const Client&)>;

// Until standard input ends. Throws InputError for a line that is no request.
void serve(const RunCommand& run_command);

}  // namespace florigen::inline cli
