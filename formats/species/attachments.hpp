// An output names no folder of the machine. It holds a copy of each image, mesh and species file
// that its settings use, and names that copy.
#pragma once

#include <map>
#include <string>

#include "params/parameter.hpp"

namespace florigen::inline formats {

// The bytes of files, by path or by name.
using Attachments = std::map<std::string, std::string>;

// A file that another one names. It is read from the disk only if it is not among them already.
const std::string& read_once(Attachments& by_path, const std::string& path,
                             std::uint64_t most_bytes);

// Adds the bytes under the file's own name, or a numbered one if that is taken, and returns it.
std::string attach(Attachments& by_name, const std::string& path, const std::string& bytes);

// Attaches each file that the table names, and replaces its path by that name.
void attach_all(Attachments& by_name, const Table& table, const Attachments& by_path);

}  // namespace florigen::inline formats
