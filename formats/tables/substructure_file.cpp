#include "formats/tables/substructure_file.hpp"

#include <fmt/format.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <bit>
#include <fstream>

#include "core/input_error.hpp"
#include "core/limits.hpp"
#include "formats/io/input_file.hpp"
#include "formats/io/versions.hpp"
#include "growth/validation.hpp"

namespace florigen::inline formats {
namespace {

static_assert(std::endian::native == std::endian::little && sizeof(std::size_t) == 8 &&
                  sizeof(int) == 4,
              "numbers are copied from memory");

constexpr std::string_view magic = "FLORISTR";

// The one list of fields, for writing and for reading.
template <class Archive, class T>
void transfer(Archive& archive, T& x) {
  const auto fields = [&](auto&... each) { (transfer(archive, each), ...); };
  if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>) {
    archive.number(x);
  } else if constexpr (std::is_same_v<T, Quat>) {
    fields(x.x(), x.y(), x.z(), x.w());
  } else if constexpr (std::is_same_v<T, Vec3>) {
    fields(x.x(), x.y(), x.z());
  } else if constexpr (std::is_same_v<T, Polygon>) {
    fields(x.corners, x.petal);
  } else if constexpr (std::is_same_v<T, Placement>) {
    fields(x.internode, x.along, x.axis_from_child, x.offset);
  } else if constexpr (std::is_same_v<T, Internode>) {
    fields(x.birth, x.physiological_age, x.length, x.turn, x.pipe_radius, x.foliage, x.set_angle,
           x.gravitropism, x.levelling, x.flexibility, x.radius, x.layer, x.counted);
    if (archive.version >= 2) fields(x.hold);
  } else if constexpr (std::is_same_v<T, Organ>) {
    fields(x.id, x.type, x.placement, x.birth, x.death, x.ripe, x.fruiting, x.first_day, x.last_day,
           x.fruit_days, x.position, x.size, x.has_own_size, x.polygon);
  } else if constexpr (std::is_same_v<T, Branch>) {
    fields(x.id, x.placement, x.birth, x.death, x.substructure, x.stub_length, x.stub_lifespan);
  } else if constexpr (std::is_same_v<T, Substructure>) {
    fields(x.id, x.lineage.physiological_age, x.lineage.reiteration_order, x.lineage.variant,
           x.shared, x.bends, x.span, x.finished, x.settled, x.internodes, x.organs, x.branches);
    if (archive.version >= 2) fields(x.cuts, x.is_dead);
  } else if constexpr (std::is_same_v<T, AxisCut>) {
    fields(x.age, x.index, x.radius, x.leaves_stub);
  } else if constexpr (std::is_same_v<T, SubstructureFile>) {
    fields(x.species);
    std::apply(fields, stored_fields_of(x.plant));
    if (archive.version >= 2) fields(x.attachments, x.plant.gone_edits);
  } else if constexpr (std::is_same_v<T, std::pair<std::string, std::string>>) {
    fields(x.first, x.second);
  } else {
    archive.list(x);
  }
}

struct Writer {
  static constexpr int version = substructure_format;
  std::string bytes;

  template <class T>
  void number(const T& value) {
    const auto raw = std::bit_cast<std::array<char, sizeof(T)>>(value);
    bytes.append(raw.data(), raw.size());
  }

  template <class List>
  void list(List& items) {
    number(items.size());
    for (auto& item : items) transfer(*this, item);
  }
};

struct Reader {
  std::string_view bytes;
  int version = 0;

  template <class T>
  void number(T& value) {
    if (bytes.size() < sizeof(T)) throw InputError("it ends too soon");
    if constexpr (std::is_same_v<T, bool>) {
      value = bytes[0] != 0;
    } else {
      std::array<char, sizeof(T)> raw{};
      bytes.copy(raw.data(), raw.size());
      value = std::bit_cast<T>(raw);
    }
    bytes.remove_prefix(sizeof(T));
  }

  // Item by item, so that a false count cannot claim more memory than the file has bytes for.
  template <class List>
  void list(List& items) {
    std::size_t count = 0;
    number(count);
    for (std::size_t i = 0; i < count; ++i) {
      items.resize(i + 1);
      transfer(*this, items.back());
    }
  }
};

std::uint64_t checksum(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

}  // namespace

bool is_substructure_file(const std::filesystem::path& path) {
  // A pipe can be read only once.
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string start(magic.size(), ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == magic;
}

void write_substructures(std::ostream& stream, SubstructureFile file) {
  Writer body;
  transfer(body, file);

  Writer header{std::string(magic)};
  header.number(substructure_format);
  header.number(checksum(body.bytes));
  stream << header.bytes << body.bytes;
}

SubstructureFile read_substructures(const std::filesystem::path& path) {
  return parse_substructures(read_bytes(path, limits::substructure_file_bytes), path.string());
}

SubstructureFile parse_substructures(std::string_view bytes, const std::string& name) {
  Reader reader{bytes.substr(std::min(magic.size(), bytes.size()))};
  int& version = reader.version;
  SubstructureFile file;
  try {
    reader.number(version);
    if (version <= substructure_format) {
      std::uint64_t expected = 0;
      reader.number(expected);
      if (checksum(reader.bytes) != expected)
        throw InputError("it is cut off, or its bytes have changed");
      transfer(reader, file);

      validate(file.plant);
      return file;
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: damaged: {}", name, error.what()));
  }
  throw InputError(
      fmt::format("{}: substructure format {} is newer than this program, which reads format {}",
                  name, version, substructure_format));
}

}  // namespace florigen::inline formats
