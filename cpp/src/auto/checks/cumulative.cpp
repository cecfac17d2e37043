#include "auto/checks/cumulative.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "auto/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {

double departure_from_running_average(const NormalisedBlocks& run, std::size_t skipped) {
  using namespace tuning::cumulative;
  constexpr double unlike = std::numeric_limits<double>::infinity();
  const std::size_t blocks = run.means.size();
  const double start = real(skipped) / real(run.block_length) + 0.5;
  if (blocks < fewest_blocks || start > real(blocks) / most_skipped_parts) {
    return unlike;
  }
  // Second differences, which a smooth warm-up hardly has.
  const auto roughness = [&](std::size_t first, std::size_t last) {
    const auto undone = [&](std::size_t j) {
      const double time = start + block_times[j];
      return square(time * (run.means[j - 1] - 2 * run.means[j] + run.means[j + 1]));
    };
    return std::sqrt(sum_over(first, last, undone) / real(last - first));
  };
  const double late = roughness(blocks / 2, blocks - 1);
  if (late == 0) {
    return unlike;
  }
  const double middle = roughness(blocks / 4, blocks / 2) / late;
  const double early = roughness(blocks / 16, blocks / 4) / late;
  // The first samples may be rougher, in a warm-up. A solver's exponential fade makes them
  // smoother.
  const double first = roughness(1 + blocks / 64, blocks / 16) / late;
  return std::max({middle, 1 / middle, early, 1 / early, 1 / (first * first_leeway)});
}

bool never_falls(const NormalisedBlocks& run) {
  return std::is_sorted(run.means.begin(), run.means.end());
}

}  // namespace steadyrun::detail
