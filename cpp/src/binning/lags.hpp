// Autocovariances in a short window, and Geyer's initial positive sequence on them.
#pragma once

#include <cstddef>
#include <vector>

#include "binning/levels.hpp"

namespace steadyrun::detail {

constexpr std::size_t most_lags = 1024;

/// Sets the lags of a valid summary from the last `count` samples, at least one. The window grows
/// until their positive sequence ends, up to 1,024 lags.
void summarise_lags(BinningSummary& summary, const Observable& observable, std::size_t count);

struct PositiveSequence {
  double inefficiency;  ///< At least 1.
  bool ended;           ///< False if the window ran out first.
};

/// g = -1 + 2 sum(rho[2m] + rho[2m + 1]), up to the first such pair that is not positive.
PositiveSequence positive_sequence(const std::vector<Lag>& lags);

}  // namespace steadyrun::detail
