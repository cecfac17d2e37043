// The blocks of all the runs of a quantity in one list, and series that are formed from them.
#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "auto/assess.hpp"
#include "derived/quantity_run.hpp"
#include "derived/wide.hpp"

namespace steadyrun::detail {

/// A series' mean and centred sum of squares in one block.
struct BlockMoments {
  Wide mean;
  Wide squares;
};

/// One entry for each pooled block.
using DerivedSeries = std::vector<BlockMoments>;

struct PlacedBlock {
  const QuantityBlock* block;
  std::size_t run;
  std::size_t first_row;

  [[nodiscard]] const JointBlock& joint() const { return block->joint; }
};

class PooledBlocks {
 public:
  /// The runs have no fault, and outlive it.
  PooledBlocks(const Plan& plan, const std::vector<QuantityRun>& runs);
  PooledBlocks(const PooledBlocks&) = delete;
  PooledBlocks& operator=(const PooledBlocks&) = delete;
  ~PooledBlocks() = default;

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const std::vector<QuantityRun>& runs() const { return runs_; }
  /// Run after run, each with its tail.
  [[nodiscard]] const std::vector<PlacedBlock>& all() const { return blocks_; }
  /// The latest row at which a cut can fall.
  [[nodiscard]] std::size_t middle() const { return middle_; }

  /// Every block from row `cut` of its run on, merged. There must be one.
  [[nodiscard]] JointBlock merged_after(std::size_t cut) const;
  /// Each block's share of the weight in `total`, or 0 before the cut.
  [[nodiscard]] std::vector<double> weight_shares(const JointBlock& total, std::size_t cut) const;

  /// The default method on a series. If its size is beyond the range of double, so that it has to
  /// be rescaled, only the cut and the verdict mean anything.
  [[nodiscard]] Assessment assess(const DerivedSeries& series, const Config& config,
                                  const Guidance* guidance = nullptr) const;
  [[nodiscard]] bool needs_rescaling(const DerivedSeries& series) const;
  /// The binary exponent of the unit that `assess` takes for a series: 0 unless it is rescaled.
  [[nodiscard]] std::int64_t unit_for(const DerivedSeries& series) const;

 private:
  const Plan& plan_;
  const std::vector<QuantityRun>& runs_;
  std::deque<QuantityBlock> tails_;
  std::vector<PlacedBlock> blocks_;
  std::size_t middle_ = 0;
};

}  // namespace steadyrun::detail
