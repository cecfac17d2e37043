// The delta method: near the estimated statistics, a quantity errs as the mean of one series does.
#pragma once

#include <cstddef>
#include <vector>

#include "derived/pooled_blocks.hpp"
#include "derived/quantile.hpp"

namespace steadyrun::detail {

/// A quantity at the values that its statistics have after a cut.
struct Tangent {
  /// The kept rows have some weight. There is a fit for each of the plan's quantiles.
  Tangent(const PooledBlocks& blocks, const KeptRows& kept, const std::vector<QuantileFit>& fits);

  /// The series whose mean errs as the sum of `factors` times the statistics does.
  [[nodiscard]] DerivedSeries influence(const std::vector<Wide>& factors) const;

  /// How far the quantity may be off because its quantiles move in steps. Unlike the errors of
  /// their shares, these do not cancel between quantiles that are correlated.
  [[nodiscard]] double jumps() const;

  const PooledBlocks& blocks;
  const KeptRows& kept;
  const std::vector<QuantileFit>& fits;
  std::vector<Wide> statistics;
  Wide value;
  std::vector<Wide> slopes;  ///< By statistic. 0 for one that does not vary.

 private:
  [[nodiscard]] DerivedSeries influence_of_moments(const std::vector<Wide>& factors) const;
};

/// The plan's formula or function at any values of the statistics.
Wide value_at(const Plan& plan, const std::vector<Wide>& statistics);

/// Those of w (x - origin) in a block, where x is a term.
BlockMoments weighted_term(const Plan& plan, const JointBlock& block, std::size_t term,
                           const Wide& origin);

/// A term as it is, but for an offset. Under weights, each block has its weighted mean and spread.
DerivedSeries term_series(const PooledBlocks& blocks, std::size_t term);

}  // namespace steadyrun::detail
