#include "organs/leaf/leaf_mesh.hpp"

#include <cmath>

#include "model/mesh.hpp"
#include "organs/leaf/blade_mesh.hpp"
#include "organs/leaf/blade_outline.hpp"
#include "organs/leaf/fleshy_leaf.hpp"
#include "organs/leaf/pleated_fan.hpp"
#include "organs/leaf/rachis.hpp"
#include "organs/leaf/sheath.hpp"
#include "organs/leaf/slit_blade.hpp"
#include "organs/leaf/stalk.hpp"

namespace florigen::inline organs {
namespace {

constexpr int leaflet_variants = 3;
// Metres. The leaflets of a longer leaf each move in the wind.
constexpr double shortest_frond = 1.5;

// Its three sides show as much area as a flat blade of the leaf's width would.
Mesh make_needle(const Leaf& leaf, const BladeDetail& detail, Id variant) {
  const int spans = detail.needle_spans;
  // It keeps its width up to a short point, if it has the rings for that.
  const double point = spans > 1 ? 0.1 : 1;
  const double radius = 0.5 * leaf.width / (1 - point / 2);
  const auto line = arc({}, 1, radians(sample(leaf.arch, mid_shoot, variant, "arch")));
  const double stretch = (1 - point) * spans / std::max(spans - 1, 1);
  Mesh mesh;
  add_stalk(mesh, {[&](double t) { return line(t < 1 ? stretch * t : 1); },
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
  LeafBuilder(const Leaf& leaf, const BladeDetail& detail, Id variant, double stage, int shape,
              double slit_share)
      : leaf_(leaf),
        detail_(detail),
        variant_(variant),
        life_(blade_life(stage)),
        unrolled_(is_coiled(leaf) ? std::min(stage / leaf_stage::green, 1.0) : 1) {
    // Its leaflets are hidden in the coil, and need no fold.
    if (is_coiled(leaf)) life_.folded = 0;
    const Eigen::AlignedBox2d bounds = blade_bounds(leaf);
    // Stalks take their colour from the base of the midrib.
    stalk_uv_ = {0.5, (0.01 - bounds.min().y()) / bounds.sizes().y()};
    if (const Pixels* mask = mask_of(leaf))
      stalk_uv_ = mask->cutouts[0].uv_from_flat * Vec2(0, 0.05);
    if (leaf.division == Division::pleated) return;
    const int count =
        leaf.division == Division::none
            ? 1
            : leaf.leaflets * (leaf.division == Division::twice_pinnate ? leaf.pinnules : 1);
    for (int i = 0; i < std::min(count, leaflet_variants); ++i) {
      const Id id = i == 0 ? variant : derive(variant, "leaflet", i);
      const BladeDetail own = count > 1 ? coarsened(detail, count) : detail;
      if (count_shapes(leaf) > 0) {
        blades_.push_back(make_given_blade(leaf, own, id, life_, shape + i));
        continue;
      }
      blades_.push_back(make_own_blade(own, id, stage, slit_share));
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
                (detail_.petiole_spans > 2 ? 0.7 * portable::exp(-9 * t) : 0.2 * (1 - t)));
      };
      const double bend = radians(sample(leaf_.petiole_bend, mid_shoot, variant_, "petiole bend")) *
                              (1 - 0.7 * life_.folded) * unrolled_ +
                          0.35 * life_.withered;
      const double length = leaf_.petiole_length * std::lerp(0.3, 1, smoothstep(0, 0.3, unrolled_));
      Stalk petiole{arc({}, length, bend),
                    detail_.petiole_sides,
                    detail_.petiole_spans,
                    radius,
                    stalk_uv_,
                    stalk_uv_};
      if (leaf_.petiole_knee > 0) add_knee(petiole, length, bend);
      if (leaf_.petiole_base > 1) {
        petiole.widening = [&](double t) {
          return 1 + (leaf_.petiole_base - 1) * portable::pow(1 - t, 3);
        };
      }
      base = add_stalk(mesh_, petiole);
    }
    if (is_peltate(leaf_)) base.rotation *= pitch_down(pi / 2);
    switch (leaf_.division) {
      case Division::none:
        place(mesh_, blades_[0], base, 1);
        break;
      case Division::pleated:
        place(mesh_, make_pleated_fan(leaf_, detail_, variant_, life_), base, 1);
        break;
      case Division::palmate:
        add_fan(base);
        break;
      case Division::pinnate:
      case Division::twice_pinnate:
        // Its petiole rises first.
        add_rachis({base, 1, std::max(1.15 * unrolled_ - 0.15, 0.0), variant_}, Order::rachis);
        break;
    }
    if (leaf_.division == Division::pinnate && highest(leaf_.length) >= shortest_frond)
      mesh_.leaflet_feet = mesh_.pivots;
    std::ranges::fill(mesh_.pivots, Vec3f::Zero());
    return std::move(mesh_);
  }

 private:
  enum class Order : std::uint8_t { rachis, pinna };

  // A rachis, a pinna or a leaflet.
  struct Part {
    Frame base;
    double length = 0;
    double maturity = 1;
    Id id = 0;
  };

  [[nodiscard]] Mesh make_own_blade(const BladeDetail& detail, Id id, double stage,
                                    double slit_share) const {
    switch (leaf_.form) {
      case Form::needle:
        return make_needle(leaf_, detail, id);
      case Form::fleshy:
        return make_fleshy_leaf(leaf_, detail, id, stage);
      case Form::sheath:
        return make_sheath(leaf_, detail, id, life_);
      case Form::blade:
        break;
    }
    return has_slits(leaf_) ? make_slit_blade(leaf_, detail, id, life_, slit_share)
                            : make_blade_mesh(leaf_, detail, id, life_);
  }

  // The knee gets the last half of the petiole's rings.
  void add_knee(Stalk& petiole, double length, double bend) const {
    const double knee = 0.1 * length;
    const StalkLine lower = arc({}, length - knee, bend * (1 - leaf_.petiole_knee));
    const StalkLine upper = arc(lower(1), knee, bend * leaf_.petiole_knee);
    petiole.path = [=](double t) { return t < 0.5 ? lower(2 * t) : upper(2 * t - 1); };
    petiole.spans += 2 - petiole.spans % 2;
  }

  // Turned aside in the plane of the leaf, and a little astray.
  [[nodiscard]] Quat turn_aside(double angle, Id id) const {
    const Vec3 stray(symmetric(id, "swing"), symmetric(id, "nod"), 2 * symmetric(id, "roll"));
    return rotation_about(-Vec3::UnitX(), angle * (1 - 0.6 * life_.folded)) *
           pitch_down(0.6 * life_.withered) * rotation_by(1.2 * leaf_.asymmetry * stray);
  }

  void add_leaflet(Part leaflet) {
    const double length = leaflet.length;
    if (leaf_.leaflet_stalk > 0 && leaf_.division != Division::palmate) {
      const auto radius = [&](double t) {
        return length * leaf_.petiole_radius * (1.15 - 0.3 * t);
      };
      leaflet.base = add_stalk(
          mesh_, {arc(leaflet.base, length * leaf_.leaflet_stalk, 0.3), detail_.petiole_sides,
                  (detail_.petiole_spans + 2) / 3, radius, stalk_uv_, stalk_uv_});
    }
    const int blade = pick(leaflet.id, "blade", static_cast<int>(blades_.size()));
    place(mesh_, blades_[static_cast<std::size_t>(blade)], leaflet.base, length);
  }

  void add_fan(const Frame& base) {
    const double widest = std::min(radians(leaf_.leaflet_angle), pi * (1 - 1.0 / leaf_.leaflets));
    for (int i = 0; i < leaf_.leaflets; ++i) {
      const double out = 2.0 * i / (leaf_.leaflets - 1) - 1;
      const Id id = derive(variant_, "finger", i);
      add_leaflet(
          {{base.rotation * turn_aside(out * widest, id) * pitch_down(-leaf_.cup), base.origin},
           evaluate(leaf_.leaflet_profile, 1 - std::abs(out)),
           1,
           id});
    }
  }

  // Of a leaflet or a pinna at that position, as a share of its bearer's.
  [[nodiscard]] double length_at(double position, Order order) const {
    return order == Order::rachis
               ? leaf_.leaflet_length * evaluate(leaf_.leaflet_profile, position)
               : leaf_.pinnule_length * evaluate(leaf_.pinnule_profile, position);
  }

  [[nodiscard]] Rachis line_of(const Part& part, Order order, bool ends_in_one) const {
    const double beyond =
        ends_in_one ? 1 : std::max(portable::cos(radians(leaf_.leaflet_angle)), 0.0);
    const Distribution& arch = order == Order::rachis ? leaf_.rachis_arch : leaf_.arch;
    return {
        part.base,
        {.length = part.length * (1 - length_at(1, order) * beyond),
         .arch = radians(sample(arch, mid_shoot, part.id, "arch")) +
                 (order == Order::rachis ? 0.7 : 1.5) * life_.withered,
         .stiff_base = leaf_.stiff_base,
         .sweep = 3 * leaf_.asymmetry * symmetric(part.id, "sweep"),
         .twist = radians(sample(leaf_.twist, mid_shoot, part.id, "rachis twist")),
         .unrolled = part.maturity,
         .coil_pitch = part.length * (order == Order::rachis ? 2.3 * leaf_.petiole_radius : 0.05)}};
  }

  void add_rachis(const Part& part, Order order) {  // NOLINT(misc-no-recursion)
    const bool is_main = order == Order::rachis;
    const int count = is_main ? leaf_.leaflets : leaf_.pinnules;
    const Rachis line = line_of(part, order, count % 2 == 1);
    const double radius = leaf_.petiole_radius * 0.85 * part.length;
    const int spans = is_coiled(leaf_) && is_main ? 30 + 10 * detail_.petiole_spans
                                                  : 2 * detail_.petiole_spans + count / 64 * 3;
    const double droop = radians(sample(leaf_.leaflet_droop, mid_shoot, part.id, "leaflet droop")) *
                         (1 - life_.folded);
    // It ends as fine as what it bears there.
    const double taper = std::lerp(0.65, 0.92, tip_taper(order));
    add_stalk(mesh_, {[&](double t) { return line.at(t); },
                      is_main ? detail_.petiole_sides : std::min(detail_.petiole_sides, 3), spans,
                      [&](double t) { return radius * (1 - taper * t); }, stalk_uv_, stalk_uv_});
    const auto add_at = [&](double t, double side, double share,
                            Id id) {  // NOLINT(misc-no-recursion)
      // It opens after the rachis beside it has, and until then is tucked into the coil.
      const double maturity = portable::pow(line.maturity_at(t), 2);
      Frame base = line.at(t);
      if (side != 0) {
        base.rotation *= rotation_about(Vec3::UnitZ(), 0.9 * side * (1 - maturity)) *
                         turn_aside(side * radians(leaf_.leaflet_angle), id) *
                         pitch_down(droop - leaf_.cup);
      }
      const Part borne{base,
                       share * part.length * length_at(t, order) * std::lerp(0.55, 1, maturity),
                       maturity, id};
      if (is_main && leaf_.division == Division::twice_pinnate) {
        add_rachis(borne, Order::pinna);
      } else {
        add_leaflet(borne);
      }
    };
    const int pairs = count / 2;
    // The first pair of a pinna stands clear of the rachis that bears it.
    const double first = is_main ? 0 : 0.7;
    const double steps = first + pairs - (count % 2 == 1 ? 0.3 : 1 - leaf_.stagger / 2);
    for (int i = 0; i < 2 * pairs; ++i) {
      const int pair = i / 2;
      const double place = first + pair + (i % 2) * leaf_.stagger / 2;
      const double side = i % 2 == 0 ? 1 : -1;
      add_at(crowded(steps > 0 ? place / steps : 1, order), side, 1, derive(part.id, "pinna", i));
      if (leaf_.small_leaflets == 0 || pair + 1 == pairs) continue;
      const Id own = derive(part.id, "small leaflet", i);
      add_at(crowded((place + 0.5 + 0.1 * symmetric(own, "place")) / steps, order), side,
             leaf_.small_leaflets * (1 + 0.3 * symmetric(own, "size")), own);
    }
    if (count % 2 == 1) add_at(1, 0, 1, derive(part.id, "tip"));
  }

  // How much smaller the leaflets are at the tip than in the middle, from 0 to 1.
  [[nodiscard]] double tip_taper(Order order) const {
    return std::max(1 - length_at(1, order) / length_at(0.5, order), 0.0);
  }

  // Moves an even position, so that leaflets stand closer towards a tip at which they are smaller.
  [[nodiscard]] double crowded(double position, Order order) const {
    return position + 0.55 * tip_taper(order) * position * (1 - position) * (0.5 + 0.8 * position);
  }

  const Leaf& leaf_;
  const BladeDetail& detail_;
  Id variant_;
  BladeLife life_;
  double unrolled_;
  Vec2 stalk_uv_;
  std::vector<Mesh> blades_;
  Mesh mesh_;
};

}  // namespace

Mesh make_leaf_mesh(const Leaf& leaf, const BladeDetail& detail, Id variant, double stage,
                    int shape, double slit_share) {
  return LeafBuilder(leaf, detail, variant, stage, shape, slit_share).run();
}

Mesh make_mesh(const Leaf& leaf, const OrganMeshKey& key, const OrganSettings& settings) {
  // Metres of radius from which a petiole is too thick to pass for a ribbon.
  constexpr double stout_petiole = 0.0014;
  const Quality quality = settings.quality;
  BladeDetail detail = detail_for(quality).blade;
  if (quality != Quality::draft && leaf.petiole_radius * middle(leaf.length) > stout_petiole) {
    detail.petiole_sides = quality == Quality::film ? 10 : 5;
    detail.petiole_spans += 2;
  }
  return make_leaf_mesh(leaf, detail, variant_id(key, settings, "leaf variant"), stage_of(key),
                        key.variant, 1.0 * key.form / slit_steps);
}

}  // namespace florigen::inline organs
