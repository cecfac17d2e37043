// Exact digests of the values near one rank, from a second pass over the rows.
#pragma once

#include <cstddef>
#include <vector>

#include "derived/digest.hpp"
#include "derived/pooled_blocks.hpp"

namespace steadyrun::detail {

/// One for each block. All span the same values, which a subsample puts around the rank `p` in the
/// blocks that have `shares`. Each of the `misses` so far widens that span, until it is everything.
std::vector<Digest> window_around(const PooledBlocks& blocks, std::size_t term, double p,
                                  const std::vector<double>& shares, int misses);

}  // namespace steadyrun::detail
