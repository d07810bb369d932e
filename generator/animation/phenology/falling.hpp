// What lets go in a shot, and its flight.
#pragma once

#include <map>

#include "animation/physics/flight.hpp"

namespace florigen::inline animation {

// An organ of one limb, which stands for all its copies.
struct ShedCandidate {
  Id order = 0;
  double weight = 0;  // how many things it would shed
};

// Which shed: at random, until they have about so many between them.
std::vector<bool> choose_shed(const std::vector<ShedCandidate>& shed_candidates, double wanted);

struct Shed {
  const MorphMesh* morph_mesh = nullptr;
  Release release;
};

// The positions of its last shape.
const std::vector<Vec3f>& last_positions(const MorphMesh& morph_mesh);

class Falling {
 public:
  // The last instance of the object lets go at that time, wherever the wind has it then. The
  // morph mesh must last for as long as `shed` is read.
  void add(AnimationClip& clip, std::size_t object, const MorphMesh& morph_mesh,
           const ThinBody& thin_body, double time);

  // What was added since the last call falls among these leaves, of a plant that stands there.
  void fall_among(const FoliageDiscs& foliage, const Instance& plant);

  [[nodiscard]] const std::vector<Shed>& shed() const { return shed_; }

  // Gives the objects their tracks. Throws InputError if those would pass the limit.
  void fly(AnimationClip& clip, const World& world) const;

  // Or gives them tracks of one sample, which say only when each lets go.
  void mark_releases(AnimationClip& clip) const;

 private:
  std::vector<Shed> shed_;
  std::vector<std::size_t> objects_;
  std::map<std::size_t, ThinBody> thin_bodies_;  // by object
  std::size_t with_foliage_ = 0;
};

}  // namespace florigen::inline animation
