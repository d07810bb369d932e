// The line of a compound leaf's rachis, or of a pinna's: arched when it is grown, and before that
// rolled up with its upper face inside.
#pragma once

#include <vector>

#include "core/vector.hpp"

namespace florigen::inline organs {

// Angles are in radians, over the whole length.
struct RachisForm {
  double length = 1;  // when it is grown
  double arch = 0;    // towards +X
  double stiff_base = 0;
  double sweep = 0;  // aside
  double twist = 0;
  double unrolled = 1;    // from 0, for a tight coil, to 1
  double coil_pitch = 0;  // between the turns of that coil
  double kink = 0;        // a sharp fold towards +X
  double kink_position = 0.5;
};

class Rachis {
 public:
  Rachis(const Frame& base, const RachisForm& form);

  // Positions run from its base (0) to its tip (1), and keep to the tissue as that stretches.
  [[nodiscard]] Frame at(double position) const;
  // From 0 within the coil, to 1 where it has its last length.
  [[nodiscard]] double maturity_at(double position) const;

 private:
  double unrolled_;
  std::vector<Frame> frames_;  // at even positions
};

}  // namespace florigen::inline organs
