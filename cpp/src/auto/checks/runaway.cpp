#include "auto/checks/runaway.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "auto/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// Calls `use(run, first, last)` with the kept blocks that set each run's record.
template <class Use>
void each_record(const std::vector<NormalisedBlocks>& runs, const Kept& kept, const Use& use) {
  using namespace tuning::runaway;
  for (const KeptPart& part : kept.parts) {
    const NormalisedBlocks& run = runs[part.run];
    const std::size_t blocks = run.means.size() - part.first;
    if (blocks >= fewest_blocks) {
      use(part, run, run.means.size() - blocks / last_parts);
    }
  }
}

}  // namespace

Runaway find_runaway(const std::vector<NormalisedBlocks>& runs, const Kept& kept) {
  using namespace tuning::runaway;
  double blocks = 0;
  double level = 0;
  each_record(runs, kept, [&](const KeptPart& part, const NormalisedBlocks& run, std::size_t end) {
    level += sum_over(part.first, end, [&](std::size_t j) { return run.means[j]; });
    blocks += real(end - part.first);
  });
  if (blocks == 0) {
    return {};
  }
  level /= blocks;
  const auto distance = [&](const NormalisedBlocks& run, std::size_t j) {
    return square(run.means[j] - level) + run.squares[j] * (1 / real(run.block_length));
  };
  double usual = 0;
  double record = 0;
  each_record(runs, kept, [&](const KeptPart& part, const NormalisedBlocks& run, std::size_t end) {
    const auto own = [&](std::size_t j) { return distance(run, j); };
    usual += sum_over(part.first, end, own);
    record = std::max(record, max_over(part.first, end, own));
  });
  if (usual == 0) {
    return {};  // it has only just begun to move
  }
  usual /= blocks;
  // In long blocks the mean squared distance hardly varies, and only its excess tells.
  const double excess =
      std::max({record - usual, least_excess * usual, std::numeric_limits<double>::min()});

  Runaway worst;
  each_record(runs, kept, [&](const KeptPart& part, const NormalisedBlocks& run, std::size_t end) {
    const std::size_t whole = run.means.size();
    const double tail = real(run.tail_length);
    double peak = (run.tail_squares + tail * (square(run.tail_mean - level) - usual)) /
                  real(run.block_length);
    for (std::size_t j = whole - last_blocks; j < whole; ++j) {
      peak = std::max(peak, distance(run, j) - usual);
    }
    if (const double reach = std::sqrt(std::max(peak, 0.0) / excess); reach > worst.reach) {
      while (end < whole && distance(run, end) <= usual + excess) {
        ++end;
      }
      // An earlier record that it came back from is not where it left.
      for (std::size_t j = end, quiet = 0; j < whole; ++j) {
        quiet = distance(run, j) <= usual + excess ? quiet + 1 : 0;
        end = quiet > last_blocks ? j + 1 : end;
      }
      worst = {reach, part.run, end * run.block_length};
    }
  });
  return worst;
}

}  // namespace steadyrun::detail
