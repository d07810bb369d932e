// After Jiao, Yang and Yang, Physically-based Dynamic Algorithms for Time-Varying of Flowers and
// Leaves. Each half of the blade is a bicubic Bézier patch. The paper collapses a patch's end rows
// to get an outline; here the outline trims the patch, so it can have teeth and a drawn-out tip.
#include "organs/leaf/blade_surface.hpp"

#include <cmath>

#include "core/noise.hpp"

namespace florigen::inline organs {
namespace {

// Of length 1. With no stiffness it is a circular arc.
BezierCurve arched_midrib(double arch, double stiff_base) {
  const bool is_straight = std::abs(arch) < 1e-6;
  const double handle = is_straight ? 1.0 / 3 : 4 / (3 * arch) * portable::tan(arch / 4);
  const double between = along_arc(arch, 1).origin.norm() - 2 * handle * portable::cos(arch / 2);
  const auto leg = [&](double length, double share) {
    return pitch_down(share * arch) * Vec3(0, 0, length);
  };
  const Vec3 first = leg(handle, 0);
  const Vec3 second = first + leg(between, 0.5 - 0.36 * stiff_base);
  return {Vec3::Zero(), first, second, second + leg(handle, 1)};
}

}  // namespace

BladeSurface::BladeSurface(const Leaf& leaf, Id variant, BladeLife life)
    : leaf_(leaf),
      variant_(variant),
      life_(life),
      lobes_(lobes_of(leaf)),
      half_width_(leaf.lobes > 1 ? 0.8 : leaf.width / 2),
      fold_(radians(sample(leaf.fold, mid_shoot, variant, "fold"))),
      halves_{half(1), half(-1)} {}

Vec3 BladeSurface::at(const Vec2& flat, double lift) const {
  const Vec3 rolled = roll(flat);
  const double across = std::abs(flat.x()) / half_width_;
  const SurfacePoint on =
      point_on(halves_[flat.x() < 0 ? 1 : 0], rolled.y(), rolled.x() / half_width_);
  const double sweep = leaf_.asymmetry * symmetric(variant_, "sweep") * flat.y() * flat.y();
  // The halves meet at an angle, and would part if each rose along its own normal there.
  const Vec3 shared =
      (point_on(halves_[0], flat.y(), 0).normal - point_on(halves_[1], flat.y(), 0).normal) / 2;
  const Vec3 up = mix(shared, (flat.x() < 0 ? -1 : 1) * on.normal, smoothstep(0, 0.5, across));
  return on.position + (lift + ripple_at(flat) + swell_at(flat)) * up + rolled.z() * shared +
         Vec3(0, sweep, 0);
}

Vec3 BladeSurface::normal_at(const Vec2& flat) const {
  const Vec2 along(0, 1e-4);
  const Vec2 across(1e-4 * half_width_, 0);
  return (at(flat + along) - at(flat - along)).cross(at(flat + across) - at(flat - across));
}

// Where a point of the flat blade goes as that folds or curls: from the midrib, along it, and up.
// The paper's curl grows with the distance from the centre, and is less along than across. Here
// it is an angle, so that the blade rolls and does not stretch.
Vec3 BladeSurface::roll(const Vec2& flat) const {
  if (life_.folded + life_.withered == 0) return {std::abs(flat.x()), flat.y(), 0};
  constexpr int steps = 8;
  constexpr double centre = 0.35;
  const auto bend = [](double length, double reach, double fold, double curl) {
    Vec2 end = Vec2::Zero();
    for (int i = 0; i < steps; ++i) {
      const double angle = fold + curl * portable::pow((i + 0.5) / steps * length / reach, 2);
      end += length / steps * Vec2(portable::cos(angle), portable::sin(angle));
    }
    return end;
  };
  const Id side = derive(variant_, "curl", flat.x() < 0 ? 1 : 0);
  const double curl = life_.withered * radians(leaf_.curl);
  const Vec2 across = bend(
      std::abs(flat.x()), half_width_, radians(72) * life_.folded,
      curl * (1 + 0.4 * symmetric(side, "amount") + 0.7 * noise(side, flat.y() / 2, 0.5, {5, 1})));
  const Vec2 along =
      bend(flat.y() - centre, 1 - centre, 0, curl * (0.35 + 0.5 * symmetric(variant_, "tip curl")));
  const double crumple = 0.07 * life_.withered * std::abs(flat.x()) / half_width_ *
                         std::min(half_width_, 0.5) *
                         noise(scramble(side), flat.y() / 2, flat.x() / 2, {13, 13});
  return {across.x(), centre + along.x(),
          across.y() + std::copysign(1.0, flat.y() - centre) * along.y() + crumple};
}

// `side` is +1 for the half towards +Y, and -1 for the other.
BezierPatch BladeSurface::half(int side) const {
  const double share = is_peltate(leaf_) ? 0.3 : 1;
  const double arch = share * radians(sample(leaf_.arch, mid_shoot, variant_, "arch"));
  const double twist = share * radians(sample(leaf_.twist, mid_shoot, variant_, "twist"));
  const double fold = is_peltate(leaf_) ? 0 : fold_;
  const double width =
      half_width_ * (1 + leaf_.asymmetry * symmetric(derive(variant_, "side", side), "width"));
  const BezierCurve midrib = arched_midrib(arch, leaf_.stiff_base);
  BezierPatch patch;
  for (std::size_t row = 0; row < 4; ++row) {
    const double along = static_cast<double>(row) / 3;
    const Quat frame = pitch_down(arch * portable::pow(along, 1 + leaf_.stiff_base)) *
                       rotation_about(Vec3::UnitZ(), twist * along);
    for (std::size_t column = 0; column < 4; ++column) {
      const double across = static_cast<double>(column) / 3;
      // The fold is steepest at the midrib and eases off towards the margin.
      const double rise = portable::sin(fold) * across * (1.3 - 0.5 * across);
      patch[row][column] =
          midrib[row] + width * (frame * Vec3(-rise, side * across * portable::cos(fold), 0));
    }
  }
  return patch;
}

// The middle grows unevenly too, in hills and hollows that break up a highlight. The midrib
// is too stiff to.
double BladeSurface::swell_at(const Vec2& flat) const {
  const double reach = std::min(half_width_, 0.45);
  const Vec2 place = flat / (6 * std::max(reach, 0.15));
  return 0.2 * leaf_.wave * reach * smoothstep(0, 0.5 * reach, std::abs(flat.x())) *
         fractal_noise(derive(variant_, "swell"), place.x(), place.y(), {8, 8}, 2);
}

// The margin grows more than the middle, and so must wave.
double BladeSurface::ripple_at(const Vec2& flat) const {
  if (leaf_.lobes == 1) {
    const double out = std::abs(flat.x()) / half_width_;
    const Id side = derive(variant_, "wave", flat.x() < 0 ? 1 : 0);
    const double waves = 0.9 * noise(side, flat.y() / 2, 0.3, {3, 1}) +
                         0.55 * out * noise(scramble(side), flat.y() / 2, 0.6, {9, 1});
    return half_width_ * out * out * (leaf_.wave * waves + 0.5 * leaf_.cup * out);
  }
  const double out = flat.norm();
  const double bearing = portable::atan2(flat.x(), flat.y());
  const auto aside = [&](const Lobe& lobe) { return std::abs(bearing - lobe.angle); };
  const Lobe& lobe = *std::ranges::min_element(lobes_, {}, aside);
  const double pleat = portable::sin(fold_) * out * lobe.room *
                       (1 - portable::cos(pi * std::min(aside(lobe) / lobe.room, 1.0))) / 4;
  const double waves =
      fractal_noise(derive(variant_, "wave"), bearing / (2 * pi), 0.3 * out, {7, 1}, 2);
  return pleat + half_width_ * out * out * (0.4 * leaf_.wave * waves + 0.5 * leaf_.cup);
}

}  // namespace florigen::inline organs
