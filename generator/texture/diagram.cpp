#include "texture/diagram.hpp"

#include "params/parameter.hpp"

namespace florigen::inline texture {
namespace {

// Okabe and Ito's colours, which colour-blind readers can tell apart: black, vermilion, blue,
// orange, purple, sky blue, green. Older ages repeat them.
constexpr std::array<Color, 7> axis_colors{{{0.02, 0.02, 0.02},
                                            {0.67, 0.11, 0},
                                            {0, 0.17, 0.45},
                                            {0.79, 0.35, 0},
                                            {0.6, 0.19, 0.39},
                                            {0.09, 0.46, 0.81},
                                            {0, 0.34, 0.17}}};

constexpr std::array<Color, 2> leaf_ramp{{{0.4, 0.75, 0.05}, {0.002, 0.05, 0.03}}};
constexpr std::array<Color, 2> flower_ramp{{{1, 0.65, 0.1}, {0.35, 0.002, 0.12}}};

void paint(Mesh& mesh, const Vec3& color) {
  mesh.material = 0;
  mesh.weathering.clear();
  mesh.shades.clear();
  mesh.slots.clear();
  mesh.colors.assign(mesh.positions.size(), color.cast<float>());
}

}  // namespace

void paint_organ(Mesh& mesh, bool is_flower, int age) {
  const std::array<Color, 2>& ramp = is_flower ? flower_ramp : leaf_ramp;
  // Even steps to the eye are steps in about the square root.
  paint(mesh, mix(vector_of(ramp[0]).cwiseSqrt(), vector_of(ramp[1]).cwiseSqrt(),
                  age / (age_colors - 1.0))
                  .cwiseAbs2());
}

void paint_axis(Mesh& mesh, int physiological_age) {
  paint(
      mesh,
      vector_of(axis_colors[static_cast<std::size_t>(physiological_age - 1) % axis_colors.size()]));
}

}  // namespace florigen::inline texture
