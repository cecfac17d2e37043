// A running average, given in place of the samples. It looks ever steadier, and its scatter is no
// error bar.
#pragma once

#include <cstddef>

#include "summary/normalised.hpp"

namespace steadyrun::detail {

/// Sample t moves a running average by 1 / t of its own deviation. This gives the largest factor by
/// which the run's roughness departs from that law: near 1 for a running average, and infinite if
/// the run is too short to tell. `skipped` samples came before the blocks.
double departure_from_running_average(const NormalisedBlocks& run, std::size_t skipped);

/// Whether no block's mean lies below the one before, as in a running total or a clock.
bool never_falls(const NormalisedBlocks& run);

}  // namespace steadyrun::detail
