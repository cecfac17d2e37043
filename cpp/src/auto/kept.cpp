#include "auto/kept.hpp"

#include <algorithm>

#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

void add_in_pairs(std::vector<double>& sums) {
  sums.resize(sums.size() + sums.size() % 2);
  for (std::size_t i = 0; i < sums.size() / 2; ++i) {
    sums[i] = sums[2 * i] + sums[2 * i + 1];
  }
  sums.resize(sums.size() / 2);
}

/// At least one sample lies in or after block `first`.
KeptPart part_of(const NormalisedBlocks& run, std::size_t first, std::size_t block_length) {
  const std::size_t blocks = run.means.size() - first;
  const double* means = run.means.data() + first;
  const double* squares = run.squares.data() + first;
  const double length = real(run.block_length);
  const double tail = real(run.tail_length);

  KeptPart out;
  out.first = first;
  out.count = run.samples - first * run.block_length;
  // Summing about a value of the part leaves the mean of a constant exact.
  const double pivot = blocks > 0 ? means[blocks - 1] : run.tail_mean;
  const double excess = sum_over(0, blocks, [&](std::size_t j) { return means[j] - pivot; });
  out.mean = pivot + (excess * length + (run.tail_mean - pivot) * tail) / real(out.count);

  const double mean = out.mean;  // a copy, which no store can change
  const double tail_deviation = run.tail_mean - mean;
  out.squares =
      sum_over(0, blocks,
               [&](std::size_t j) { return squares[j] + square(means[j] - mean) * length; }) +
      run.tail_squares + tail * square(tail_deviation);

  std::vector<double>& deviations = out.deviations;
  deviations.reserve(blocks + 1);
  deviations.assign(means, means + blocks);
  for (double& deviation : deviations) {
    deviation = (deviation - mean) * length;
  }
  if (run.tail_length > 0) {
    deviations.push_back(tail_deviation * tail);
  }
  for (std::size_t merged = run.block_length; merged < block_length; merged *= 2) {
    add_in_pairs(deviations);
  }
  return out;
}

void pool_moments(Kept& kept) {
  const double pivot = kept.parts[0].mean;
  double excess = 0;
  double within = 0;
  for (const KeptPart& part : kept.parts) {
    kept.count += part.count;
    kept.longest = std::max(kept.longest, part.count);
    excess += real(part.count) * (part.mean - pivot);
    within += part.squares;
  }
  kept.mean = pivot + excess / real(kept.count);
  kept.between.count = real(kept.parts.size() - 1);
  double farthest = 0;
  for (const KeptPart& part : kept.parts) {
    const double scatter = real(part.count) * square(part.mean - kept.mean);
    kept.between.sum += scatter;
    if (scatter > farthest) {
      farthest = scatter;
      kept.farthest_run = part.run;
    }
  }
  kept.variance = kept.count < 2 ? 0 : (within + kept.between.sum) / real(kept.count - 1);
}

}  // namespace

Kept keep_after(const std::vector<NormalisedBlocks>& runs, std::size_t cut) {
  Kept kept;
  for (const NormalisedBlocks& run : runs) {
    kept.block_length = std::max(kept.block_length, run.block_length);
  }
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (runs[i].samples > cut) {
      kept.parts.push_back(part_of(runs[i], cut / runs[i].block_length, kept.block_length));
      kept.parts.back().run = i;
    }
  }
  pool_moments(kept);
  return kept;
}

}  // namespace steadyrun::detail
