// Runs that have not begun to move, or have stopped. Standing still shrinks the error bar, which no
// other check would mind.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "auto/kept.hpp"
#include "summary/normalised.hpp"

namespace steadyrun::detail {

struct Stuck {
  std::size_t run = 0;
  std::size_t since = 0;             ///< In samples, to the nearest later block.
  std::optional<std::size_t> until;  ///< Empty if it never moved again.
  bool trembles = false;             ///< It still moves, but by next to nothing.
};

struct Standstill {
  /// The longest suspect standstill, over the longest other one.
  double prominence = 0;
  std::optional<Stuck> stuck;
};

/// The block from which the run is constant: one past the last, if it moves to the end.
std::size_t final_standstill(const NormalisedBlocks& run);

/// How many samples it takes for every run that starts idle to begin to move.
std::size_t idle_start(const std::vector<NormalisedBlocks>& runs);

Standstill find_standstill(const std::vector<NormalisedBlocks>& runs,
                           const std::vector<KeptPart>& parts);

}  // namespace steadyrun::detail
