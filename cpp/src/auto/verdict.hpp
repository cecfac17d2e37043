// Whether to trust an estimate. This is the one place that gives the default method's status.
#pragma once

#include <cstdint>
#include <vector>

#include "auto/evidence.hpp"
#include "steadyrun/estimate.hpp"

namespace steadyrun::detail {

/// In the order in which they are applied: the first that fails gives the status and the reason.
enum class Test : std::uint8_t {
  events,
  running_average,
  runaway,
  standstill,
  fade,
  twins,
  neighbours,
  settling,
  shift,
  trend,
  agreement,
  warmup,
  hidden_trend,
  effective_size,
  slow_size,
  run_length,
  episode,
  precision
};

struct Finding {
  Test test;
  double statistic;
  double threshold;
  bool passed;
};

/// The tests that apply to an estimate that has its mean and interval. Those that need noise are
/// left out for a run that has settled.
std::vector<Finding> findings_of(const Estimate& estimate, const Evidence& evidence,
                                 const Config& config);

/// Sets the status, the reason and the required length. True if the run has settled: the interval
/// then becomes the bound on its limit.
bool judge(Estimate& estimate, const Evidence& evidence, const Config& config);

}  // namespace steadyrun::detail
