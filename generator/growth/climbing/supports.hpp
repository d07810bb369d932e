// All that a climbing shoot senses, in the ground's space: its supports, the artist's mask and
// guides, and the stems that are there already.
#pragma once

#include "core/hash_grid.hpp"
#include "edit/course.hpp"
#include "graph/obstacles.hpp"
#include "species/species.hpp"

namespace florigen::inline growth {

// Whether any of its macrostates climbs, and has a support or a guide within range.
bool finds_support(const Species& species, const Obstacles& obstacles);

struct Crowding {
  double share = 0;          // 1 where stems lie at the species' spacing
  Vec3 away = Vec3::Zero();  // from most of them
};

class Supports {
 public:
  // Both must outlive it.
  Supports(const Climbing& climbing, const Obstacles& obstacles);

  [[nodiscard]] const Climbing& climbing() const { return climbing_; }
  [[nodiscard]] const Obstacles& obstacles() const { return obstacles_; }

  // From 0 where the artist keeps shoots off, to 1.
  [[nodiscard]] double allowance_at(const Vec3& point) const;

  // The next guide that leads a stem, or null once each has one.
  const Course* take_lead();

  void add_stem(Id axis, const Vec3& from, const Vec3& to);

  // These two leave out the stem that asks. The second measures to centre lines.
  [[nodiscard]] Crowding crowding_at(Id axis, const Vec3& point) const;
  [[nodiscard]] std::optional<NearSurface> nearest_stem(Id axis, const Vec3& point,
                                                        double limit) const;

 private:
  struct StemPiece {
    Id axis = 0;
    Vec3 from;
    Vec3 to;
  };
  struct GuideLine {
    const Guide* guide = nullptr;
    Course course;
    TriangleBvh line;  // of triangles with no area
  };

  template <class Visit>
  void visit_stems(Id axis, const Vec3& point, double reach, const Visit& visit) const;
  [[nodiscard]] double paint_at(const Vec3& point) const;

  const Climbing& climbing_;
  const Obstacles& obstacles_;
  std::optional<TriangleBvh> mask_;
  std::vector<GuideLine> guides_;
  std::size_t next_guide_ = 0;
  std::vector<StemPiece> pieces_;
  HashGrid<std::uint32_t> grid_;
};

}  // namespace florigen::inline growth
