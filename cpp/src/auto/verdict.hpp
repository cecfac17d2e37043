// Whether to trust an estimate: its status, the reason, and how long the run should be.
#pragma once

#include <cstddef>
#include <optional>

#include "auto/cut.hpp"
#include "auto/drift.hpp"
#include "auto/error.hpp"
#include "auto/shape.hpp"
#include "auto/standstill.hpp"
#include "auto/twins.hpp"
#include "steadyrun/estimate.hpp"

namespace steadyrun::detail {

/// Everything that the verdict weighs. Runs are numbered as the reason should name them.
struct Evidence {
  std::size_t runs = 0;
  std::size_t samples = 0;  ///< In all runs.
  std::size_t kept = 0;     ///< In all runs, after the cut.
  Cut cut;
  MeanError error;
  Shape shape;
  Drift drift;
  std::size_t farthest_run = 0;  ///< The one to name if the runs disagree.
  std::optional<Stuck> stuck;
  std::optional<Twins> twins;
};

/// Sets the status, reason and required length of an estimate that has its mean and interval.
void judge(Estimate& estimate, const Evidence& evidence, const Config& config);

}  // namespace steadyrun::detail
