#include "formats/output_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <random>

#include "species/input_error.hpp"

namespace florigen {
namespace {

namespace fs = std::filesystem;

// Removes its file, unless that was renamed.
class Temporary {
 public:
  explicit Temporary(const fs::path& beside)
      : path_(beside.parent_path() / fmt::format(".florigen-{:08x}.tmp", std::random_device()())),
        stream_(path_, std::ios::binary) {
    if (!stream_) {
      throw InputError(fmt::format("{}: cannot write in its folder: {}", beside.string(),
                                   std::generic_category().message(errno)));
    }
  }
  Temporary(const Temporary&) = delete;
  Temporary& operator=(const Temporary&) = delete;
  ~Temporary() {
    stream_.close();
    std::error_code ignored;
    fs::remove(path_, ignored);
  }

  std::ostream& stream() { return stream_; }

  void rename_to(const fs::path& path) {
    stream_.close();
    if (!stream_) {
      throw std::system_error(errno, std::generic_category(), path.string() + ": writing failed");
    }
    std::error_code ignored;
    if (const fs::file_status old = fs::status(path, ignored); fs::exists(old)) {
      fs::permissions(path_, old.permissions(), ignored);
    }
    fs::rename(path_, path);
  }

 private:
  fs::path path_;
  std::ofstream stream_;
};

// Renaming over a link would replace the link, and leave its file stale.
fs::path followed(const fs::path& path) {
  std::error_code error;
  const fs::path target = fs::is_symlink(path, error) ? fs::canonical(path, error) : path;
  return error ? path : target;
}

}  // namespace

void check_output(const fs::path& path) {
  std::error_code error;
  const fs::path folder = path.parent_path();
  if (!folder.empty() && !fs::is_directory(folder, error)) {
    throw InputError(
        fmt::format("{}: the output folder {} does not exist", path.string(), folder.string()));
  }
  const fs::file_status status = fs::status(path, error);
  if (!fs::status_known(status)) {
    throw InputError(fmt::format("{}: cannot be written: {}", path.string(), error.message()));
  }
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    throw InputError(fmt::format("{}: exists and is not a plain file", path.string()));
  }
  const Temporary trial(followed(path));
}

void write_output(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  const fs::path target = followed(path);
  Temporary temporary(target);
  write(temporary.stream());
  temporary.rename_to(target);
}

}  // namespace florigen
