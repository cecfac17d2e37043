#include "auto/checks/shift.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "auto/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

struct Step {
  double power = 0;  ///< The sum of squares that it explains, times the block length.
  double size = 0;   ///< Times the block length.
};

/// Deviations add up to 0, so the sum of the last `later` of them is all that a step needs.
Step step_of(double later_sum, double later, double blocks) {
  const double size = later_sum * blocks / (later * (blocks - later));
  return {size * later_sum, size};
}

double sum_of(const std::vector<double>& values, std::size_t first, std::size_t last) {
  return sum_over(first, last, [&](std::size_t j) { return values[j]; });
}

Step step_at(const std::vector<double>& deviations, std::size_t split) {
  const std::size_t blocks = deviations.size();
  return split >= blocks
             ? Step{}
             : step_of(sum_of(deviations, split, blocks), real(blocks - split), real(blocks));
}

/// Whether the mean of `width` successive blocks strays over `size` from that of all before
/// `split`.
bool has_excursion(const std::vector<double>& deviations, std::size_t split, std::size_t width,
                   double size) {
  split = std::min(split, deviations.size());
  const double level = sum_of(deviations, 0, split) / real(split);
  const double bound = size * real(width);
  double window = 0;
  for (std::size_t j = 0; j < split && std::abs(window) <= bound; ++j) {
    window += (deviations[j] - level) - (j < width ? 0 : deviations[j - width] - level);
  }
  return std::abs(window) > bound;
}

}  // namespace

Shift find_shift(const Kept& kept, std::size_t cut, const MeanError& error, const Drift& drift) {
  using namespace tuning::shift;
  const std::size_t cut_blocks = cut / kept.block_length;
  Shift shift;
  Step best;
  std::size_t split = 0;
  std::size_t width = 0;
  for (const KeptPart& part : kept.parts) {
    const std::size_t blocks = part.deviations.size();
    if (blocks < fewest_blocks) {
      continue;
    }
    const std::size_t widest = std::min((blocks + cut_blocks) / 2, blocks - fewest_blocks_a_side);
    const double all = real(blocks);
    double later_sum = sum_of(part.deviations, blocks - fewest_blocks_a_side + 1, blocks);
    for (std::size_t later = fewest_blocks_a_side; later <= widest; ++later) {
      later_sum += part.deviations[blocks - later];
      const double time = block_times[later];
      if (square(later_sum) * all > best.power * (time * (all - time))) {  // spares the division
        best = step_of(later_sum, time, all);
        split = blocks - later;
        width = later;
        shift.run = part.run;
      }
    }
  }
  if (split == 0) {
    return {};
  }
  const double length = real(kept.block_length);
  shift.at = cut + split * kept.block_length;
  shift.size = best.size / length;
  double all_steps = 0;
  double mean_size = 0;
  for (const KeptPart& part : kept.parts) {
    const Step own = step_at(part.deviations, split);
    all_steps += own.power / length;
    mean_size += own.size / real(kept.parts.size());
  }
  const auto has_precedent = [&](const KeptPart& part) {
    // The last block may be nearly empty, or cut off in mid-cycle, as no earlier one is.
    const double size = std::abs(best.size) - 2 * std::abs(part.deviations.back()) / real(width);
    const std::size_t blocks = part.deviations.size();
    // Runs that do not share the step are a precedent over their whole length.
    if (part.run != shift.run && blocks > split && 2 * std::abs(mean_size) < std::abs(best.size)) {
      const double as_step = real(blocks) / real(std::max(blocks, width + 1) - width);
      return has_excursion(part.deviations, blocks, width, size / (times_other_runs * as_step));
    }
    return has_excursion(part.deviations, split, width, size / times_widest) ||
           has_excursion(part.deviations, split, width - 1, size / times_widest);
  };
  if (all_steps < drift.power || std::any_of(kept.parts.begin(), kept.parts.end(), has_precedent)) {
    return shift;
  }
  // A clear step passes for slow noise, and raises the variance that it is judged by.
  LongRunVariance noise = error.within;
  if (best.power / length > worth_removing * noise.value ||
      error.independent_in_longest < tuning::verdict::fewest_effective) {
    noise = residual_variance(kept, [&](std::vector<double>& deviations) {
      const double size = step_at(deviations, split).size;
      const double earlier_share = real(split) / real(deviations.size());
      for (std::size_t j = 0; j < deviations.size(); ++j) {
        deviations[j] -= size * (j < split ? earlier_share - 1 : earlier_share);
      }
    });
  }
  if (drift.score > alarming_score(error.effective) &&
      all_steps - drift.power < clearly_better * noise.value) {
    return shift;
  }
  shift.score = excess_score(best.power / length, 1, noise.value, noise.dof);
  return shift;
}

}  // namespace steadyrun::detail
