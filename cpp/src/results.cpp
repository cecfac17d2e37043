#include "results.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "options.hpp"

namespace steadyrun::detail {

Estimate blank_estimate(std::size_t samples, const Config& config) {
  Estimate estimate;
  estimate.samples = samples;
  estimate.confidence = config.confidence;
  estimate.method = config.method;
  return estimate;
}

void set_status(Estimate& estimate, Status status, std::string reason) {
  estimate.status = status;
  estimate.converged = status == Status::ok || status == Status::constant;
  estimate.reason = std::move(reason);
}

std::string invalid_reason(const InvalidSample& sample) {
  return "The sample at index " + std::to_string(sample.index) + " is " +
         (std::isnan(sample.value) ? "NaN" : "infinite") + ": check the simulation there.";
}

Estimate invalid_estimate(std::size_t samples, const InvalidSample& sample, const Config& config) {
  Estimate estimate = blank_estimate(samples, config);
  estimate.first_invalid = sample.index;
  set_status(estimate, Status::invalid_data, invalid_reason(sample));
  return estimate;
}

Estimate empty_estimate(const Config& config) {
  Estimate estimate = blank_estimate(0, config);
  set_status(estimate, Status::invalid_data, "The series is empty: there is nothing to analyse.");
  return estimate;
}

Estimate constant_estimate(double value, std::size_t warmup, std::size_t samples,
                           const Config& config) {
  Estimate estimate = blank_estimate(samples, config);
  estimate.mean = value;
  estimate.warmup = warmup;
  if (samples - warmup < 2) {
    constexpr std::size_t first_useful_length = 100;
    estimate.required_samples = samples + first_useful_length;
    set_status(estimate, Status::too_short, "One sample gives no error bar: run longer.");
    return estimate;
  }
  estimate.std = 0;
  estimate.standard_error = 0;
  set_interval(estimate, 0, 0);
  set_efficiency(estimate, samples - warmup);
  set_status(estimate, Status::constant, "The value does not change after the warm-up.");
  return estimate;
}

void set_interval(Estimate& estimate, double below, double above) {
  estimate.ci = {estimate.mean - below, estimate.mean + above};
  estimate.half_width = below / 2 + above / 2;
  estimate.relative_precision =
      estimate.half_width == 0 ? 0 : estimate.half_width / std::abs(estimate.mean);
}

void set_efficiency(Estimate& estimate, std::size_t kept) {
  const auto count = static_cast<double>(kept);
  const double ratio = estimate.standard_error / estimate.std;
  estimate.statistical_inefficiency = estimate.std == 0 ? 1 : count * ratio * ratio;
  estimate.effective_samples = count / estimate.statistical_inefficiency;
}

double tolerance_for(double mean, const Config& config) {
  return std::max(config.rtol.value_or(0) * std::abs(mean), config.atol.value_or(0));
}

double precision_ratio(const Estimate& estimate, const Config& config) {
  if ((!config.rtol && !config.atol) || estimate.half_width == 0) {
    return 0;
  }
  return estimate.half_width / tolerance_for(estimate.mean, config);
}

bool has_target(const Estimate& estimate, const Config& config) {
  return config.atol || estimate.ci.low > 0 || estimate.ci.high < 0;
}

std::size_t run_length(double samples) {
  constexpr std::size_t longest = SIZE_MAX / 4 + 1;
  return samples < static_cast<double>(longest) ? static_cast<std::size_t>(std::ceil(samples))
                                                : longest;
}

void set_imprecise(Estimate& estimate, const Config& config, std::size_t required) {
  estimate.required_samples = std::max(required, estimate.samples + 1);
  if (!has_target(estimate, config)) {
    set_status(estimate, Status::imprecise,
               "The mean cannot be told from zero, so a relative tolerance may never be met: give "
               "atol.");
    return;
  }
  set_status(estimate, Status::imprecise,
             "Steady, but the interval is " + number_text(precision_ratio(estimate, config)) +
                 " times as wide as the tolerance allows: run longer.");
}

void restore_counts(Estimate& estimate, std::size_t samples, std::size_t skipped,
                    const Config& config) {
  if (estimate.samples == 0 && samples > skipped) {
    estimate.reason = "Every sample is NaN or missing: there is nothing to analyse.";
  } else if (estimate.samples == 0 && samples > 0) {
    estimate.required_samples = 2 * std::max(samples, config.warmup.value_or(0));
    set_status(estimate, Status::too_short,
               "The fixed warm-up of " + std::to_string(config.warmup.value_or(0)) +
                   " samples leaves none: run longer, or cut less.");
  } else if (estimate.required_samples) {
    // Omitted samples are taken to go on at the same rate.
    const double inputs_per_sample =
        static_cast<double>(samples - skipped) / static_cast<double>(estimate.samples);
    estimate.required_samples =
        skipped + run_length(static_cast<double>(*estimate.required_samples) * inputs_per_sample);
  }
  estimate.samples = samples;
}

}  // namespace steadyrun::detail
