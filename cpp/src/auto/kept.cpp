#include "auto/kept.hpp"

#include <algorithm>

#include "auto/sums.hpp"
#include "auto/tuning.hpp"

namespace steadyrun::detail {
namespace {

/// Halves the cells with weights (1, 3, 3, 1) / 4 and mirrored ends. That keeps their sum, only
/// scales each low cosine, and stops a fast oscillation from posing as a slow one.
void halve(std::vector<double>& cells) {
  if (cells.size() % 2 == 1) {
    cells.push_back(0);
  }
  const std::size_t size = cells.size() / 2;
  cells.push_back(cells.back());
  double before = cells[0];
  for (std::size_t i = 0; i < size; ++i) {
    const double second = cells[2 * i + 1];
    cells[i] = (before + cells[2 * i + 2]) / 4 + (cells[2 * i] + second) * 0.75;
    before = second;
  }
  cells.resize(size);
}

/// At least one sample lies in or after block `first`.
KeptPart part_of(const NormalisedBlocks& run, std::size_t first) {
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

  std::vector<double> cells;  // sums of deviations
  cells.reserve(blocks + 3);
  cells.assign(means, means + blocks);
  for (double& cell : cells) {
    cell = (cell - out.mean) * length;
  }
  const double tail_deviation = run.tail_mean - out.mean;
  out.squares =
      sum_over(0, blocks,
               [&](std::size_t j) { return squares[j] + square(means[j] - out.mean) * length; }) +
      run.tail_squares + tail * square(tail_deviation);
  if (run.tail_length > 0) {
    cells.push_back(tail_deviation * tail);
  }

  for (; cells.size() > tuning::spectrum::most_cells; out.blocks_per_cell *= 2) {
    halve(cells);
  }
  out.cell_length = out.blocks_per_cell * length;
  out.cells = cells;  // a copy, which leaves the spare capacity behind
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
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (runs[i].samples > cut) {
      kept.parts.push_back(part_of(runs[i], cut / runs[i].block_length));
      kept.parts.back().run = i;
    }
  }
  pool_moments(kept);
  return kept;
}

}  // namespace steadyrun::detail
