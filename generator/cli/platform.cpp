#include "cli/platform.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>
#include <span>

#include "core/input_error.hpp"
#include "formats/io/text.hpp"

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <windows.h>
// It needs windows.h first.
#include <shellapi.h>
#elif defined(__APPLE__)
#include <mach-o/dyld.h>
#elif defined(__GLIBC__)
#include <malloc.h>
#endif

namespace florigen::inline cli {

namespace fs = std::filesystem;

fs::path path_variable(const char* name) {
#ifdef _WIN32
  const wchar_t* value = _wgetenv(fs::path(name).c_str());
#else
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): before any thread
#endif
  return value == nullptr ? fs::path() : fs::path(value);
}

std::optional<int> whole_variable(const char* name, int most) {
  const std::string text = path_variable(name).string();
  if (text.empty()) return std::nullopt;
  const int value = parse_whole(text).value_or(0);
  if (value < 1 || value > most)
    throw InputError(fmt::format("{}={}: must be a whole number from 1 to {}", name, text, most));
  return value;
}

void keep_freed_memory() {
#ifdef __GLIBC__
  // NOLINTBEGIN(concurrency-mt-unsafe): before any thread allocates
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  mallopt(M_TOP_PAD, 16 << 20);
  // NOLINTEND(concurrency-mt-unsafe)
#endif
}

fs::path own_path() {
#ifdef _WIN32
  std::wstring name(32768, L'\0');
  name.resize(GetModuleFileNameW(nullptr, name.data(), static_cast<DWORD>(name.size())));
  return name;
#elif defined(__APPLE__)
  std::string name(4096, '\0');
  auto size = static_cast<std::uint32_t>(name.size());
  return _NSGetExecutablePath(name.data(), &size) == 0 ? name.c_str() : "";
#else
  return "/proc/self/exe";
#endif
}

namespace {

fs::path user_library() {
  if (fs::path named = path_variable("FLORIGEN_LIBRARY"); !named.empty())
    return fs::absolute(named);
  const auto under = [](const char* variable, const char* folder) {
    const fs::path base = path_variable(variable);
    return base.is_absolute() ? base / folder : fs::path();
  };
#ifdef _WIN32
  return under("APPDATA", "florigen");
#elif defined(__APPLE__)
  return under("HOME", "Library/Application Support/florigen");
#else
  const fs::path data = under("XDG_DATA_HOME", "florigen");
  return data.empty() ? under("HOME", ".local/share/florigen") : data;
#endif
}

}  // namespace

#ifdef _WIN32
std::vector<std::string> start_up(int argc, char** /*argv*/) {
  // The same bytes as elsewhere, without carriage returns.
  _setmode(_fileno(stdout), _O_BINARY);
  _setmode(_fileno(stderr), _O_BINARY);
  // `argv` has lost the letters that the system's code page lacks.
  wchar_t** words = CommandLineToArgvW(GetCommandLineW(), &argc);
  std::vector<std::string> arguments;
  for (int i = 1; i < argc; ++i) {
    const std::u8string word = fs::path(words[i]).u8string();
    arguments.emplace_back(word.begin(), word.end());
  }
  LocalFree(words);
  return arguments;
}
#else
std::vector<std::string> start_up(int argc, char** argv) {
  const auto words = std::span(argv, static_cast<std::size_t>(argc)).subspan(argc > 0 ? 1 : 0);
  return {words.begin(), words.end()};
}
#endif

// An installed copy and the build tree both keep it in share/, beside bin/.
Library find_library(const char* invoked_as) {
  std::error_code error;
  fs::path executable = fs::canonical(own_path(), error);
  if (error) executable = fs::weakly_canonical(invoked_as, error);
  return {executable.parent_path().parent_path() / "share" / "florigen", user_library()};
}

}  // namespace florigen::inline cli
