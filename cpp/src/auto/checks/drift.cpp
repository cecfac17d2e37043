#include "auto/checks/drift.hpp"

#include <algorithm>
#include <cmath>

#include "auto/scores.hpp"
#include "auto/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

void remove_line(std::vector<double>& deviations) {
  const double blocks = real(deviations.size());
  const auto time = [&](std::size_t j) { return block_times[j] - (blocks - 1) / 2; };
  const double slope =
      sum_over(0, deviations.size(), [&](std::size_t j) { return time(j) * deviations[j]; }) /
      (blocks * (square(blocks) - 1) / 12);
  for (std::size_t j = 0; j < deviations.size(); ++j) {
    deviations[j] -= slope * time(j);
  }
}

}  // namespace

Trend trend_of(const NormalisedBlocks& run, std::size_t first) {
  const int blocks = static_cast<int>(run.means.size() - first);
  const double* means = run.means.data() + first;
  const double middle = (blocks - 1) / 2.0;
  const double length = real(run.block_length);
  const double moment = sum_over(0, run.means.size() - first, [&](std::size_t j) {
    return (block_times[j] - middle) * means[j];
  });
  return {moment * length * length, blocks * (square(blocks) - 1) / 12 * length * square(length)};
}

Drift measure_drift(const std::vector<NormalisedBlocks>& runs, const Kept& kept,
                    const MeanError& error) {
  Trend common;
  Trend uncut;
  Squares separate;
  for (const KeptPart& part : kept.parts) {
    const Trend own = trend_of(runs[part.run], part.first);
    common += own;
    uncut += part.first == 0 ? own : trend_of(runs[part.run], 0);
    separate = {separate.sum + own.power(), separate.count + 1};
  }
  // A trend raises the variance that it is judged by, which matters once it is the larger.
  const bool stands_out = std::max({common.power(), uncut.power(), separate.mean()}) >
                          tuning::drift::worth_removing * error.within.value;
  const LongRunVariance noise = stands_out ? residual_variance(kept, remove_line) : error.within;
  Drift drift;
  drift.power = separate.sum;
  drift.kept = std::copysign(std::sqrt(common.power() / noise.value), common.moment);
  drift.uncut = std::copysign(std::sqrt(uncut.power() / noise.value), uncut.moment);
  drift.surviving_share = uncut.slope() == 0 ? 0 : common.slope() / uncut.slope();
  drift.score = std::max(excess_score(common.power(), 1, noise.value, noise.dof),
                         excess_score(separate.mean(), separate.count, noise.value, noise.dof));
  return drift;
}

}  // namespace steadyrun::detail
