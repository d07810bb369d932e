#pragma once

#include <filesystem>
#include <functional>
#include <ostream>

namespace florigen {

// Throws InputError if a file could not be put at `path`. Call it before the work starts.
void check_output(const std::filesystem::path& path);

// Writes under a temporary name in the same folder, then renames. If anything fails, a file that
// was at `path` stays as it was.
void write_output(const std::filesystem::path& path,
                  const std::function<void(std::ostream&)>& write);

}  // namespace florigen
