#include "formats/tables/pose_file.hpp"

#include <fmt/format.h>

#include <numeric>

#include "formats/tables/array_records.hpp"
#include "model/growth_posing.hpp"
#include "model/tints.hpp"
#include "model/used_materials.hpp"

namespace florigen::inline formats {
namespace {

// Writes the nodes of one model: a plant, a scene, or a variant in a scene.
class PoseWriter {
 public:
  // `materials` gives the .glb's index for each of the model's. `variant` is 0 unless it is one,
  // and then the number of the scene's node that instances it, from 1.
  PoseWriter(RecordWriter& records, const Model& whole, const Model& model,
             const std::vector<std::size_t>& materials, std::size_t variant = 0)
      : records_(records),
        whole_(whole),
        model_(model),
        materials_(materials),
        variant_(variant),
        pieces_(split_pieces(model.clip.growth, 0)) {}

  void write_frame(int frame) {
    if (model_.clip.growth.steps > 0) {
      write_growth(frame);
    } else {
      write_nodes(frame);
    }
  }

 private:
  void write_copies(std::size_t node, int frame, const Prototype& copies, const RigPose& bones) {
    if (frame == 0 || !bones.empty()) {
      write(node, frame, frame == 0 ? describe(copies.name, "copies", {}) : Json(),
            {{}, {}, {}, pose_instances(copies, bones)});
    }
    auto& writer = variants_[node];
    if (!writer)
      writer =
          std::make_unique<PoseWriter>(records_, whole_, *copies.variant, materials_, node + 1);
    writer->write_frame(frame);
  }

  void write_nodes(int frame) {
    const AnimationClip& clip = model_.clip;
    const RigPose bones(clip.rig, frame == 0 ? 0 : frame / clip.fps);
    std::size_t node = 0;
    for (const Prototype& each : model_.prototypes) {
      if (each.variant) {
        write_copies(node++, frame, each, bones);
        continue;
      }
      Json record;
      if (frame == 0) {
        record = describe(each.name, each.instances.empty() ? "fixed" : "instanced", each.hair);
        for (const Mesh& part : each.parts) record["parts"].push_back(describe(part));
      }
      if (frame == 0 || sways(each)) write(node, frame, record, pose_of(each, bones));
      ++node;
    }
    for (const AnimatedObject& object : clip.objects) {
      write(node++, frame, frame == 0 ? describe(object) : Json(),
            pose_of(object, clip, frame, bones));
    }
  }

  static bool sways(const Prototype& prototype) {
    return std::ranges::any_of(prototype.instances, &Instance::bone) ||
           !prototype.hair.bones.empty() ||
           std::ranges::any_of(prototype.parts,
                               [](const Mesh& part) { return !part.bones.empty(); });
  }

  void write_growth(int frame) {
    const Growth& growth = model_.clip.growth;
    const GrowthFrame now = growth_at(model_.clip, frame);
    Json record;
    if (frame == 0) {
      record = describe("limbs", "fixed", growth.hair);
      for (const Mesh& part : growth.wood) record["parts"].push_back(describe(part));
    }
    write(limbs_node, frame, record, pose_limbs(growth, now));
    if (!growth.instances.empty()) write_pieces(frame, now);
  }

  static constexpr std::size_t limbs_node = 0;
  static constexpr std::size_t instancer_node = 1;
  static constexpr std::size_t first_piece_node = 2;

  void write_pieces(int frame, const GrowthFrame& now) {
    std::vector<Instance> instances;
    std::vector<std::uint32_t> prototypes;
    std::map<std::uint32_t, std::uint32_t> shown;  // pieces, by their prototypes
    const std::size_t known = prototypes_.size();
    for (const auto& [piece, instance] : place_pieces(model_.clip.growth, now)) {
      const auto next = static_cast<std::uint32_t>(prototypes_.size());
      prototypes.push_back(prototypes_.try_emplace(piece, next).first->second);
      instances.push_back(instance);
      shown[prototypes.back()] = piece;
    }
    Json record = frame == 0 ? describe("twigs", "pieces", {}) : Json();
    record["instances"] = records_.instances(instances);
    record["instances"]["prototypes"] = records_.indices(prototypes);
    write(instancer_node, frame, record, {});
    for (const auto& [prototype, number] : shown) {
      const Batch& piece = pieces_.at(number);
      record = {};
      if (prototype >= known) {
        record = describe(fmt::format("piece {}", number), "piece", piece.hair.to);
        for (const Changing<Mesh>& part : piece.parts) record["parts"].push_back(describe(part.to));
      }
      write(first_piece_node + prototype, frame, record, pose_piece(piece, now));
    }
  }

