#pragma once

#include "binning/summary.hpp"
#include "steadyrun/binning.hpp"
#include "steadyrun/steadyrun.h"

namespace steadyrun::c_api {

detail::BinningSummary summary_of(const steadyrun_series& samples, const BinningOptions& options);

void deliver_scan(const detail::BinningSummary& summary, const BinningOptions& options,
                  steadyrun_scan* out);

}  // namespace steadyrun::c_api
