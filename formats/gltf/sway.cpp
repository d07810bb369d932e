#include "formats/gltf/sway.hpp"

#include "formats/gltf/meshes.hpp"
#include "formats/gltf/packing.hpp"

namespace florigen::inline formats {

Json add_sway(GltfModel& gltf, const Rig& rig) {
  Json sway{{"period", rig.period},
            {"damping", rig.damping},
            {"frequencies", mapped(rig.tracks, &SwayTrack::frequency)}};
  const auto column = [&](const char* name, auto value_of, Layout layout, int bits) {
    const Packing packing(gltf, bits);
    sway[name] = add_accessor(gltf, mapped(rig.bones, value_of), layout, 0);
  };
  using namespace kept_bits;
  column("parents", &Bone::parent, short2, of_part);
  column("pivots", [](const Bone& bone) { return y_up(bone.pivot); }, float3, of_plant);
  // A trunk's lever and give are far too small beside a twig's to be rounded with it.
  column("levers", [](const Bone& bone) { return y_up(bone.lever); }, float3, 0);
  column("gives", &Bone::give, float1, 0);
  column("twists", [](const Bone& bone) { return y_up(bone.twist); }, float3, of_part);
  column("tracks", &Bone::track, short2, of_part);
  column("shakeTracks", &Bone::shake_track, short2, of_part);
  column("delays", &Bone::delay, float1, of_part);
  column("offsets", &Bone::offset, float1, of_plant);
  column("curls", &Bone::curl, float1, of_plant);
  column("flips", &Bone::flip, float1, of_part);
  column("placed", [](const Bone& bone) { return bone.is_placed ? 1.0F : 0.0F; }, float1, of_part);
  std::vector<Gust> gusts;
  for (const SwayTrack& track : rig.tracks)
    gusts.insert(gusts.end(), track.gusts.begin(), track.gusts.end());
  const Packing packing(gltf, of_part);
  sway["gusts"] = add_accessor(gltf, std::move(gusts), float4, 0);
  return sway;
}

}  // namespace florigen::inline formats
