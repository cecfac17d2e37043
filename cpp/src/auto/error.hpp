// How well the mean of the kept samples is known. This is the only step that sees the spectrum.
#pragma once

#include "auto/kept.hpp"

namespace steadyrun::detail {

/// The long-run variance, n Var(mean), measured so that a trend does not raise it.
struct TrendNoise {
  double variance = 0;
  double powers = 0;  ///< How many it averages.
  double dof = 0;     ///< The same, less the cost of choosing them from the data.
};

struct MeanError {
  double standard_error = 0;  ///< Normalised.
  double dof = 0;             ///< Of the standard error.
  double effective = 0;  ///< The variance over the squared standard error, at most the kept count.
  /// The kept length in independent samples of the slowest motion seen. Unlike the effective size,
  /// fast noise on top does not raise it. Above about 100 it is only known to be large.
  double independent = 0;
  double independent_in_longest = 0;  ///< The same, in the longest run alone.
  /// The runs' means scatter more than their noise explains, so the error comes from them alone.
  bool runs_disagree = false;
  TrendNoise trend_noise;
};

/// The kept samples are not all equal.
MeanError measure_error(const Kept& kept);

}  // namespace steadyrun::detail
