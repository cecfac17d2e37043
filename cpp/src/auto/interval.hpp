// The confidence interval: Student's, made lopsided for a skewed series.
#pragma once

#include "auto/shape.hpp"
#include "steadyrun/estimate.hpp"

namespace steadyrun::detail {

/// How far an interval extends on either side of the mean.
struct Reach {
  double below = 0;
  double above = 0;
};

inline Reach reach_of(const Estimate& estimate) {
  return {estimate.mean - estimate.ci.low, estimate.ci.high - estimate.mean};
}

/// In the unit of `standard_error`.
Reach interval_reach(double standard_error, double dof, const Shape& shape, double confidence);

}  // namespace steadyrun::detail
