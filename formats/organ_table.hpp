// The .csv file: a row for each organ. formats/growth-files.md specifies it.
#pragma once

#include <ostream>

#include "pose/skeleton.hpp"
#include "species/species.hpp"

namespace florigen {

void write_organ_table(std::ostream& stream, const Plant& plant, const Skeleton& skeleton,
                       const Species& species);

}  // namespace florigen
