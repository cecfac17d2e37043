// One number from each run: Student's and Welch's intervals.
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "auto/assess.hpp"
#include "derived/difference.hpp"
#include "distributions.hpp"
#include "options.hpp"
#include "results.hpp"
#include "steadyrun/derived.hpp"
#include "summary/sums.hpp"

namespace steadyrun {
namespace {

using detail::real;
using detail::square;

/// One in 30,000 sets of independent numbers scores higher in a test. It takes about 20.
constexpr double alarming_neighbour_score = 4;

/// The correlation of neighbours, over its standard error for independent numbers. Here and
/// below, `x` has mean 0 and spread 1.
double lag_one_score(const std::vector<double>& x) {
  const auto product = [&](std::size_t i) { return x[i] * x[i - 1]; };
  return detail::sum_over(1, x.size(), product) / std::sqrt(real(x.size()));
}

/// How much more the means of some equal batches differ than independent numbers' would, as a
/// normal score (Wilson and Hilferty). It shows a correlation that is weak but long.
double batch_score(const std::vector<double>& x, std::size_t batches) {
  double chi_squared = 0;
  for (std::size_t b = 0; b < batches; ++b) {
    const std::size_t first = b * x.size() / batches;
    const std::size_t last = (b + 1) * x.size() / batches;
    chi_squared += square(detail::sum_over(first, last, [&](std::size_t i) { return x[i]; })) /
                   real(last - first);
  }
  const double variance = 2 / (9 * real(batches - 1));
  return (std::cbrt(chi_squared / real(batches - 1)) - 1 + variance) / std::sqrt(variance);
}

bool is_like_a_series(std::vector<double> x, double mean, double spread) {
  for (double& value : x) {
    value = (value / 2 - mean / 2) / spread * 2;  // halves cannot overflow
  }
  double score = lag_one_score(x);
  for (std::size_t batches = 4; batches <= 32 && 4 * batches <= x.size(); batches *= 2) {
    score = std::max(score, batch_score(x, batches));
  }
  return score > alarming_neighbour_score;
}

/// The least growth g of every count that meets the tolerance, where the error falls as 1 / sqrt(g)
/// and has g (dof + groups) - groups degrees of freedom. In runs, of which there are `count`.
std::size_t runs_needed(const Estimate& estimate, std::size_t count, double dof, double groups,
                        const Config& config) {
  const double tolerance = detail::tolerance_for(estimate.mean, config);
  const auto suffices = [&](std::size_t runs) {
    const double growth = real(runs) / real(count);
    const double t = detail::student_upper_quantile((1 - config.confidence) / 2,
                                                    growth * (dof + groups) - groups);
    return t * estimate.standard_error <= tolerance * std::sqrt(growth);
  };
  std::size_t too_few = count;
  std::size_t enough =
      detail::run_length(real(count) * square(detail::precision_ratio(estimate, config)));
  while (enough > too_few + 1) {
    const std::size_t middle = too_few + (enough - too_few) / 2;
    (suffices(middle) ? enough : too_few) = middle;
  }
  return enough;
}

/// For an estimate that has its mean and standard error, from `count` runs in `groups`.
void finish(Estimate& estimate, std::size_t count, double dof, double groups,
            const Config& config) {
  const double reach =
      detail::student_upper_quantile((1 - config.confidence) / 2, dof) * estimate.standard_error;
  detail::set_interval(estimate, reach, reach);
  const std::string basis = "Student's interval from " + std::to_string(count) +
                            " numbers, taken to be one from each independent run.";
  detail::set_status(estimate, Status::ok, basis);
  if (detail::precision_ratio(estimate, config) > 1) {
    const std::size_t needed = runs_needed(estimate, count, dof, groups, config);
    detail::set_imprecise(estimate, config, needed + (estimate.samples - count));
    if (detail::has_target(estimate, config)) {
      estimate.reason = basis + " It is wider than the tolerance allows: about " +
                        std::to_string(needed) + " are needed.";
    }
  }
}

}  // namespace

Estimate analyze_outcomes(SeriesView outcomes, const Config& config) {
  detail::validate_for_quantities(config);
  if (config.warmup.value_or(0) > 0) {
    throw std::invalid_argument("warmup does not apply to one number a run, got " +
                                std::to_string(*config.warmup));
  }
  const detail::Run run = detail::summarise_run(outcomes, config);
  const std::size_t count = run.summary.samples();
  if (run.summary.invalid() || count == 0) {
    return detail::assess(run, config).estimate;
  }
  const detail::Block all = run.summary.from(0);
  Estimate estimate = detail::blank_estimate(outcomes.size(), config);
  estimate.mean = detail::mean_of(all);
  if (count == 1) {
    estimate.required_samples = outcomes.size() + 2;
    detail::set_status(estimate, Status::too_short, "One run gives no error bar: make more.");
    return estimate;
  }
  estimate.std = std::ldexp(std::sqrt(all.squares / real(count - 1)), all.exponent);
  estimate.standard_error = estimate.std / std::sqrt(real(count));
  estimate.effective_samples = real(count);
  estimate.statistical_inefficiency = 1;
  finish(estimate, count, real(count - 1), 1, config);
  if (all.squares == 0) {
    detail::set_status(estimate, Status::constant,
                       "Every run gave the same number: check that each has its own seed.");
  } else if (is_like_a_series(detail::without_nan(outcomes), estimate.mean, estimate.std)) {
    estimate.required_samples.reset();
    detail::set_status(estimate, Status::not_steady,
                       "Each number is like those before it, so they are not from independent "
                       "runs in the order that they were made: if they are one series, use "
                       "analyze.");
  }
  return estimate;
}

Estimate compare_outcomes(SeriesView a, SeriesView b, bool paired, const Config& config) {
  if (paired) {
    detail::require_pairs(a.size(), b.size(), "runs");
    std::vector<double> differences(a.size());
    for (std::size_t i = 0; i < a.size(); ++i) {
      differences[i] = std::isinf(a[i]) ? a[i] : a[i] - b[i];  // inf - inf must not pass for NaN
    }
    return detail::with_finding(analyze_outcomes(differences, config));
  }
  const Estimate first = analyze_outcomes(a, detail::without_tolerances(config));
  const Estimate second = analyze_outcomes(b, detail::without_tolerances(config));
  Estimate estimate = detail::difference_of(first, second, config);
  if (first.converged && second.converged && estimate.standard_error > 0) {
    // Welch and Satterthwaite.
    const auto part = [&](const Estimate& side) {
      return square(square(side.standard_error / estimate.standard_error)) /
             (side.effective_samples - 1);
    };
    estimate.required_samples.reset();
    finish(estimate, static_cast<std::size_t>(first.effective_samples + second.effective_samples),
           1 / (part(first) + part(second)), 2, config);
  }
  return detail::with_finding(estimate);
}

}  // namespace steadyrun
