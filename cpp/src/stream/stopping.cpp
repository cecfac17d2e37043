#include "stream/stopping.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "auto/tuning.hpp"
#include "results.hpp"

namespace steadyrun::detail {
namespace {

using namespace tuning::stopping;

/// The effective samples needed, which are more for a skewed series.
double effective_floor(const Estimate& estimate) {
  const double off_centre = estimate.ci.low / 2 + estimate.ci.high / 2 - estimate.mean;
  // The ends of the interval are rounded to the mean's last digit, which is not skew.
  const double rounding = 2 * std::numeric_limits<double>::epsilon() * std::abs(estimate.mean);
  const double lopsidedness = (std::abs(off_centre) - rounding) / estimate.half_width;
  return floor_if_symmetric +
         (lopsidedness > 0 ? floor_per_lopsidedness * std::min(lopsidedness, most_lopsidedness)
                           : 0);
}

/// The distance between checks, which doubles at each power of two.
std::size_t check_spacing(std::size_t samples) {
  std::size_t spacing = first_check / checks_per_doubling;
  while (samples / spacing >= 2 * checks_per_doubling) {
    spacing *= 2;
  }
  return spacing;
}

double width_over_tolerance(const Estimate& estimate, const Metric& metric) {
  Config tolerances;
  tolerances.rtol = metric.rtol;
  tolerances.atol = metric.atol;
  return precision_ratio(estimate, tolerances);
}

/// How many times longer the steady part must be for the rule to hold.
double growth_needed(const Estimate& estimate, const Metric& metric) {
  const double ratio = margin * width_over_tolerance(estimate, metric);
  return std::max(ratio * ratio, effective_floor(estimate) / estimate.effective_samples);
}

/// The samples that a searched cut dropped, from all the pooled runs.
double searched_warmup(const Estimate& estimate, const Config& config) {
  const double kept = estimate.effective_samples * estimate.statistical_inefficiency;
  return config.warmup ? 0 : std::round(static_cast<double>(estimate.samples) - kept);
}

bool warmup_is_well_past(const Estimate& estimate, const Config& config) {
  return searched_warmup(estimate, config) <=
         most_warmup_share * static_cast<double>(estimate.samples);
}

/// The run length at which a metric that does not let the run stop is expected to.
std::size_t forecast(const Estimate& estimate, const Metric& metric, const Config& config) {
  std::size_t length = std::max(estimate.required_samples.value_or(0), estimate.samples + 1);
  if (estimate.status == Status::ok || estimate.status == Status::imprecise) {
    const auto kept = static_cast<double>(estimate.samples - estimate.warmup);
    return std::max({length, estimate.warmup + run_length(kept * growth_needed(estimate, metric)),
                     run_length(searched_warmup(estimate, config) / most_warmup_share)});
  }
  return estimate.required_samples ? length : tuning::forecast::blind_growth * length;
}

std::string why_not_yet(const Estimate& estimate, const Config& config) {
  if (estimate.status != Status::ok) {
    return estimate.reason;
  }
  if (estimate.effective_samples < effective_floor(estimate)) {
    return "The run is worth " + std::to_string(static_cast<int>(estimate.effective_samples)) +
           " independent samples, and stopping needs " +
           std::to_string(run_length(effective_floor(estimate))) + ": run longer.";
  }
  if (!warmup_is_well_past(estimate, config)) {
    return "The warm-up is over a fifth of the run, so some of it may be left: run longer.";
  }
  return "The interval meets the tolerance, but without the margin that stopping needs: run "
         "longer.";
}

std::string about(const Metric& metric, const std::string& sentence) {
  return "Metric '" + metric.name + "': " + sentence;
}

/// Sets the forecast and the reason of a run that goes on, from the metric that needs longest.
void explain_waiting(MonitorReport& report, const std::vector<Metric>& metrics,
                     const Config& config) {
  for (std::size_t i = 0; i < metrics.size(); ++i) {
    const Estimate& estimate = report.estimates[i];
    if (!lets_stop(estimate, metrics[i], config)) {
      if (const std::size_t length = forecast(estimate, metrics[i], config);
          length > report.required_samples.value_or(0)) {
        report.required_samples = length;
        report.reason = about(metrics[i], why_not_yet(estimate, config));
      }
    }
  }
  if (report.required_samples) {
    return;
  }
  if (all_let_stop(report.estimates, metrics, config)) {
    report.required_samples = report.estimates[0].samples + 1;
    report.reason = "Every metric meets the stopping rule, but no check has confirmed it yet.";
  } else {
    report.reason = "No metric varies, so the simulation may not have started to move.";
  }
}

std::string limit_note(std::size_t limit) {
  return "The run reached max_samples (" + std::to_string(limit) + ").";
}

}  // namespace

std::size_t earliest_stop(const RunLimits& limits) {
  return limits.min_samples > 0
             ? limits.min_samples
             : std::min(default_min_samples, limits.max_samples.value_or(SIZE_MAX));
}

std::optional<std::size_t> check_after(std::size_t samples, const RunLimits& limits) {
  const std::size_t last = limits.max_samples.value_or(SIZE_MAX);
  if (samples >= last) {
    return std::nullopt;
  }
  const std::size_t from = std::max(samples, std::max(first_check, earliest_stop(limits)) - 1);
  const std::size_t spacing = check_spacing(from);
  return std::min((from / spacing + 1) * spacing, last);
}

std::size_t check_up_to(std::size_t samples, const RunLimits& limits) {
  if (limits.max_samples && samples >= *limits.max_samples) {
    return *limits.max_samples;
  }
  const std::size_t check = samples - samples % check_spacing(samples);
  return check >= std::max(first_check, earliest_stop(limits)) ? check : 0;
}

bool lets_stop(const Estimate& estimate, const Metric& metric, const Config& config) {
  return estimate.status == Status::constant ||
         (estimate.status == Status::ok && growth_needed(estimate, metric) <= 1 &&
          warmup_is_well_past(estimate, config));
}

bool all_let_stop(const std::vector<Estimate>& estimates, const std::vector<Metric>& metrics,
                  const Config& config) {
  return std::equal(estimates.begin(), estimates.end(), metrics.begin(),
                    [&](const Estimate& estimate, const Metric& metric) {
                      return lets_stop(estimate, metric, config);
                    }) &&
         std::any_of(estimates.begin(), estimates.end(),
                     [](const Estimate& estimate) { return estimate.status == Status::ok; });
}

void mark_cut_off(Estimate& estimate, const Metric& metric, const Config& config,
                  std::size_t limit) {
  if (estimate.status == Status::ok && !lets_stop(estimate, metric, config)) {
    estimate.required_samples = forecast(estimate, metric, config);
    set_status(estimate, Status::too_short, why_not_yet(estimate, config));
  }
  if (!estimate.converged) {
    estimate.reason += " " + limit_note(limit);
  }
}

MonitorReport make_report(std::vector<Estimate> estimates, const std::vector<Metric>& metrics,
                          const Config& config, const RunLimits& limits, std::size_t longest,
                          bool converged) {
  MonitorReport report;
  report.estimates = std::move(estimates);
  report.done = report.converged = converged;
  if (converged) {
    report.reason = "Every metric has converged.";
    return report;
  }
  for (std::size_t i = 0; i < metrics.size(); ++i) {
    if (report.estimates[i].first_invalid) {
      report.done = true;
      report.reason = about(metrics[i], report.estimates[i].reason);
      return report;
    }
  }
  if (longest == 0) {
    report.reason = "There are no samples yet.";
    return report;
  }
  explain_waiting(report, metrics, config);
  if (const std::size_t earliest = earliest_stop(limits); longest < earliest) {
    const double runs =
        static_cast<double>(report.estimates[0].samples) / static_cast<double>(longest);
    const std::size_t least = run_length(runs * static_cast<double>(earliest));
    if (least > report.required_samples.value_or(0)) {
      report.required_samples = least;
      report.reason = "The run is short of min_samples (" + std::to_string(earliest) + ").";
    }
  }
  if (limits.max_samples && longest >= *limits.max_samples) {
    report.done = true;
    report.reason = limit_note(*limits.max_samples) + " " + report.reason;
    for (std::size_t i = 0; i < metrics.size(); ++i) {
      mark_cut_off(report.estimates[i], metrics[i], config, *limits.max_samples);
    }
  }
  return report;
}

}  // namespace steadyrun::detail
