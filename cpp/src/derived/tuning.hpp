// The thresholds of the verdicts that only derived quantities have. docs/derived.md gives their
// reasons, and `python -m validation.derived` what they achieve.
#pragma once

#include <cstddef>

namespace steadyrun::detail::tuning::derived {

/// The linearisation is probed at least this many standard errors out,
constexpr double probed_errors = 2;
/// where it may be off by this share of that distance. A denominator then stands 8 errors from 0.
constexpr double most_curvature = 1.0 / 3;
/// Enough for the covariance of the statistics, and each still long in a run that can be `ok`.
constexpr std::size_t covariance_batches = 24;

/// Means whose variances add up to this many times the quantity's cancel, and their skews with
/// them.
constexpr double cancelled_variance = 3;

/// Independent samples that are needed beyond a quantile, on the side that has fewer.
constexpr double fewest_in_a_tail = 10;
/// A quantile's interval leans by this much of the skew of the share above it, much of which only
/// says that p is not 1/2,
constexpr double own_skew_share = 0.4;
/// and by this much of that of the samples, which shows whether long excursions are rare.
constexpr double borrowed_skew_share = 0.5;
/// A monitor heeds the latter up to this.
constexpr double most_borrowed_skew = 0.05;
/// To rule out the neighbours of a discrete quantile takes this many standard errors, since a
/// monitor looks many times.
constexpr double errors_to_single_out = 3.5;

/// Weights are uneven if Kish's effective count is under this share of the rows. It must then be
constexpr double uneven_share = 0.5;
/// at least this,
constexpr double fewest_weights = 50;
/// or under this share, where the count itself is mostly too high, at least this,
constexpr double very_uneven_share = 0.1;
constexpr double fewest_very_uneven_weights = 250;
/// and their squares must be spread over this many blocks, or the error rests on a few of them.
constexpr double fewest_heavy_blocks = 5;
/// Kish's count means nothing for signed values, unless this share of their blocks' sums is net.
constexpr double least_net_share = 0.9;

}  // namespace steadyrun::detail::tuning::derived
