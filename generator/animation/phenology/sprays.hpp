// Finds the twigs whose leaves are worth one instance for all of them, in a shot of the seasons.
#pragma once

#include "animation/phenology/phenology.hpp"
#include "graph/copies.hpp"
#include "mesh/instancing/plan.hpp"

namespace florigen::inline animation {

// Whether it can be part of a spray.
bool stays_on_twig(const Phenology& phenology, const Species& species);

// `triangles` are those of each phenology's mesh. With few leaves, nothing is instanced.
InstancingPlan plan_sprays(const PlantGraph& graph, const Species& species,
                           const std::vector<Phenology>& phenologies,
                           const std::vector<std::size_t>& triangles);

// Adds the plan's sprays, and visits each copy of each limb with the number of its spray, or 0.
void visit_sprays(const PlantGraph& graph, const InstancingPlan& plan, std::vector<Spray>& sprays,
                  const std::function<void(const LimbCopy&, std::uint32_t)>& visit);

}  // namespace florigen::inline animation
