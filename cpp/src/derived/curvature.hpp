// What the linearisation leaves out, found by evaluating the quantity over the region that its
// statistics may lie in. The extremes there are the interval: for a ratio, that of Fieller.
#pragma once

#include <vector>

#include "auto/interval.hpp"
#include "derived/linearise.hpp"

namespace steadyrun::detail {

class Curvature {
 public:
  explicit Curvature(const Tangent& tangent);

  /// Whether the statistics' influences cancel to within rounding, as in mean(2 * x) / mean(x).
  [[nodiscard]] bool cancels() const { return cancels_; }

  struct Probed {
    Reach reach;           ///< Infinite on a side where the quantity is not defined.
    double departure = 0;  ///< The most by which it leaves the tangent, over the linear reach.
  };

  /// The linearised value has this standard error, which may be 0. The region reaches `errors`
  /// standard errors below and above it.
  [[nodiscard]] Probed probe(double standard_error, const Reach& errors) const;

 private:
  using Direction = std::vector<Wide>;  ///< A change in each statistic.

  const Tangent& tangent_;
  bool cancels_ = false;
  /// How the statistics move, on average, as the linearised value rises by 1.
  Direction along_;
  /// For each statistic: how all move as it rises by a standard error, with that value held.
  std::vector<Direction> across_;
};

}  // namespace steadyrun::detail
