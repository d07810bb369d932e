#include "shape/leaf_mesh.hpp"

#include <cmath>

#include "scene/mesh.hpp"
#include "shape/blade_mesh.hpp"
#include "shape/stalk.hpp"
#include "surface/blade_outline.hpp"

namespace florigen {
namespace {

constexpr Site mid_shoot{0.5, 1};
constexpr int leaflet_variants = 3;

// Its three sides show as much area as a flat blade of the leaf's width would.
Mesh make_needle(const Leaf& leaf, const BladeDetail& detail, Id variant) {
  const int spans = detail.needle_spans;
  const double radius = 0.5 * leaf.width / (1 - 0.5 / spans);
  Mesh mesh;
  add_stalk(mesh, {{},
                   1,
                   radians(draw(leaf.arch, mid_shoot, variant, "arch")),
                   3,
                   spans,
                   [&](double t) { return t < 1 ? radius : 0; },
                   {0.25, 0},
                   {0.25, 1},
                   Tissue::needle});
  return mesh;
}

void place(Mesh& mesh, const Mesh& part, const Frame& frame, double scale) {
  append(mesh, part,
         {frame.origin.cast<float>(), frame.rotation.cast<float>(), static_cast<float>(scale)});
}

// Makes the blade, or the leaflets and the stalks between them.
class LeafBuilder {
 public:
  LeafBuilder(const Leaf& leaf, const BladeDetail& detail, Id variant, double stage)
      : leaf_(leaf), detail_(detail), variant_(variant), life_(blade_life(stage)) {
    const Eigen::AlignedBox2d bounds = blade_bounds(leaf);
    // Stalks take their colour from the base of the midrib.
    stalk_uv_ = {0.5, (0.01 - bounds.min().y()) / bounds.sizes().y()};
    const int count =
        leaf.division == Division::none
            ? 1
            : leaf.leaflets * (leaf.division == Division::twice_pinnate ? leaf.pinnules : 1);
    for (int i = 0; i < std::min(count, leaflet_variants); ++i) {
      const Id id = i == 0 ? variant : derive(variant, "leaflet", i);
      const BladeDetail own = count > 1 ? coarsened(detail, count) : detail;
      blades_.push_back(leaf.form == Form::needle ? make_needle(leaf, own, id)
                                                  : make_blade_mesh(leaf, own, id, life_));
    }
  }

  Mesh run() && {
    Frame base;
    if (leaf_.petiole_length > 0 &&
        (leaf_.form == Form::blade || leaf_.division != Division::none)) {
      // It swells where it clasps the shoot.
      const auto radius = [&](double t) {
        return leaf_.petiole_radius *
               (0.85 + 0.2 * (1 - t) +
                (detail_.petiole_spans > 2 ? 0.7 * std::exp(-9 * t) : 0.2 * (1 - t)));
      };
      base =
          add_stalk(mesh_, {{},
                            leaf_.petiole_length,
                            radians(draw(leaf_.petiole_bend, mid_shoot, variant_, "petiole bend")) *
                                    (1 - 0.7 * life_.folded) +
                                0.35 * life_.withered,
                            detail_.petiole_sides,
                            detail_.petiole_spans,
                            radius,
                            stalk_uv_,
                            stalk_uv_});
    }
    if (is_peltate(leaf_)) base.rotation *= pitch_down(pi / 2);
    switch (leaf_.division) {
      case Division::none:
        place(mesh_, blades_[0], base, 1);
        break;
      case Division::palmate:
        add_fan(base);
        break;
      case Division::pinnate:
        add_rachis(base, 1, leaf_.leaflets, 0, variant_);
        break;
      case Division::twice_pinnate:
        add_rachis(base, 1, leaf_.leaflets, leaf_.pinnules, variant_);
        break;
    }
    std::ranges::fill(mesh_.pivots, Vec3f::Zero());
    return std::move(mesh_);
  }

 private:
  // Turned aside in the plane of the leaf, and a little astray.
  [[nodiscard]] Quat turn_aside(double angle, Id id) const {
    const Vec3 stray(symmetric(id, "swing"), symmetric(id, "nod"), 2 * symmetric(id, "roll"));
    return rotation_about(-Vec3::UnitX(), angle * (1 - 0.6 * life_.folded)) *
           pitch_down(0.6 * life_.withered) * rotation_by(1.2 * leaf_.asymmetry * stray);
  }

