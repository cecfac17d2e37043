#include "auto/checks/arrival.hpp"

#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "auto/checks/standstill.hpp"
#include "auto/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// The variance within a block, and the squared step from it to the next.
double motion_of(const NormalisedBlocks& run, std::size_t block) {
  const double next = run.means[std::min(block + 1, run.means.size() - 1)];
  return run.squares[block] * (1 / real(run.block_length)) + square(next - run.means[block]);
}

double mean_motion(const NormalisedBlocks& run, std::size_t first, std::size_t last) {
  return sum_over(first, last, [&](std::size_t j) { return motion_of(run, j); }) /
         real(last - first);
}

/// The way to a standstill, in at most `BlockSeries::prelude_blocks` equal cells: so it looks the
/// same however long the run goes on afterwards.
struct Approach {
  std::vector<double> motions;  ///< As in `motion_of`.
  std::size_t moving = 0;       ///< Cells that hold a move.
  std::size_t idle = 0;         ///< Cells before the first of those.
  std::size_t unbroken = 0;     ///< Moving cells from there to the first pause.
  bool rises = false;
  bool falls = false;
};

/// Of the blocks before `end`. Motion up to `tremble` is no move.
Approach approach_of(const NormalisedBlocks& run, std::size_t end, double tremble) {
  std::size_t width = 1;
  while (end > width * BlockSeries::prelude_blocks) {
    width *= 2;
  }
  const auto block = [&](std::size_t j) { return std::min(j, run.means.size() - 1); };
  const auto mean_from = [&](std::size_t first) {
    const double pivot = run.means[block(first)];
    const auto excess = [&](std::size_t j) { return run.means[block(j)] - pivot; };
    return pivot + sum_over(first, first + width, excess) / real(width);
  };
  Approach approach;
  for (std::size_t first = 0; first < end; first += width) {
    const double mean = mean_from(first);
    const double step = mean_from(first + width) - mean;
    double variance = 0;
    bool moves = false;
    for (std::size_t j = first; j < first + width; ++j) {
      variance += run.squares[block(j)] / real(run.block_length);
      variance += square(run.means[block(j)] - mean);
      moves = moves || motion_of(run, block(j)) > tremble;
    }
    approach.motions.push_back(variance / real(width) + square(step));
    approach.moving += moves ? 1 : 0;
    approach.unbroken += moves && approach.idle + approach.unbroken == first / width ? 1 : 0;
    approach.idle += approach.moving == 0 ? 1 : 0;
    approach.rises = approach.rises || step > 0;
    approach.falls = approach.falls || step < 0;
  }
  return approach;
}

/// A median before and a mean after, so that no chance lull or burst passes for a fade.
double fade_of(std::vector<double> motions) {
  using namespace tuning::arrival;
  const std::size_t cells = motions.size();
  if (cells < fewest_cells) {
    return 0;
  }
  const std::size_t last = (cells + last_parts - 1) / last_parts + 1;  // the very last may be short
  const double after =
      sum_over(cells - last, cells, [&](std::size_t j) { return motions[j]; }) / real(last);
  const auto at = [&](std::size_t j) { return motions.begin() + static_cast<std::ptrdiff_t>(j); };
  std::nth_element(at(cells / 4), at(cells / 2), at(3 * cells / 4));
  return motions[cells / 2] / std::max(after, std::numeric_limits<double>::min());
}

Ending ending_at(const NormalisedBlocks& run, std::size_t end, double tremble) {
  using namespace tuning::arrival;
  const Approach approach = approach_of(run, end, tremble);
  const std::size_t cells = approach.motions.size();
  const bool straight = approach.rises != approach.falls;
  Ending ending;
  ending.since = end * run.block_length;
  ending.trembles = tremble > 0;
  ending.fade = fade_of(approach.motions);
  ending.needed_fade = approach.idle + approach.unbroken < cells ? least_rounded_fade : least_fade;
  const bool fades =
      ending.fade >= ending.needed_fade && 2 * approach.unbroken >= cells - approach.idle;
  if (end == 0 ||
      (straight && approach.moving == approach.unbroken && approach.moving < fewest_moves)) {
    ending.arrival = Arrival::idle;
  } else if (fades || (straight && approach.moving >= fewest_moves &&
                       2 * approach.moving >= cells - approach.idle)) {
    ending.arrival = Arrival::settled;
  } else {
    const bool busy = approach.moving >= fewest_cells && 2 * approach.moving > cells;
    ending.arrival = busy ? Arrival::frozen : Arrival::events;
  }
  return ending;
}

/// A sampler whose steps have collapsed never quite stands still.
std::optional<Ending> collapse_of(const NormalisedBlocks& run) {
  using namespace tuning::arrival;
  const std::size_t blocks = run.means.size();
  if (blocks < 2 * trembling_blocks) {
    return std::nullopt;
  }
  const double tremble = times_tremble * mean_motion(run, blocks - trembling_blocks, blocks);
  const double per_sample = 1 / real(run.block_length);
  const double all_motion = sum_over(0, blocks - 1, [&](std::size_t j) {
    return run.squares[j] * per_sample + square(run.means[j + 1] - run.means[j]);
  });
  if (all_motion <= abrupt_drop * tremble) {
    return std::nullopt;  // as in nearly every run, so the search is spared
  }
  std::size_t end = blocks;
  while (end > 0 && motion_of(run, end - 1) <= tremble) {
    --end;
  }
  if (tremble == 0 || end < fewest_cells) {
    return std::nullopt;
  }
  for (std::size_t j = 0, lull = 0; j < end; ++j) {
    lull = motion_of(run, j) <= tremble ? lull + 1 : 0;
    if (tuning::standstill::times_longest * real(lull) > real(blocks - end)) {
      return std::nullopt;  // it has been as quiet before
    }
  }
  const Ending ending = ending_at(run, end, tremble);
  const bool abrupt = mean_motion(run, end - end / last_parts, end) > abrupt_drop * tremble;
  return abrupt && ending.arrival == Arrival::frozen ? std::optional(ending) : std::nullopt;
}

}  // namespace

Ending ending_of(const BlockSeries& run, const NormalisedBlocks& blocks) {
  const std::size_t end = final_standstill(blocks);
  if (blocks.samples - end * blocks.block_length < 2 * blocks.block_length) {
    return collapse_of(blocks).value_or(Ending{});
  }
  // In units of its own, since another run may dwarf this one.
  const std::optional<BlockSeries> prelude = run.prelude();
  const BlockSeries& finest = prelude ? *prelude : run;
  const NormalisedBlocks own = normalise(finest, units_of({&finest}));
  Ending ending = ending_at(own, final_standstill(own), 0);
  // Only the first checkpoints lack a prelude. A run that starts at its level has no warm-up.
  const bool starts_there = run.blocks().front().anchor == run.blocks().back().anchor;
  if (ending.arrival == Arrival::idle && ending.since > 0 && starts_there) {
    ending.arrival = Arrival::events;
  }
  return ending;
}

}  // namespace steadyrun::detail
