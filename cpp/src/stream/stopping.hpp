// What a monitor must see in order to stop. The rule has no memory: it is a function of the
// assessments at one row count.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "auto/assess.hpp"
#include "steadyrun/monitor.hpp"

namespace steadyrun::detail {

/// Whether one of `metrics` metrics lets the run stop: it is constant, has settled, or is `ok` with
/// room to spare.
bool lets_stop(const Assessment& found, const Metric& metric, std::size_t metrics);

/// Whether all let the run stop. At least one must have moved.
bool all_let_stop(const std::vector<Assessment>& found, const std::vector<Metric>& metrics);

bool any_moved(const std::vector<Assessment>& found);

/// Whether rows after a check that passed have left its verdict standing.
bool still_converged(const std::vector<Assessment>& found, const std::vector<Metric>& metrics);

/// The run length at which a metric that does not let the run stop is expected to.
std::size_t forecast(const Assessment& found, const Metric& metric);

/// Why such a metric does not.
std::string why_not_yet(const Assessment& found, const Metric& metric);

/// A metric that must vary, and has not.
bool is_awaited(const Assessment& found, const Metric& metric);

/// Its estimate has converged, and it is not awaited.
bool has_converged(const Assessment& found, const Metric& metric);

}  // namespace steadyrun::detail
