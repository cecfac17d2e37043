// A model is a curve that the spectrum follows up to some band, and a level of its own for each
// band beyond. So a smooth spectrum lends all its powers to V, and a peak ends the loan.
#include "auto/long_run.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "auto/curves.hpp"
#include "auto/sums.hpp"
#include "auto/tuning.hpp"

namespace steadyrun::detail {
namespace {

using namespace tuning::error;

/// A model this far below the best in log weight moves nothing.
constexpr double negligible = 16;

/// The log prior of a bend or a bandwidth at `powers`, which fades out below `lowest`.
double log_fade(double powers, double lowest) {
  return -std::log(1 + square(square(lowest / powers)));
}

/// What it costs, in log weight, to fit one more level to this many powers.
double level_cost(double powers) {
  return cost_per_level + cost_per_log_power * std::log(std::max(powers, 1.0));
}

/// The weighted moments of log V, over models that come one at a time.
class Average {
 public:
  [[nodiscard]] bool would_ignore(double log_weight) const {
    return log_weight < best_ - negligible;
  }

  void add(double log_weight, double log_value, double noise) {
    if (log_weight > best_) {
      const double shrink = std::exp(best_ - log_weight);
      total_ *= shrink;
      sum_ *= shrink;
      squares_ *= shrink;
      noise_ *= shrink;
      best_ = log_weight;
    }
    const double weight = std::exp(log_weight - best_);
    total_ += weight;
    sum_ += weight * log_value;
    squares_ += weight * square(log_value);
    noise_ += weight * noise;
  }

  /// The log of a chi-square on d degrees of freedom has a variance of about 2 / d.
  [[nodiscard]] LongRunVariance result(double unit) const {
    const double mean = sum_ / total_;
    const double between = std::max(squares_ / total_ - square(mean), 0.0);
    return {unit * std::exp(mean), 2 / (noise_ / total_ + doubt_of_curves * between)};
  }

 private:
  double best_ = -std::numeric_limits<double>::infinity();
  double total_ = 0;
  double sum_ = 0;
  double squares_ = 0;
  double noise_ = 0;
};

/// The log priors of the curves that a run of this length can tell from a random walk.
std::vector<double> log_priors(const Curves& table, double blocks) {
  std::vector<double> priors;
  priors.reserve(table.corner.size());
  double fade = 0;
  for (std::size_t i = 0; i < table.corner.size(); ++i) {
    const double corner = table.corner[i] * blocks;
    if (corner < tuning::curves::random_walk_corner) {
      break;
    }
    if (i > 0 && (table.corner[i] != table.corner[i - 1] ||
                  table.lowest_corner[i] != table.lowest_corner[i - 1])) {
      fade = log_fade(corner, table.lowest_corner[i]);
    }
    priors.push_back(table.log_prior[i] + fade);
  }
  return priors;
}

}  // namespace

LongRunVariance long_run_variance(const Spectrum& spectrum, double blocks) {
  const auto holds_powers = [](const Squares& band) { return band.count > 0; };
  // Powers are taken relative to the lowest, so that log V is small and its squares keep digits.
  const double unit = std::find_if(spectrum.begin(), spectrum.end(), holds_powers)->mean();
  const Curves& table = curves();
  std::vector<double> log_weights = log_priors(table, blocks);
  std::vector<double> flattened(log_weights.size());  // the sum of powers over the curve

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
      const double sum = own.sum / unit;
      const double half_count = own.count / 2;
      const double* inverse = table.inverse[band].data();
      const double* logarithm = table.logarithm[band].data();
      for (std::size_t i = 0; i < flattened.size(); ++i) {
        flattened[i] += sum * inverse[i];
        log_weights[i] -= half_count * logarithm[i];
      }
      powers += own.count;
    }
    const bool ends_octave = (band_count - 1 - band) % 2 == 0;
    if (band < top && !(ends_octave && powers > tried && powers >= fewest_powers)) {
      continue;
    }
    tried = powers;
    const double shared = beyond[band + 1] - level_cost(powers) + log_fade(powers, narrowest_band);
    const double per_power = 1 / powers;
    for (std::size_t i = 0; i < flattened.size(); ++i) {
      const double log_value = std::log(flattened[i] * per_power);
      const double log_weight = shared + log_weights[i] - powers / 2 * log_value;
      if (!average.would_ignore(log_weight)) {
        average.add(log_weight, log_value, 2 * per_power);
      }
    }
  }
  return average.result(unit);
}

}  // namespace steadyrun::detail
