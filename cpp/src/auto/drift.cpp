#include "auto/drift.hpp"

#include <algorithm>
#include <cmath>

#include "auto/scores.hpp"
#include "auto/sums.hpp"

namespace steadyrun::detail {

Trend trend_of(const NormalisedBlocks& run, std::size_t first) {
  const int blocks = static_cast<int>(run.means.size() - first);
  const double* means = run.means.data() + first;
  const double middle = (blocks - 1) / 2.0;
  const double length = real(run.block_length);
  const double moment = sum_over(0, run.means.size() - first, [&](std::size_t j) {
    return (static_cast<int>(j) - middle) * means[j];
  });
  return {moment * length * length, blocks * (square(blocks) - 1) / 12 * length * square(length)};
}

Drift measure_drift(const std::vector<NormalisedBlocks>& runs, const Kept& kept,
                    const TrendNoise& noise) {
  Trend common;
  Trend uncut;
  Squares separate;
  for (const KeptPart& part : kept.parts) {
    const Trend own = trend_of(runs[part.run], part.first);
    common += own;
    uncut += part.first == 0 ? own : trend_of(runs[part.run], 0);
    separate = {separate.sum + own.power(), separate.count + 1};
  }
  Drift drift;
  drift.kept = std::copysign(std::sqrt(common.power() / noise.variance), common.moment);
  drift.uncut = std::copysign(std::sqrt(uncut.power() / noise.variance), uncut.moment);
  drift.surviving_share = uncut.slope() == 0 ? 0 : common.slope() / uncut.slope();
  drift.score = std::max(excess_score(common.power(), 1, noise.variance, noise.powers),
                         excess_score(separate.mean(), separate.count, noise.variance, noise.dof));
  return drift;
}

}  // namespace steadyrun::detail
