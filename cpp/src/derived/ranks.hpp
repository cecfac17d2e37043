// The order statistics of one of a plan's quantiles, after any cut.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "derived/digest.hpp"
#include "derived/pooled_blocks.hpp"

namespace steadyrun::detail {

/// Where the rows can be read again the answers are exact: one pass sorts just the values near the
/// wanted rank. Otherwise they come from the blocks' digests.
class Ranks {
 public:
  /// `quantile` is a position in `Plan::quantiles`.
  Ranks(const PooledBlocks& blocks, std::size_t quantile);

  /// The least value at or below which a share `p` of the weight lies. `shares` are those of
  /// `PooledBlocks::weight_shares` for the cut.
  [[nodiscard]] double value_at(double p, const std::vector<double>& shares);

  /// For each block. The value is the one that `value_at` gave last.
  [[nodiscard]] std::vector<Knot> shares_at(double value) const;

 private:
  /// Empty if the answer is outside the window.
  [[nodiscard]] std::optional<double> select(double p, const std::vector<double>& shares) const;

  const PooledBlocks& blocks_;
  std::size_t term_;
  std::vector<Digest> window_;
  std::vector<const Digest*> digests_;
};

}  // namespace steadyrun::detail
