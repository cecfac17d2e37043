// How well the mean of the kept samples is known. This is the only step that sees the spectrum.
#pragma once

#include <functional>
#include <vector>

#include "auto/kept.hpp"
#include "auto/long_run.hpp"

namespace steadyrun::detail {

struct MeanError {
  double standard_error = 0;  ///< Normalised.
  double dof = 0;             ///< Of the standard error.
  double effective = 0;  ///< The variance over the squared standard error, at most the kept count.
  /// The effective size of the slow motion alone, which fast noise on top does not raise. It counts
  /// no further than `tuning::error::slow_powers` for each run.
  double independent = 0;
  double independent_in_longest = 0;  ///< The same, in the longest run alone.
  double disagreement = 0;  ///< A score for the scatter of the runs' means over their noise.
  double alarming_disagreement = 0;  ///< Above this, the error comes from those means alone.
  LongRunVariance within;            ///< From the runs' own fluctuations, without their means.
};

/// The kept samples are not all equal.
MeanError measure_error(const Kept& kept);

/// Takes a fitted term out of a run's `KeptPart::deviations`.
using Removal = std::function<void(std::vector<double>&)>;

/// `MeanError::within` again, once one slow term, such as a line, is gone from each run.
LongRunVariance residual_variance(const Kept& kept, const Removal& remove);

}  // namespace steadyrun::detail
