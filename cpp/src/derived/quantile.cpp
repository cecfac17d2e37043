#include "derived/quantile.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "auto/interval.hpp"
#include "derived/tuning.hpp"
#include "distributions.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// Of the two shares in a knot: a sample equal to the value counts as under it, or as over it.
using Side = double Knot::*;

double pooled_share(const std::vector<Knot>& knots, Side side, const KeptRows& kept) {
  double sum = 0;
  double all = 0;
  for (std::size_t b = 0; b < knots.size(); ++b) {
    sum += kept.shares[b] * (knots[b].*side);
    all += kept.shares[b];
  }
  return sum / all;
}

/// The series w (F - [x is under]) / mean(w), where F is the share that is under. Its spread within
/// a block takes the weights there to be independent of x.
DerivedSeries exceedance(const PooledBlocks& blocks, const std::vector<Knot>& knots, Side side,
                         const KeptRows& kept) {
  const Plan& plan = blocks.plan();
  const double pooled = pooled_share(knots, side, kept);
  const Wide mean_weight = kept.total.mean(plan, 0);
  DerivedSeries series(knots.size());
  for (std::size_t b = 0; b < knots.size(); ++b) {
    const JointBlock& block = blocks.all()[b].joint();
    const double share = std::min(knots[b].*side, 1.0);
    const Wide weight = block.mean(plan, 0) / mean_weight;
    const double variance = share * (1 - share);
    series[b] = {weight * (pooled - share), weight * weight * (real(block.rows()) * variance) +
                                                block.comoment(plan, 0, 0) /
                                                    (mean_weight * mean_weight) *
                                                    (variance + square(pooled - share))};
  }
  return series;
}

/// A run that has missed its long excursions has too few samples above any value, and too small an
/// error. The share hardly shows that, so as far as it is correlated it borrows the samples' skew.
Reach leaning_reach(const Assessment& share, const Shape& samples, double confidence) {
  using namespace tuning::derived;
  const MeanError& error = share.evidence.error;
  const double correlated = 1 - error.effective / real(share.evidence.kept);
  Shape shape = share.evidence.shape;
  shape.skew = own_skew_share * shape.skew + borrowed_skew_share * correlated * samples.skew;
  return interval_reach(share.estimate.standard_error, error.dof, shape, confidence);
}

/// The limits, where the share above the value is known to within `reach`, and `ties` are at it.
void invert(QuantileFit& fit, Ranks& ranks, double p, const Reach& reach, double ties,
            const KeptRows& kept) {
  constexpr double least_rank = 1e-300;
  const double low = ranks.value_at(std::max(p - reach.below, least_rank), kept.shares);
  const double high = ranks.value_at(std::min(p + reach.above, 1.0), kept.shares);
  fit.ci = {p - reach.below > 0 ? low : -HUGE_VAL, p + reach.above < 1 ? high : HUGE_VAL};
  // A discrete value is at one end of its interval, which a slope must carry to the other.
  const Wide width = fit.is_discrete ? 2 * std::max(Wide(high) - fit.value, fit.value - Wide(low))
                                     : Wide(high) - low;
  fit.slope = width / (reach.below + reach.above);
  fit.jump = fit.is_discrete ? width / 2 : fit.slope * ties;
}

/// The side with more variation, which is the one that shows how the samples are correlated.
Side livelier_side(const std::vector<Knot>& knots, const KeptRows& kept) {
  const double up_to = pooled_share(knots, &Knot::up_to, kept);
  const double below = pooled_share(knots, &Knot::below, kept);
  return below * (1 - below) > up_to * (1 - up_to) ? &Knot::below : &Knot::up_to;
}

}  // namespace

KeptRows::KeptRows(const PooledBlocks& blocks, const Cut& at)
    : cut(at), total(blocks.merged_after(at.samples)) {
  if (!total.mean(blocks.plan(), 0).is_zero()) {
    shares = blocks.weight_shares(total, at.samples);
  }
}

DerivedSeries exceedance_of(const PooledBlocks& blocks, Ranks& ranks, double p,
                            const KeptRows& kept) {
  const std::vector<Knot> knots = ranks.shares_at(ranks.value_at(p, kept.shares));
  return exceedance(blocks, knots, livelier_side(knots, kept), kept);
}

QuantileFit fit_quantile(const PooledBlocks& blocks, Ranks& ranks, double p, const KeptRows& kept,
                         const Shape& samples, const Config& config) {
  QuantileFit fit;
  fit.value = ranks.value_at(p, kept.shares);
  const std::vector<Knot> knots = ranks.shares_at(fit.value);
  const Guidance guidance{kept.cut, {}};
  const Side side = livelier_side(knots, kept);
  fit.exceedance = exceedance(blocks, knots, side, kept);
  fit.assessment = blocks.assess(fit.exceedance, config, &guidance);
  const MeanError& error = fit.assessment.evidence.error;
  if (error.standard_error == 0) {
    fit.ci = {fit.value, fit.value};
    fit.in_tail = HUGE_VAL;
    return fit;
  }
  const Estimate& estimate = fit.assessment.estimate;
  fit.in_tail = error.effective * std::min(p, 1 - p);
  const auto tied_blocks = std::count_if(knots.begin(), knots.end(),
                                         [](const Knot& knot) { return knot.up_to > knot.below; });
  // A rejected Monte Carlo move repeats a value too, but only in one place.
  const double ties = tied_blocks > 2 ? pooled_share(knots, &Knot::up_to, kept) -
                                            pooled_share(knots, &Knot::below, kept)
                                      : 0;
  fit.is_discrete = ties > estimate.standard_error;
  Reach reach = fit.is_discrete ? reach_of(estimate)
                                : leaning_reach(fit.assessment, samples, config.confidence);
  if (fit.is_discrete) {
    // The share at either side of the ties may be far from p, where the error is another.
    const double at_p = std::sqrt(p * (1 - p) / error.effective);
    const double errors = student_upper_quantile((1 - config.confidence) / 2, error.dof);
    double& other = side == &Knot::up_to ? reach.below : reach.above;
    other = errors * at_p;
    invert(fit, ranks, p, reach, ties, kept);
    if (fit.ci.low < fit.ci.high) {
      return fit;
    }
    const double widening = std::max(1.0, tuning::derived::errors_to_single_out / errors);
    reach = {reach.below * widening, reach.above * widening};
    // Ties that are the least or greatest value leave nothing beyond them to reach for.
    reach = {std::min(reach.below, p * (1 - 1e-9)), std::min(reach.above, (1 - p) * (1 - 1e-9))};
  }
  invert(fit, ranks, p, reach, ties, kept);
  return fit;
}

}  // namespace steadyrun::detail
