#pragma once

#include "plant/plant.hpp"

namespace florigen {

// Makes the substructure of that lineage the plant's root. Throws InputError, listing what there
// is, if the plant has none such or its history does not reach that growth age.
void keep_only_branch(Plant& plant, const Lineage& lineage, int growth_age, double start_angle);

}  // namespace florigen
