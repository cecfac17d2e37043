// How far the slow variation of the kept samples is from normal noise.
#pragma once

#include "auto/kept.hpp"

namespace steadyrun::detail {

struct Shape {
  /// The lopsidedness of the smoothed series, about -1 to 1, over the root of its effective size.
  /// It has the sign of the skewness of the mean, but one excursion cannot blow it up.
  double skew = 0;
  double possible_skew = 0;  ///< The size of the same, without the discount for chance.
  double episode_share = 0;  ///< Of the slow variance, in the short part of a run that has most.
  std::size_t episode_run = 0;
  std::size_t episode_at = 0;  ///< Near its peak, in kept samples.
};

/// The kept samples are not all equal, and `standard_error` is normalised as they are.
Shape measure_shape(const Kept& kept, double standard_error);

}  // namespace steadyrun::detail
