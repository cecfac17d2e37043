// The spectrum at frequency zero, from as much of the rest as the evidence supports.
#pragma once

#include "auto/spectrum.hpp"

namespace steadyrun::detail {

/// The long-run variance, V = n Var(mean).
struct LongRunVariance {
  double value = 0;
  double dof = 0;  ///< Of the chi-square that would be as uncertain.
};

/// Averages log V over every curve and every bandwidth, each weighted by its prior and by Whittle's
/// likelihood. `blocks` is the length of all runs together. At least one band holds powers, and
/// none of those is all zero.
LongRunVariance long_run_variance(const Spectrum& spectrum, double blocks);

}  // namespace steadyrun::detail
