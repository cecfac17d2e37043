// Straight-line trends, before and after the cut.
#pragma once

#include <cstddef>
#include <vector>

#include "auto/error.hpp"
#include "auto/kept.hpp"

namespace steadyrun::detail {

/// The sums of a least-squares line against time, in samples. Those of several runs add.
struct Trend {
  double moment = 0;   ///< The sum of (t - mean t) x.
  double inertia = 0;  ///< The sum of (t - mean t)^2.

  [[nodiscard]] double slope() const { return inertia > 0 ? moment / inertia : 0; }
  /// Without a trend, this averages the long-run variance.
  [[nodiscard]] double power() const { return slope() * moment; }

  void operator+=(const Trend& other) {
    moment += other.moment;
    inertia += other.inertia;
  }
};

/// Of the whole blocks from `first` on.
Trend trend_of(const NormalisedBlocks& run, std::size_t first);

struct Drift {
  double kept = 0;   ///< The kept slope in its standard errors: Student's t, with its sign.
  double score = 0;  ///< For that slope, or for the runs' separate slopes if that is higher.
  double uncut = 0;  ///< The slope with the warm-up left in, in its standard errors.
  /// The kept slope over the uncut one: near 1 if the cut cured nothing.
  double surviving_share = 0;
  double power = 0;  ///< The sum of squares that the runs' own lines explain.
};

Drift measure_drift(const std::vector<NormalisedBlocks>& runs, const Kept& kept,
                    const MeanError& error);

}  // namespace steadyrun::detail
