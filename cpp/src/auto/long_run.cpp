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

/// The log prior of a bend or a bandwidth at `powers`, which fades out below `lowest`.
double log_fade(double powers, double lowest) {
  return -std::log(1 + square(square(lowest / powers)));
}

/// What it costs, in log weight, to fit one more level to this many powers.
double level_cost(double powers) {
  return cost_per_level + cost_per_log_power * std::log(std::max(powers, 1.0));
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
  CurveFits fits{};
  double fade = 0;
  std::size_t& i = fits.count;
  for (; i < table.corner.size() && table.corner[i] * blocks >= tuning::curves::random_walk_corner;
       ++i) {
    if (i > 0 && (table.corner[i] != table.corner[i - 1] ||
                  table.lowest_corner[i] != table.lowest_corner[i - 1])) {
      fade = log_fade(table.corner[i] * blocks, table.lowest_corner[i]);
    }
    fits.log_weight[i] = table.log_prior[i] + fade;
  }
  for (; i % curve_lanes != 0; ++i) {
    fits.log_weight[i] = std::numeric_limits<double>::lowest();
  }
  return fits;
}

}  // namespace

LongRunVariance long_run_variance(const Spectrum& spectrum, double blocks) {
  const auto holds_powers = [](const Squares& band) { return band.count > 0; };
  // Powers are taken relative to the lowest, so that log V is small and its squares keep digits.
  const double unit = std::find_if(spectrum.begin(), spectrum.end(), holds_powers)->mean();
  const Curves& table = curves();
  const CurveKernels& kernel = kernels().curves;
  CurveFits fits = fits_for(table, blocks);

  // The log weight of the bands from each one on, if all have levels of their own.
  std::array<double, band_count + 1> beyond{};
  std::size_t top = 0;
  for (std::size_t band = band_count; band-- > 0;) {
    beyond[band] = beyond[band + 1];
    if (const Squares& own = spectrum[band]; holds_powers(own)) {
      beyond[band] -= own.count / 2 * std::log(own.mean() / unit) + level_cost(own.count);
      top = std::max(top, band);
    }
  }

  Average average;
  double powers = 0;
  double tried = 0;
  for (std::size_t band = 0; band <= top; ++band) {
    if (const Squares& own = spectrum[band]; holds_powers(own)) {
      kernel.add_band(fits, table.inverse[band].data(), table.logarithm[band].data(),
                      own.sum / unit, own.count);
      powers += own.count;
    }
    const bool ends_octave = (band_count - 1 - band) % 2 == 0;
    if (band < top && (!ends_octave || powers == tried || powers < fewest_powers)) {
      continue;
    }
    tried = powers;
    const double shared = beyond[band + 1] - level_cost(powers) + log_fade(powers, narrowest_band);
    CurveSums sums = kernel.weigh(fits, powers, average.best() - negligible - shared);
    sums.log_scale += shared;
    average.add(sums, 2 / powers);
  }
  return average.result(unit);
}

}  // namespace steadyrun::detail
