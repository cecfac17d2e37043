#include "auto/error.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "auto/spectrum.hpp"
#include "auto/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// Even where deviations cancel exactly, as in a cycle, one sample more or less moves the mean.
double least_power(const Kept& kept) { return kept.variance / real(kept.count); }

LongRunVariance fit(Spectrum spectrum, const Kept& kept) {
  double powers = 0;
  for (Squares& band : spectrum) {
    band.sum = std::max(band.sum, band.count * least_power(kept));
    powers += band.count;
  }
  if (powers == 0) {
    return {least_power(kept), 0};
  }
  LongRunVariance found = long_run_variance(spectrum, real(kept.count) / real(kept.block_length));
  found.value = std::max(found.value, least_power(kept));
  return found;
}

/// The effective size is the sum of all powers over V. This takes the lowest, and caps a peak, so
/// that an oscillation cannot hide a slower wander.
double slow_effective_size(const Spectrum& spectrum, const Kept& kept, double long_run) {
  double room = tuning::error::slow_powers * real(kept.count) / real(kept.longest);
  double size = 1;
  double powers = 1;
  for (const Squares& band : spectrum) {
    const double taken = std::min(band.count, room);
    size += taken * std::min(band.mean() / long_run, tuning::error::highest_peak * size / powers);
    powers += taken;
    room -= taken;
  }
  return size;
}

double variance_of_running_sum(const std::vector<double>& values) {
  double running = 0;
  double sum = 0;
  double squares = 0;
  for (const double value : values) {
    running += value;
    sum += running;
    squares += square(running);
  }
  return (squares - square(sum) / real(values.size())) / real(values.size());
}

}  // namespace

MeanError measure_error(const Kept& kept) {
  Spectrum spectrum{};
  for (const KeptPart& part : kept.parts) {
    add_run(spectrum, part.deviations, part.count, kept.block_length);
  }
  const double count = real(kept.count);
  MeanError error;
  error.within = fit(spectrum, kept);
  LongRunVariance long_run = error.within;
  if (const Squares& between = kept.between; between.count > 0) {
    // The runs' means are the powers of frequency zero. If the runs disagree, nothing within a run
    // tells how far off their average is.
    spectrum[0] = between;
    error.disagreement =
        excess_score(between.mean(), between.count, error.within.value, error.within.dof);
    error.alarming_disagreement = alarming_score(count * kept.variance / error.within.value);
    long_run = error.disagreement > error.alarming_disagreement
                   ? LongRunVariance{between.mean(), between.count}
                   : fit(spectrum, kept);
  }
  error.standard_error = std::sqrt(long_run.value / count);
  error.dof = long_run.dof;
  error.effective = std::min(kept.variance / square(error.standard_error), count);
  error.independent =
      std::min(slow_effective_size(spectrum, kept, long_run.value), error.effective);
  error.independent_in_longest = error.independent * real(kept.longest) / count;
  return error;
}

LongRunVariance residual_variance(const Kept& kept, const Removal& remove) {
  Spectrum spectrum{};
  double edges = 0;
  for (const KeptPart& part : kept.parts) {
    if (part.deviations.size() > 2) {
      Spectrum own{};
      std::vector<double> residuals = part.deviations;
      remove(residuals);
      edges += variance_of_running_sum(residuals);
      add_run(own, residuals, part.count, kept.block_length);
      double lost = 1;  // the term takes one power with it, from the low end
      for (std::size_t band = 0; band < band_count; ++band) {
        const double dropped = std::min(own[band].count, lost);
        lost -= dropped;
        if (own[band].count > dropped) {
          spectrum[band].sum += own[band].mean() * (own[band].count - dropped);
          spectrum[band].count += own[band].count - dropped;
        }
      }
    }
  }
  LongRunVariance found = fit(spectrum, kept);
  // A cycle has no power near zero, but where a run cuts it off it does tilt a line.
  found.value = std::max(found.value, tuning::error::edge_weight * edges / real(kept.count));
  return found;
}

}  // namespace steadyrun::detail