  Json describe(const Mesh& mesh) {
    std::vector<Vec2f> uvs = mesh.uvs;
    for (Vec2f& uv : uvs) uv.y() = 1 - uv.y();
    Json part{{"material", materials_[mesh.material]},
              {"triangles", records_.indices(mesh.triangles)},
              {"uvs", records_.floats(uvs)}};
    if (!mesh.colors.empty()) part["colors"] = records_.floats(mesh.colors);
    if (!mesh.weathering.empty()) part["weathering"] = records_.bytes(mesh.weathering);
    return part;
  }

  Json describe(const std::string& name, const char* kind, const Strands& hair) {
    Json record{{"name", name}, {"kind", kind}};
    if (hair.ends.empty()) return record;
    std::vector<std::uint32_t> sizes(hair.ends.size());
    std::adjacent_difference(hair.ends.begin(), hair.ends.end(), sizes.begin());
    record["hair"] = {{"material", materials_[hair.material]},
                      {"sizes", records_.indices(sizes)},
                      {"colors", records_.bytes(hair.colors)}};
    return record;
  }

  Json describe(const AnimatedObject& object) {
    const MorphMesh& morph_mesh = model_.clip.morph_meshes[object.morph_mesh];
    Json record = describe(object.name, object.is_node ? "single" : "instanced", morph_mesh.hair);
    Json part = describe(morph_mesh.mesh);
    std::vector<std::array<Vec3f, 2>> tints;
    for (const auto& [scale, bias] : tints_of(object, model_.clip, whole_))
      tints.push_back({scale.cast<float>(), bias.cast<float>()});
    if (!tints.empty()) part["tints"] = records_.floats(tints);
    record["parts"].push_back(part);
    return record;
  }

  // Leaves out the vertices that have not moved since the node's last record.
  void write(std::size_t node, int frame, Json record, Pose pose) {
    Pose& last = last_poses_[node];
    last.parts.resize(pose.parts.size());
    record["node"] = node;
    record["frame"] = frame;
    if (variant_ > 0) record["variant"] = variant_ - 1;
    for (std::size_t i = 0; i < pose.parts.size(); ++i) {
      if (pose.parts[i].positions == last.parts[i].positions) continue;
      record["parts"][i]["positions"] = records_.floats(pose.parts[i].positions);
      record["parts"][i]["normals"] = records_.floats(pose.parts[i].normals);
    }
    if (pose.hair_positions != last.hair_positions || pose.hair_radii != last.hair_radii) {
      record["hair"]["positions"] = records_.floats(pose.hair_positions);
      record["hair"]["radii"] = records_.floats(pose.hair_radii);
    }
    if (!pose.instances.empty()) record["instances"] = records_.instances(pose.instances);
    records_.write(record);
    last = std::move(pose);
  }

  RecordWriter& records_;
  const Model& whole_;  // it has the images
  const Model& model_;
  const std::vector<std::size_t>& materials_;
  std::size_t variant_;
  std::map<std::size_t, std::unique_ptr<PoseWriter>> variants_;  // by node
  std::map<std::size_t, Pose> last_poses_;                       // by node
  std::map<std::uint32_t, Batch> pieces_;                        // by their numbers
  std::map<std::uint32_t, std::uint32_t> prototypes_;  // of pieces, in the order of first use
};

}  // namespace

void write_poses(std::ostream& stream, const Model& model) {
  // As the .glb numbers them, which leaves out the unused.
  std::vector<std::size_t> materials;
  std::size_t count = 0;
  for (const bool is_used : find_used_materials(model)) materials.push_back(is_used ? count++ : 0);
  RecordWriter records(stream);
  PoseWriter writer(records, model, model, materials);
  for (int frame = 0; frame < std::max(model.clip.frames, 1) && stream; ++frame)
    writer.write_frame(frame);
}

}  // namespace florigen::inline formats
