// What every method shares in filling an Estimate.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "steadyrun/estimate.hpp"
#include "summary/block_series.hpp"

namespace steadyrun::detail {

/// An Estimate with no numbers yet.
Estimate blank_estimate(std::size_t samples, const Config& config);

void set_status(Estimate& estimate, Status status, std::string reason);

std::string invalid_reason(const InvalidSample& sample);
Estimate invalid_estimate(std::size_t samples, const InvalidSample& sample, const Config& config);
Estimate empty_estimate(const Config& config);
/// The kept samples all equal `value`. A single one is `too_short`.
Estimate constant_estimate(double value, std::size_t warmup, std::size_t samples,
                           const Config& config);

/// Sets the interval from its reach below and above `estimate.mean`, in the data's unit.
void set_interval(Estimate& estimate, double below, double above);

/// Sets the effective size and the inefficiency from `std` and `standard_error`.
void set_efficiency(Estimate& estimate, std::size_t kept);

/// The widest half-width that the tolerances allow. 0 if there are none.
double tolerance_for(double mean, const Config& config);

/// The half-width over the widest that the tolerances allow: above 1 is imprecise. 0 with no
/// tolerance, and infinite for a mean of 0 with `rtol` alone.
double precision_ratio(const Estimate& estimate, const Config& config);

/// False where the only tolerance is relative to a mean that may be zero: no length need meet it.
bool has_target(const Estimate& estimate, const Config& config);

/// A run length from a real number: rounded up, and capped where it would overflow.
std::size_t run_length(double samples);

/// Gives `imprecise`, with a reason, for an estimate whose `precision_ratio` is above 1.
void set_imprecise(Estimate& estimate, const Config& config, std::size_t required);

/// Turns counts in the samples analysed into counts in the input, which had `samples` in all and
/// lost `skipped` to the fixed warm-up.
void restore_counts(Estimate& estimate, std::size_t samples, std::size_t skipped,
                    const Config& config);

}  // namespace steadyrun::detail
