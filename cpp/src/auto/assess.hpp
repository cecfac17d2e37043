// The default method from end to end: cut, standard error, interval, verdict. Arrays, tables,
// replications, monitors and ranks all come through here.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "auto/evidence.hpp"
#include "steadyrun/estimate.hpp"
#include "summary/run.hpp"

namespace steadyrun::detail {

struct Assessment {
  Estimate estimate;
  Evidence evidence;     ///< Blank for invalid data.
  bool settled = false;  ///< The interval bounds a solver's limit, and is not statistical.
};

/// For a series that is made from others. A power or an exponential magnifies their warm-up until
/// what follows seems only to tremble, so whether a run has collapsed is for those others to tell.
struct Guidance {
  std::optional<Cut> cut;  ///< In place of a search.
  /// If set, makes the series' estimate that of the quantity, before the verdict is passed.
  std::function<void(Estimate&, Evidence&)> shape;
};

/// Pools replications of one metric. With `config.warmup` set, no cut is searched for. Throws for
/// invalid data under `NanPolicy::raise`, so that under MPI every rank does.
Assessment assess(const std::vector<Run>& runs, const Config& config,
                  const Guidance* guidance = nullptr);
Assessment assess(const Run& run, const Config& config);

}  // namespace steadyrun::detail
