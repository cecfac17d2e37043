// Replications as the bytes that ranks exchange, from C++ and from Python alike.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "steadyrun/estimate.hpp"
#include "steadyrun/series.hpp"
#include "summary/run.hpp"

namespace steadyrun::detail {

/// Throws for a bad option.
std::string pack_runs(const std::vector<SeriesView>& runs, const Config& config);

std::vector<Run> unpack_runs(const std::vector<std::string_view>& ranks);

/// Pools each rank's packed runs as `analyze_replications` pools the same runs in the same order.
Estimate pool_packed_runs(const std::vector<std::string_view>& ranks, const Config& config);

}  // namespace steadyrun::detail
