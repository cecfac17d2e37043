// The default method from end to end: cut, standard error, interval, verdict.
#pragma once

#include <vector>

#include "steadyrun/estimate.hpp"
#include "summary/block_series.hpp"

namespace steadyrun::detail {

/// The default method, on one run or on replications of one metric. The runs are valid, and empty
/// ones are left out. With `config.warmup` set, that many samples are already gone from each and no
/// cut is searched for.
Estimate auto_estimate(const std::vector<const BlockSeries*>& runs, const Config& config);

}  // namespace steadyrun::detail