  void add_leaflet(Frame frame, double length, int pinnules, Id id) {
    if (pinnules > 0) {
      add_rachis(frame, length, pinnules, 0, id);
      return;
    }
    if (leaf_.leaflet_stalk > 0 && leaf_.division != Division::palmate) {
      const auto radius = [&](double t) {
        return length * leaf_.petiole_radius * (1.15 - 0.3 * t);
      };
      frame = add_stalk(mesh_, {frame, length * leaf_.leaflet_stalk, 0.3, detail_.petiole_sides,
                                (detail_.petiole_spans + 2) / 3, radius, stalk_uv_, stalk_uv_});
    }
    place(mesh_,
          blades_[static_cast<std::size_t>(pick(id, "blade", static_cast<int>(blades_.size())))],
          frame, length);
  }

  void add_fan(const Frame& base) {
    const double widest = std::min(radians(leaf_.leaflet_angle), pi * (1 - 1.0 / leaf_.leaflets));
    for (int i = 0; i < leaf_.leaflets; ++i) {
      const double out = 2.0 * i / (leaf_.leaflets - 1) - 1;
      const Id id = derive(variant_, "finger", i);
      add_leaflet(
          {base.rotation * turn_aside(out * widest, id) * pitch_down(-leaf_.cup), base.origin},
          evaluate(leaf_.leaflet_profile, 1 - std::abs(out)), 0, id);
    }
  }

  void add_rachis(const Frame& base, double length, int count, int pinnules, Id id) {
    const auto size_at = [&](double position) {
      return length * leaf_.leaflet_length * evaluate(leaf_.leaflet_profile, position);
    };
    const double stalk =
        length -
        size_at(1) * (count % 2 == 1 ? 1 : std::max(std::cos(radians(leaf_.leaflet_angle)), 0.0));
    const double arch = radians(draw(leaf_.arch, mid_shoot, id, "arch")) + 0.7 * life_.withered;
    const double radius = leaf_.petiole_radius * 0.85 * length;
    const Frame tip =
        add_stalk(mesh_, {base, stalk, arch,
                          length < 1 ? std::min(detail_.petiole_sides, 3) : detail_.petiole_sides,
                          2 * detail_.petiole_spans,
                          [&](double t) { return radius * (1 - 0.65 * t); }, stalk_uv_, stalk_uv_});
    const int pairs = count / 2;
    // The first pair of a pinna stands clear of the rachis that bears it.
    const double first = length < 1 ? 0.7 : 0;
    const double steps = first + pairs - (count % 2 == 1 ? 0.3 : 1);
    const auto add_at = [&](double t, double side, double share, Id own) {
      const Quat along = base.rotation * pitch_down(arch * t);
      add_leaflet(
          {along * turn_aside(side * radians(leaf_.leaflet_angle), own) * pitch_down(-leaf_.cup),
           point_on(arc(base, stalk, arch), t)},
          share * size_at(t), pinnules, own);
    };
    for (int i = 0; i < 2 * pairs; ++i) {
      const int pair = i / 2;
      const double t = steps > 0 ? (first + pair) / steps : 1;
      const double side = i % 2 == 0 ? 1 : -1;
      add_at(t, side, 1, derive(id, "pinna", i));
      if (leaf_.small_leaflets == 0 || pair + 1 == pairs) continue;
      const Id own = derive(id, "small leaflet", i);
      add_at(t + (0.5 + 0.1 * symmetric(own, "place")) / steps, side,
             leaf_.small_leaflets * (1 + 0.3 * symmetric(own, "size")), own);
    }
    if (count % 2 == 1) add_leaflet(tip, size_at(1), pinnules, derive(id, "tip"));
  }

  const Leaf& leaf_;
  const BladeDetail& detail_;
  Id variant_;
  BladeLife life_;
  Vec2 stalk_uv_;
  std::vector<Mesh> blades_;
  Mesh mesh_;
};

}  // namespace

Mesh make_leaf_mesh(const Leaf& leaf, const BladeDetail& detail, Id variant, double stage) {
  return LeafBuilder(leaf, detail, variant, stage).run();
}

}  // namespace florigen
