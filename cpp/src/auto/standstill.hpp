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
  std::size_t since = 0;  ///< In samples, to the nearest later block.
};

/// How many samples it takes for every run that starts idle to begin to move.
std::size_t idle_start(const std::vector<NormalisedBlocks>& runs);

std::optional<Stuck> find_stuck(const std::vector<NormalisedBlocks>& runs,
                                const std::vector<KeptPart>& parts);

}  // namespace steadyrun::detail
