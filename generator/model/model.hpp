// The model is what is written: meshes, instances, materials and images. It knows no botany.
// Metres, +Z up. UVs start at an image's top left corner.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "core/vector.hpp"
#include "model/rig.hpp"

namespace florigen::inline model {

// An organ's id is its vertices' plus its instance's, modulo 2^32, whatever is instanced.
// Its phase, a fraction that tells it from its neighbours, is that id / 2^32.
using OrganId = std::uint32_t;

// Each from 0 to 255.
struct Weathering {
  std::uint8_t maturity =
      0;  // of a leaf or a flower, half its stage; of flesh, how far its pattern has faded
  std::uint8_t fissuring = 0;  // of a fruit, its ripeness
  std::uint8_t blend = 0;      // from the first UVs to the second
  std::uint8_t damp = 0;       // how well it suits moss
};

// Where a vertex lies on its organ, for what grows there. It is never written.
struct Landmark {
  float along = 0;  // each from 0 to 1
  float around = 0;
  float age = 0;
  std::uint8_t region = 0;
};

struct Mesh {
  std::size_t material = 0;
  std::vector<std::array<std::uint32_t, 3>> triangles;

  std::vector<Vec3f> positions;
  std::vector<Vec3f> normals;
  std::vector<Vec2f> uvs;
  std::vector<OrganId> organ_ids;
  std::vector<Vec3f> pivots;           // where the vertex's organ is attached
  std::vector<Weathering> weathering;  // wood, flowers, fruit, and leaves that drop
  std::vector<float> shades;           // of leaves that drop; the instance's is added
  std::vector<Vec2f> second_uvs;       // welded wood only
  std::vector<Vec3f> colors;           // for a plain, flesh or asset material
  std::vector<BoneIndex> bones;        // only if it bends in the wind
  std::vector<Landmark> landmarks;     // of organs, until they are assembled
  // Of an organ with several materials, until the model is finished: 0 is the mesh's own
  // material, and the others count from that material's `first_slot`.
  std::vector<std::uint8_t> slots;
  // Of a frond, until it is assembled: the foot of each vertex's leaflet, or zero on its stalks.
  std::vector<Vec3f> leaflet_feet;
};

// Hairs, each a run of at least two points from its root.
struct Strands {
  std::size_t material = 0;
  std::vector<std::uint32_t> ends;  // of each run
  std::vector<Vec3f> positions;
  std::vector<float> radii;
  std::vector<std::array<std::uint8_t, 4>> colors;  // linear
  std::vector<std::uint32_t> triangles;  // that each stands on, if its mesh changes shape
  std::vector<BoneIndex> bones;          // of each run, if its mesh has them
};

struct Instance {
  Vec3f translation = Vec3f::Zero();
  Quatf rotation = Quatf::Identity();
  float scale = 1;
  OrganId id = 0;
  BoneIndex bone = 0;
  float shade = 0;
};

// What a node of the file shows, so that no reader has to parse its name.
enum class NodeRole : std::uint8_t {
  plant,
  terrain,
  litter,
  leaves,
  flowers,
  petals,
  fruit,
  section
};

constexpr const char* name_of(NodeRole role) {
  constexpr std::array names{"plant",   "terrain", "litter", "leaves",
                             "flowers", "petals",  "fruit",  "section"};
  return names.at(static_cast<std::size_t>(role));
}

struct Model;

// Without instances, a prototype stands once, as it is. It has parts, hair or both.
struct Prototype {
  std::string name;
  std::vector<Mesh> parts;  // one a material; none is empty
  std::vector<Instance> instances;
  std::uint64_t hash = 0;  // of the parts
  Strands hair{};
  NodeRole role = NodeRole::plant;
  // In a scene that moves: the plant that each instance shows. The parts are then only its first
  // frame, for other readers.
  std::shared_ptr<const Model> variant{};
};

// Where something is at each frame from `first_frame`. Before and after, it stands still.
struct Track {
  int first_frame = 0;
  std::vector<Vec3f> translations;
  std::vector<Quatf> rotations;  // each on the side of the one before
};

struct MorphTarget {
  double stage = 0;
  std::vector<Vec3f> positions;
  std::vector<Vec3f> normals;
};

// A mesh that may pass through further shapes, at rising stages.
struct MorphMesh {
  Mesh mesh;
  double stage = 0;
  std::vector<MorphTarget> shapes;
  std::uint64_t hash = 0;  // of the mesh
  Strands hair{};
};

// A value runs linearly from one keyframe to the next.
struct Keyframe {
  double time = 0;  // s
  double value = 0;
};

// When an instance with a track is there. In a scene, a leaf that lets go of a variant is replaced
// by one that falls from each copy.
enum class Presence : std::uint8_t { always, until_release, from_release };

// What the air acts on, when an object's instances fall. It is never written.
struct FallingShape {
  std::size_t morph_mesh = 0;
  double mass = 0;  // kg/m²; 0 if nothing falls
  double drag = 0;
};

// Instances of a morph mesh that change shape in step, or a single copy with a node of its own.
struct AnimatedObject {
  std::string name;
  std::size_t morph_mesh = 0;
  bool is_node = false;
  std::vector<Instance> places;     // at the start
  std::vector<Keyframe> keyframes;  // of its stage; none if the mesh has one shape
  std::vector<Track> tracks;        // none, or one for each place
  std::vector<Keyframe> sizes{};    // if they multiply the scales of its instances
  NodeRole role = NodeRole::leaves;
  int flower = 0;  // from 1: the flower that a single node is part of
  // None, or for each place the spray that it is part of, from 1, and else 0.
  std::vector<std::uint32_t> sprays{};
  Presence presence = Presence::always;
  FallingShape falling{};
};

// A copy of a twig's leaves. All sprays of one shape have the same leaves in the same places, so a
// renderer can take them as instances of one mesh.
struct Spray {
  std::uint32_t shape = 0;
  Instance place;
};

// Where a joint is between two steps of growth, and what it is then as a share of what it is at
// rest.
struct JointKey {
  Vec3f position = Vec3f::Zero();
  Quatf turn = Quatf::Identity();
  float girth = 0;
  float maturity = 0;
  float fissuring = 0;
};

// Before its first key and after its last, it stays as it is there.
struct GrowingJoint {
  int first_step = 0;
  std::vector<JointKey> keys;
};

// Holds something to the wood below a joint, at that share of the way up from the joint before.
struct Tie {
  std::uint32_t joint = 0;
  float along = 1;
  Vec3f anchor = Vec3f::Zero();  // that point, at rest
};

// A mesh or hair at the start and the end of a step. Its bones number the pieces that it is of.
template <class Shape>
struct Changing {
  Shape from;
  Shape to;
};

// Some whole pieces. A reader takes a small mesh apart much faster than a large one.
struct Batch {
  std::vector<Changing<Mesh>> parts;  // one a material; none is empty
  Changing<Strands> hair;
};

// One piece on a joint, for some steps. Its places are from that, before its turn.
struct JointInstance {
  std::uint32_t piece = 0;
  std::uint32_t joint = 0;
  int first_step = 0;
  int steps = 1;
  Instance from;
  Instance to;
};

// formats/README.md specifies it as FLORIGEN_growth.
struct Growth {
  int steps = 0;                     // 0 if nothing grows
  std::vector<GrowingJoint> joints;  // in wind, also the bones
  std::vector<Mesh> wood;            // by material
  std::vector<std::vector<Tie>> wood_ties;
  Strands hair;
  std::vector<Tie> hair_ties;
  std::vector<Batch> batches;
  std::vector<JointInstance> instances;
};

// Frame 0 is at time 0.
struct AnimationClip {
  int frames = 0;  // 0 for a still
  double fps = 0;
  std::vector<MorphMesh> morph_meshes;
  std::vector<AnimatedObject> objects;
  std::vector<Spray> sprays;
  Rig rig;
  Growth growth;           // it replaces the prototypes, which are its first frame
  int delay = 0;           // of a scene's variant: the frames by which all but its sway is late
  bool is_merged = false;  // of a scene's variant: a renderer should make one mesh of each frame
};

enum class Encoding : std::uint8_t { srgb, linear, half_float, srgb_alpha };

// Of three channels, or with alpha of four.
struct Image {
  std::string name;
  int width = 0;
  int height = 0;
  Encoding encoding = Encoding::srgb;
  std::vector<std::uint8_t> pixels;  // rows from the top
  std::uint64_t hash = 0;
};

// formats/README.md specifies how each field is used. Maps are indices into the images.
struct BarkLayerMaps {
  std::size_t color_map = 0;
  std::size_t normal_map = 0;
  Vec3 mean_color;
};

struct BarkMaterial {
  BarkLayerMaps mature;
  BarkLayerMaps old;
  bool shows_old = false;  // in a reader that can show only one of the two
  std::size_t mask_map = 0;
  std::size_t height_map = 0;
  Vec3 young_color;
  double young_depth = 0;  // m
  double old_roughness = 0;
  double moss = 0;
  Vec3 moss_color;
  double lichen = 0;
  Vec3 lichen_color;
  Vec3 straw_color;
  std::vector<Keyframe> dryness;    // none for bark that never dries
  Vec3 trunk_color = Vec3::Zero();  // for a viewport that shows one colour
};

// The colours of a leaf's year, which the maps multiply.
struct Pigments {
  Vec3 spring;
  Vec3 autumn;
  Vec3 accent;
  Vec3 dead;
  double accent_share = 0;
  double sun_lead = 0;
  double usual_stage = 1;  // for a reader that gives all leaves one colour
};

struct BladeMaterial {
  std::size_t pattern_map = 0;
  std::size_t glow_map = 0;
  std::size_t normal_map = 0;
  std::size_t height_map = 0;
  std::optional<std::size_t> wear_map;
  std::vector<Vec3> reflectance;    // even steps over the phase, multiplied by the pattern
  std::vector<Vec3> transmittance;  // and these by the glow map
  double underside = 0;
  double pale_veins = 0;
  double gloss = 1;
  double roughness = 0;
  double wear = 0;
  std::optional<Pigments> pigments;
  double wax = 0;
};

struct PetalMaterial {
  std::size_t inner_map = 0;
  std::size_t outer_map = 0;
  std::size_t glow_map = 0;
  std::size_t normal_map = 0;
  std::size_t height_map = 0;
  Vec3 bud_color;
  double bud_tint = 0;
  Vec3 withered_color;
  double translucency = 0;
  double roughness = 0;
  double sheen = 0;
};

// A solid with a smooth skin, in the colours of its vertices.
struct FleshMaterial {
  std::optional<std::size_t> pattern_map;
  double roughness = 0;
  double depth = 0;              // m, to which light spreads in it
  std::vector<Vec3> ripening{};  // of a fruit: its colours at even steps of its stage
};

struct HairMaterial {
  double roughness = 0;
};

// One of an artist's asset, as core glTF describes it.
struct AssetMaterial {
  std::string source;  // its name in the asset
  Vec3 color;
  double roughness = 1;
  double metallic = 0;
  bool is_cut_out = false;
  bool is_solid = false;  // not a thin sheet
  bool has_vertex_colors = false;
  std::optional<std::size_t> color_map{};
  std::optional<std::size_t> roughness_map{};
  std::optional<std::size_t> normal_map{};
};

// The colours of the vertices, and nothing else.
struct PlainMaterial {};

struct Material {
  std::string name;
  std::variant<PlainMaterial, BarkMaterial, BladeMaterial, PetalMaterial, FleshMaterial,
               HairMaterial, AssetMaterial>
      surface;
  std::string role{};          // materials with the same role are one in Blender; empty is the name
  std::size_t first_slot = 0;  // the material for slot 1 of its meshes
};

struct Model {
  std::string name;
  std::vector<Prototype> prototypes;
  std::vector<Material> materials;
  std::vector<Image> images;
  AnimationClip clip;
  std::map<std::string, double> measures{};  // for the header of its file
  double greatest_radius = 0;          // of its wood, which decides how fine the bark is painted
  std::set<std::size_t> gone_edits{};  // those of its recipe that could not be made
};

}  // namespace florigen::inline model
