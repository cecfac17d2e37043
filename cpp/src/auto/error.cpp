#include "auto/error.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "auto/spectrum.hpp"
#include "auto/sums.hpp"
#include "auto/tuning.hpp"

namespace steadyrun::detail {
namespace {

using tuning::spectrum::most_cosines;

double dof_of(const Squares& cosines) {
  return std::max(tuning::error::dof_per_cosine * cosines.count,
                  std::min(cosines.count, tuning::error::undiscounted_cosines));
}

/// Even where deviations cancel exactly, as in a cycle, one sample more or less moves the mean.
double at_least_one_sample(double long_run_variance, const Kept& kept) {
  return std::max(long_run_variance, kept.variance / real(kept.count));
}

bool runs_disagree(const Squares& within, const Kept& kept) {
  const double effective =
      real(kept.count) * kept.variance / at_least_one_sample(within.mean(), kept);
  return excess_score(kept.between.mean(), kept.between.count, within.mean(), dof_of(within)) >
         alarming_score(effective);
}

// A trend lies almost wholly in the first cosine, so the others tell the noise.
TrendNoise trend_noise_of(const std::vector<Cosines>& cosines, const Kept& kept) {
  const Squares others = Spectrum(cosines, 1).lowest(most_cosines);
  TrendNoise noise;
  noise.variance = at_least_one_sample(others.mean(), kept);
  noise.powers = others.count;
  noise.dof = dof_of(others);
  return noise;
}

}  // namespace

MeanError measure_error(const Kept& kept) {
  std::vector<Cosines> cosines;
  cosines.reserve(kept.parts.size());
  for (const KeptPart& part : kept.parts) {
    cosines.push_back(cosines_of(part));
  }
  const Spectrum spectrum(cosines, 0);
  const Squares within = spectrum.lowest(most_cosines);
  const Squares& between = kept.between;
  const double count = real(kept.count);

  MeanError error;
  error.runs_disagree = runs_disagree(within, kept);
  // The runs' means are the terms of frequency zero, so they come first. If the runs disagree,
  // nothing within a run tells how far off their average is.
  const double room = error.runs_disagree ? 0 : most_cosines - between.count;
  const Squares used = between.count == 0 ? within : spectrum.lowest(room);
  const double long_run = (between.sum + used.sum) / (between.count + used.count);
  error.standard_error = std::sqrt(at_least_one_sample(long_run, kept) / count);
  error.dof = between.count + dof_of(used);
  error.effective = std::min(kept.variance / square(error.standard_error), count);
  // An AR(1) with this corner has g = 2 n / (pi corner).
  error.independent =
      std::min(pi / 2 * spectrum.corner() * count / real(kept.longest), error.effective);
  error.independent_in_longest = error.independent * real(kept.longest) / count;
  error.trend_noise = trend_noise_of(cosines, kept);
  return error;
}

}  // namespace steadyrun::detail
