// A solver that closes in on a limit has no noise to average, and is still trending at any length.
// Its error is what is left of its motion.
#pragma once

#include <optional>
#include <vector>

#include "auto/kept.hpp"

namespace steadyrun::detail {

/// `stopped` says that a final standstill is too long to be a pause between rounded values.
/// If the motion of every run has died away: how far from `kept.mean` the limit may lie.
/// Normalised.
std::optional<double> distance_to_limit(const std::vector<NormalisedBlocks>& runs, const Kept& kept,
                                        bool stopped);

}  // namespace steadyrun::detail
