// A model is a curve that the spectrum follows up to some band, and a level of its own for each
// band beyond. So a smooth spectrum lends all its powers to V, and a peak ends the loan.
#include "auto/long_run.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "auto/curves.hpp"
#include "auto/tuning.hpp"
#include "kernels/kernels.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using namespace tuning::error;

/// A bandwidth this far below the best in log weight moves nothing.
constexpr double negligible = 25;

/// The log prior of a bandwidth at `powers`, which fades out below `lowest`.
double log_fade(double powers, double lowest) {
  return -std::log(1 + square(square(lowest / powers)));
}

/// What it costs, in log weight, to fit one more level to some powers.
double level_cost(double log_powers) {
  return cost_per_level + cost_per_log_power * std::max(log_powers, 0.0);
}

/// The weighted moments of log V, over models that come a bandwidth at a time.
class Average {
 public:
  [[nodiscard]] double best() const { return all_.log_scale; }

  /// `noise` is the variance of log V within each of those models.
  void add(const CurveSums& more, double noise) {
    const double top = std::max(all_.log_scale, more.log_scale);
    const double old_share = std::exp(all_.log_scale - top);
    const double new_share = std::exp(more.log_scale - top);
    noise_ = noise_ * old_share + noise * more.total * new_share;
    all_ = {top, all_.total * old_share + more.total * new_share,
            all_.sum * old_share + more.sum * new_share,
            all_.squares * old_share + more.squares * new_share};
  }

  /// The log of a chi-square on d degrees of freedom has a variance of about 2 / d.
  [[nodiscard]] LongRunVariance result(double unit) const {
    const double mean = all_.sum / all_.total;
    const double between = std::max(all_.squares / all_.total - square(mean), 0.0);
    return {unit * std::exp(mean), 2 / (noise_ / all_.total + doubt_of_curves * between)};
  }

 private:
  CurveSums all_{-std::numeric_limits<double>::infinity(), 0, 0, 0};
  double noise_ = 0;
};

/// The curves that a run of this length can tell from a random walk, with their priors.
CurveFits fits_for(const Curves& table, double blocks) {
  const auto seen = static_cast<std::size_t>(
      std::partition_point(
          table.corner.begin(), table.corner.end(),
          [&](double corner) { return corner * blocks >= tuning::curves::random_walk_corner; }) -
      table.corner.begin());
  CurveFits fits;
  fits.count = (seen + curve_lanes - 1) / curve_lanes * curve_lanes;
  // `log_fade` for each corner.
  const double factor = 1 / square(square(blocks));
  for (std::size_t i = 0; i < fits.count; ++i) {
    fits.flattened[i] = 0;
    fits.log_weight[i] = 1 + table.rarity.of[i] * factor;
  }
  kernels().estimator.logs(fits.log_weight, fits.count);
  for (std::size_t i = 0; i < seen; ++i) {
    fits.log_weight[i] = table.log_prior.of[i] - fits.log_weight[i];
  }
  std::fill(fits.log_weight + seen, fits.log_weight + fits.count,
            std::numeric_limits<double>::lowest());
  return fits;
}

}  // namespace

LongRunVariance long_run_variance(const Spectrum& spectrum, double blocks) {
  const auto holds_powers = [](const Squares& band) { return band.count > 0; };
  // Powers are taken relative to the lowest, so that log V is small and its squares keep digits.
  const double unit = std::find_if(spectrum.begin(), spectrum.end(), holds_powers)->mean();
  const Curves& table = curves();
  const EstimatorKernels& kernel = kernels().estimator;
  CurveFits fits = fits_for(table, blocks);

  // The log weight of the bands from each one on, if all have levels of their own.
  std::array<double, band_count + 1> beyond{};
  std::array<double, 2 * band_count> logs;  // of each band's level and count
  for (std::size_t band = 0; band < band_count; ++band) {
    const Squares& own = spectrum[band];
    logs[2 * band] = holds_powers(own) ? own.mean() / unit : 1;
    logs[2 * band + 1] = holds_powers(own) ? own.count : 1;
  }
  kernel.logs(logs.data(), logs.size());
  std::size_t top = 0;
  for (std::size_t band = band_count; band-- > 0;) {
    beyond[band] = beyond[band + 1];
    if (const Squares& own = spectrum[band]; holds_powers(own)) {
      beyond[band] -= own.count / 2 * logs[2 * band] + level_cost(logs[2 * band + 1]);
      top = std::max(top, band);
    }
  }

  Average average;
  double powers = 0;
  double tried = 0;
  for (std::size_t band = 0; band <= top; ++band) {
    if (const Squares& own = spectrum[band]; holds_powers(own)) {
      kernel.add_band(fits, table.inverse[band], table.logarithm[band], own.sum / unit, own.count);
      powers += own.count;
    }
    const bool ends_octave = (band_count - 1 - band) % 2 == 0;
    if (band < top && (!ends_octave || powers == tried || powers < fewest_powers)) {
      continue;
    }
    tried = powers;
    const double shared =
        beyond[band + 1] - level_cost(std::log(powers)) + log_fade(powers, narrowest_band);
    CurveSums sums = kernel.weigh(fits, powers, average.best() - negligible - shared);
    sums.log_scale += shared;
    average.add(sums, 2 / powers);
  }
  return average.result(unit);
}

}  // namespace steadyrun::detail
