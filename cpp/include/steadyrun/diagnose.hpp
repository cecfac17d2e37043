#pragma once

#include <limits>
#include <string>
#include <vector>

#include "steadyrun/config.hpp"
#include "steadyrun/estimate.hpp"
#include "steadyrun/series.hpp"

namespace steadyrun {

/// One test behind a verdict.
struct Check {
  std::string name;     ///< A fixed identifier, such as "trend".
  std::string meaning;  ///< What the statistic is, in words.
  double statistic = 0;
  double threshold = 0;
  bool at_least = false;  ///< The statistic should reach the threshold, and not stay under it.
  bool passed = false;
};

/// An estimate with the evidence for its verdict.
struct Diagnosis {
  Estimate estimate;
  /// The first that failed gave the status. There are none for constant or invalid data.
  std::vector<Check> checks;
  /// Split R-hat of the kept samples. It is for comparison, and decides nothing.
  double r_hat = std::numeric_limits<double>::quiet_NaN();
};

/// `analyze_replications` of one run or more, with its checks. Needs `Method::automatic`.
[[nodiscard]] Diagnosis diagnose(const std::vector<SeriesView>& runs, const Config& config = {});

}  // namespace steadyrun
