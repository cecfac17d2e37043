// The default method on summaries that may be invalid. Replications, monitors and ranks all pool
// through here.
#pragma once

#include <vector>

#include "steadyrun/estimate.hpp"
#include "summary/run.hpp"

namespace steadyrun::detail {

/// The default method on one summary, which may be empty or invalid. Any fixed warm-up is already
/// gone from it.
Estimate estimate_summary(const BlockSeries& summary, const Config& config);

/// Throws for invalid data under `NanPolicy::raise`, so that under MPI every rank does.
Estimate pool_runs(const std::vector<Run>& runs, const Config& config);

}  // namespace steadyrun::detail
