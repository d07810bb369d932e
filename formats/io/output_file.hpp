#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <ostream>
#include <vector>

namespace florigen::inline formats {

// Throws InputError if a file could not be put at `path`. Call it before the work starts.
void check_output(const std::filesystem::path& path);

class PendingFile;

// Writes each file under a temporary name, and renames them all in `finish`. Until then, existing
// files stay as they were. Threads may write at the same time.
class AtomicFileSet {
 public:
  void write(const std::filesystem::path& path, const std::function<void(std::ostream&)>& fill);
  void finish();

 private:
  std::vector<std::shared_ptr<PendingFile>> pending_;
};

// Removes unfinished files, before a signal ends the process. Any thread that tries to write more
// blocks for ever.
void abandon_outputs();

}  // namespace florigen::inline formats
