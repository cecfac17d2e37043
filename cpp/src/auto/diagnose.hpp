#pragma once

#include <vector>

#include "steadyrun/diagnose.hpp"
#include "summary/run.hpp"

namespace steadyrun::detail {

/// `diagnose` for runs that are summarised already.
Diagnosis diagnose_runs(const std::vector<Run>& summaries, const Config& config);

}  // namespace steadyrun::detail
