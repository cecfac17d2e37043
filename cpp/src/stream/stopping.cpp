#include "stream/stopping.hpp"

#include <algorithm>
#include <cmath>

#include "auto/scores.hpp"
#include "auto/tuning.hpp"
#include "distributions.hpp"
#include "results.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using namespace tuning::stopping;

double effective_floor(const Evidence& evidence) {
  const double squared = square(evidence.shape.possible_skew);
  return floor_if_symmetric +
         std::max(floor_per_squared_skew * squared,
                  std::min(floor_per_squared_slight_skew * squared, most_floor_for_slight_skew));
}

double width_over_tolerance(const Estimate& estimate, const Metric& metric) {
  Config tolerances;
  tolerances.rtol = metric.rtol;
  tolerances.atol = metric.atol;
  return precision_ratio(estimate, tolerances);
}

/// How many times longer the steady part must be for the interval to meet the tolerance with its
/// margin. The margin shrinks as the run grows, and adds a fixed length: (1 + a / g)^2 r^2 <= g.
double growth_for_precision(const Assessment& found, const Metric& metric) {
  const double margin = margin_per_dof / found.evidence.error.dof +
                        square(effective_for_margin / found.estimate.effective_samples);
  const double ratio = width_over_tolerance(found.estimate, metric);
  return square(ratio * (1 + margin / std::max(square(ratio), 1.0)));
}

double growth_needed(const Assessment& found, const Metric& metric) {
  // The skew falls as the root of the length, so only the growth g with
  // g E = floor_if_symmetric + excess / g is needed.
  const double effective = found.estimate.effective_samples;
  const double excess = effective_floor(found.evidence) - floor_if_symmetric;
  const double for_floor =
      (floor_if_symmetric + std::sqrt(square(floor_if_symmetric) + 4 * effective * excess)) /
      (2 * effective);
  return std::max(growth_for_precision(found, metric), for_floor);
}

}  // namespace

bool is_awaited(const Assessment& found, const Metric& metric) {
  return metric.must_vary && found.estimate.status == Status::constant && !found.evidence.moved;
}

bool has_converged(const Assessment& found, const Metric& metric) {
  return found.estimate.converged && !is_awaited(found, metric);
}

bool lets_stop(const Assessment& found, const Metric& metric, std::size_t metrics) {
  if (found.estimate.status != Status::ok || found.settled) {
    return has_converged(found, metric);
  }
  return growth_needed(found, metric) <= 1 && found.evidence.cut_share() <= most_warmup_share &&
         found.evidence.drift.score <=
             normal_upper_quantile(trend_chance / real(metrics)) +
                 trend_per_assurance * assurance(found.evidence.error.effective);
}

bool all_let_stop(const std::vector<Assessment>& found, const std::vector<Metric>& metrics) {
  const auto lets = [&](const Assessment& one, const Metric& metric) {
    return lets_stop(one, metric, metrics.size());
  };
  return std::equal(found.begin(), found.end(), metrics.begin(), lets) &&
         still_converged(found, metrics);
}

bool any_moved(const std::vector<Assessment>& found) {
  return std::any_of(found.begin(), found.end(),
                     [](const Assessment& one) { return one.evidence.moved; });
}

bool still_converged(const std::vector<Assessment>& found, const std::vector<Metric>& metrics) {
  return std::equal(found.begin(), found.end(), metrics.begin(), has_converged) && any_moved(found);
}

std::size_t forecast(const Assessment& found, const Metric& metric) {
  const Estimate& estimate = found.estimate;
  const std::size_t length = std::max(estimate.required_samples.value_or(0), estimate.samples + 1);
  if (estimate.status == Status::ok || estimate.status == Status::imprecise) {
    const double kept = real(found.evidence.kept);
    const double dropped = real(estimate.samples) - kept;
    const double searched = real(found.evidence.samples) - kept;
    return std::max({length, run_length(dropped + kept * growth_needed(found, metric)),
                     run_length(searched / most_warmup_share)});
  }
  return estimate.required_samples ? length : tuning::forecast::blind_growth * length;
}

std::string why_not_yet(const Assessment& found, const Metric& metric) {
  const Estimate& estimate = found.estimate;
  if (is_awaited(found, metric)) {
    return "It has never moved, and must_vary waits for it: run longer.";
  }
  if (estimate.status != Status::ok) {
    return estimate.reason;
  }
  if (estimate.effective_samples < effective_floor(found.evidence)) {
    return "The run is worth " + std::to_string(static_cast<int>(estimate.effective_samples)) +
           " independent samples, and stopping needs " +
           std::to_string(run_length(effective_floor(found.evidence))) + ": run longer.";
  }
  if (found.evidence.cut_share() > most_warmup_share) {
    return "The warm-up is over a fifth of the run, so some of it may be left: run longer.";
  }
  if (growth_for_precision(found, metric) > 1) {
    return "The interval meets the tolerance, but without the margin that stopping needs: run "
           "longer.";
  }
  return "The series may still be drifting: run longer.";
}

}  // namespace steadyrun::detail
