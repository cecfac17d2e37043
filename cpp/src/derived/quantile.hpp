// A quantile's interval, by inverting that of the share of samples above it (Woodruff 1952).
#pragma once

#include <cstddef>
#include <vector>

#include "derived/pooled_blocks.hpp"
#include "derived/ranks.hpp"

namespace steadyrun::detail {

/// The rows after a cut.
struct KeptRows {
  KeptRows(const PooledBlocks& blocks, const Cut& cut);

  Cut cut;
  JointBlock total;
  std::vector<double> shares;  ///< Of the weight, by block. Empty if there is no weight.
};

struct QuantileFit {
  double value = 0;
  Interval ci;  ///< Infinite on a side where it would reach past the samples.
  /// The value's change for each unit of `exceedance`.
  Wide slope;
  /// The step by which the value may be off, if many samples share it. Else 0.
  Wide jump;
  /// Whether a sample is above the value, less the share that are.
  DerivedSeries exceedance;
  Assessment assessment;  ///< Of that series.
  double in_tail = 0;     ///< Independent samples on the thinner side. Infinite for a constant.
  bool is_discrete = false;
};

/// `samples` is the shape of the ranked term, and `config` has no tolerances.
QuantileFit fit_quantile(const PooledBlocks& blocks, Ranks& ranks, double p, const KeptRows& kept,
                         const Shape& samples, const Config& config);

/// Just `QuantileFit::exceedance`, for finding a cut.
DerivedSeries exceedance_of(const PooledBlocks& blocks, Ranks& ranks, double p,
                            const KeptRows& kept);

}  // namespace steadyrun::detail
