#include "derived/pooled_blocks.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// Only a warm-up or a spike comes near the clamps.
Block block_in_units(const BlockMoments& moments, std::int64_t unit) {
  const double mean = std::clamp(moments.mean.in_units(unit), -0x1p1020, 0x1p1020);
  const double squares = moments.squares.in_units(2 * unit);
  if (moments.squares.is_zero() || in_safe_range(squares)) {
    return {mean, 0, squares, 0};
  }
  const std::int64_t root = moments.squares.magnitude() / 2;
  return {mean, 0, moments.squares.in_units(2 * root),
          static_cast<int>(std::clamp<std::int64_t>(root - unit, -1100, 1020))};
}

}  // namespace

PooledBlocks::PooledBlocks(const Plan& plan, const std::vector<QuantityRun>& runs)
    : plan_(plan), runs_(runs) {
  for (std::size_t run = 0; run < runs.size(); ++run) {
    const QuantitySummary& summary = *runs[run].summary;
    std::size_t row = 0;
    for (const QuantityBlock& block : summary.blocks()) {
      blocks_.push_back({&block, run, row});
      row += summary.block_length();
    }
    if (std::optional<QuantityBlock> tail = summary.tail()) {
      blocks_.push_back({&tails_.emplace_back(std::move(*tail)), run, row});
    }
    middle_ = std::max(middle_, summary.blocks().size() / 2 * summary.block_length());
  }
}

JointBlock PooledBlocks::merged_after(std::size_t cut) const {
  JointBlock total;
  // From the end, so that the anchors are late values.
  for (auto placed = blocks_.rbegin(); placed != blocks_.rend(); ++placed) {
    if (placed->first_row >= cut && total.rows() == 0) {
      total = placed->joint();
    } else if (placed->first_row >= cut) {
      total.merge(plan_, placed->joint());
    }
  }
  return total;
}

std::vector<double> PooledBlocks::weight_shares(const JointBlock& total, std::size_t cut) const {
  const Wide all = total.mean(plan_, 0) * real(total.rows());
  std::vector<double> shares;
  shares.reserve(blocks_.size());
  for (const PlacedBlock& placed : blocks_) {
    const Wide own = placed.joint().mean(plan_, 0) * real(placed.joint().rows());
    shares.push_back(placed.first_row >= cut ? (own / all).in_units() : 0);
  }
  return shares;
}

std::int64_t PooledBlocks::unit_for(const DerivedSeries& series) const {
  Wide largest;
  for (std::size_t b = 0; b < series.size(); ++b) {
    if (blocks_[b].first_row >= middle_) {
      largest = std::max({largest, series[b].mean * series[b].mean, series[b].squares});
    }
  }
  const std::int64_t size = largest.is_zero() ? 0 : largest.magnitude() / 2;
  return size < -1000 || size > 1018 ? size : 0;
}

bool PooledBlocks::needs_rescaling(const DerivedSeries& series) const {
  return unit_for(series) != 0;
}

Assessment PooledBlocks::assess(const DerivedSeries& series, const Config& config,
                                const Guidance* guidance) const {
  const std::int64_t unit = unit_for(series);
  std::vector<Run> runs;
  runs.reserve(runs_.size());
  std::size_t next = 0;
  for (const QuantityRun& run : runs_) {
    std::vector<Block> blocks;
    blocks.reserve(run.summary->blocks().size() + 1);
    for (; next < series.size() && blocks_[next].run == runs.size(); ++next) {
      blocks.push_back(block_in_units(series[next], unit));
    }
    runs.push_back({BlockSeries::of_blocks(std::move(blocks), run.summary->rows()), run.samples,
                    run.skipped, run.landmarks});
  }
  return detail::assess(runs, config, guidance);
}

}  // namespace steadyrun::detail
