// A monitor's verdict on the whole run, and its reason. Every language reads it from here.
#pragma once

#include <cstddef>
#include <vector>

#include "auto/assess.hpp"
#include "steadyrun/monitor.hpp"

namespace steadyrun::detail {

struct Standing {
  std::size_t longest = 0;  ///< The row count of the longest of the pooled runs.
  bool converged = false;
  bool abandoned = false;  ///< The caller has ended the run, short of any limit.
};

MonitorReport make_report(const std::vector<Assessment>& found, const std::vector<Metric>& metrics,
                          const RunLimits& limits, const Standing& standing);

}  // namespace steadyrun::detail
