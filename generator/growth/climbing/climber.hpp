// The tip of one climbing shoot. It walks over its support in short strides, a gap away from it,
// and so rounds any corner. Its internodes are then tied in the shape that it walked.
#pragma once

#include "growth/climbing/supports.hpp"
#include "growth/history.hpp"

namespace florigen::inline growth {

// What a new node of a climber may bear.
struct Foothold {
  bool is_held = false;
  bool is_on_top = false;
  double room = 1;  // the chance that a bud there has to climb on
  bool has_stopped = false;
};

class Climber {
 public:
  // The supports must outlive it. A stem is an axis that starts at the plant's foot.
  Climber(Supports& supports, Id axis, const Frame& ground_from_base, bool is_stem);

  // Adds the internode to the axis: in several pieces, where it bends round the support.
  Foothold lay(Internode internode, const Macrostate& state, CurveInput where,
               std::vector<Internode>& internodes);

 private:
  enum class Phase : std::uint8_t { free, on_ground, on_support };

  // Once an internode.
  void steer(double length, const Macrostate& state, CurveInput where);
  [[nodiscard]] bool keeps_within_mask();
  [[nodiscard]] bool is_spent(double length, double crowding);
  void follow_lead(double length);

  // Once a stride.
  void reach_out(double stride, Grip grip);
  void creep(double stride, Grip grip);
  void twine(double stride, const Vec3& turn_axis);
  [[nodiscard]] bool lets_go_at(const NearSurface& next, Grip grip);
  void let_go();
  // The length that it must bridge to the next surface straight ahead, or 0 if none is in reach.
  [[nodiscard]] double gap_ahead() const;

  [[nodiscard]] std::optional<NearSurface> nearest(const Vec3& point, double limit) const;
  [[nodiscard]] bool hangs() const { return free_length_ > straight_for_ && heading_.z() < -0.6; }
  void turn_towards(const Vec3& direction, double share);
  void add_piece(Internode piece, std::vector<Internode>& internodes);

  Supports& supports_;
  const Climbing& climbing_;
  Id axis_;
  bool is_stem_;
  Frame tip_;  // of the last piece
  Vec3 place_;
  Vec3 heading_;
  Vec3 normal_;                        // of what holds it, or last did
  Vec3 support_axis_ = Vec3::UnitZ();  // about which it twines
  double gap_;
  Phase phase_ = Phase::free;
  bool has_climbed_ = false;
  double top_height_ = infinity;  // at which it left the top of its support
  // Metres.
  double length_ = 0;
  double free_length_ = 0;
  double straight_for_ = 0;  // of that, while it bridges a gap
  double flat_length_ = 0;   // since its support last turned under it
  double ground_length_ = 0;
  double crowded_length_ = 0;
  const Course* lead_ = nullptr;
  double led_length_ = 0;
};

}  // namespace florigen::inline growth
