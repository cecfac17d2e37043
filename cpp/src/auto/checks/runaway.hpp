// A run that blows up at its end, too briefly to move its mean or its slope.
#pragma once

#include <cstddef>
#include <vector>

#include "auto/kept.hpp"

namespace steadyrun::detail {

struct Runaway {
  /// How far the last samples lie from the level, over the farthest that earlier ones did.
  double reach = 0;
  std::size_t run = 0;
  std::size_t since = 0;  ///< In samples, to the nearest earlier block.
};

/// The measure is the run's own record, so a heavy tail raises no more alarms than a light one.
Runaway find_runaway(const std::vector<NormalisedBlocks>& runs, const Kept& kept);

}  // namespace steadyrun::detail
