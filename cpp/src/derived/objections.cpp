#include "derived/objections.hpp"

#include <algorithm>
#include <cmath>

#include "auto/tuning.hpp"
#include "derived/tuning.hpp"
#include "options.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using namespace tuning::derived;
using tuning::forecast::growth_after_episode;
using tuning::forecast::spare;

std::string count_text(double count) { return std::to_string(std::llround(std::floor(count))); }

/// For positive values, given each block's sum of them and of their squares.
template <class Sums>
std::optional<Objection> dominance_of(const PooledBlocks& blocks, const KeptRows& kept,
                                      const std::string& subject, const Sums& sums_in) {
  Wide sum;
  Wide squares;
  Wide fourth_powers;
  for (const PlacedBlock& placed : blocks.all()) {
    if (placed.first_row >= kept.cut.samples) {
      const BlockMoments found = sums_in(placed.joint());
      const double rows = real(placed.joint().rows());
      const Wide own = found.squares + found.mean * found.mean * rows;
      sum += found.mean * rows;
      squares += own;
      fourth_powers += own * own;
    }
  }
  const double kish = (sum * sum / squares).in_units();
  const double heavy_blocks = (squares * squares / fourth_powers).in_units();
  const double share = kish / real(kept.total.rows());
  const double fewest = share < very_uneven_share ? fewest_very_uneven_weights : fewest_weights;
  if (!(share < uneven_share) || (kish >= fewest && heavy_blocks >= fewest_heavy_blocks)) {
    return std::nullopt;
  }
  return Objection{Status::too_short,
                   "A few " + subject + " dominate: the " + std::to_string(kept.total.rows()) +
                       " kept count as " + count_text(std::max(kish, 1.0)) +
                       " equal ones, and larger ones may be yet to come. Run longer, or sample "
                       "closer to the distribution that is wanted.",
                   std::max(growth_after_episode, spare * fewest / kish)};
}

}  // namespace

Objection objection_from(const Assessment& part, const std::string& name) {
  const Estimate& estimate = part.estimate;
  return {estimate.status, (name.empty() ? "" : "In " + name + ": ") + estimate.reason,
          real(estimate.required_samples.value_or(2 * estimate.samples)) / real(estimate.samples)};
}

std::optional<Objection> dominance(const PooledBlocks& blocks, const KeptRows& kept) {
  const Plan& plan = blocks.plan();
  std::optional<Objection> found;
  if (plan.weights) {
    found = dominance_of(blocks, kept, "weights", [&](const JointBlock& block) {
      return BlockMoments{block.mean(plan, 0), block.comoment(plan, 0, 0)};
    });
  }
  for (std::size_t i = 0; i < plan.terms.size() && !found; ++i) {
    if (plan.terms[i].formula.back().op != Op::exp) {
      continue;
    }
    const std::string subject = "values of '" + plan.terms[i].text + "'";
    found = dominance_of(blocks, kept, subject,
                         [&](const JointBlock& block) { return weighted_term(plan, block, i, 0); });
  }
  return found;
}

std::optional<Objection> unchanging_condition(const Plan& plan, const KeptRows& kept) {
  for (std::size_t i = 0; i < plan.terms.size(); ++i) {
    const Formula& formula = plan.terms[i].formula;
    if (kept.total.covariance(plan, i, i).is_zero() &&
        std::any_of(formula.begin(), formula.end(),
                    [](const Step& step) { return step.op >= Op::less; })) {
      return Objection{Status::too_short,
                       "'" + plan.terms[i].text + "' has been " +
                           number_text(kept.total.term_mean(plan, i).in_units()) +
                           " in every kept sample, which does not show how seldom it differs: run "
                           "until it has many times.",
                       growth_after_episode};
    }
  }
  return std::nullopt;
}

std::optional<Objection> thin_tail(const Plan& plan, const std::vector<QuantileFit>& fits) {
  for (std::size_t q = 0; q < fits.size(); ++q) {
    const QuantileFit& fit = fits[q];
    if (fit.in_tail < fewest_in_a_tail || std::isinf(fit.ci.high - fit.ci.low)) {
      const double p = plan.statistics[plan.quantiles[q]].p;
      return Objection{
          Status::too_short,
          std::string("The run has seen the tail ") + (p < 0.5 ? "below" : "above") + " the " +
              number_text(p, 15) + " quantile too seldom: it holds about " +
              count_text(fit.in_tail) + " independent samples there, and needs " +
              (fit.in_tail < fewest_in_a_tail ? count_text(fewest_in_a_tail) : "more") +
              ": run longer.",
          std::max(spare * fewest_in_a_tail / fit.in_tail, 2.0)};
    }
  }
  return std::nullopt;
}

std::optional<Objection> nonlinearity(const Plan& plan, double departure) {
  if (departure <= most_curvature) {
    return std::nullopt;
  }
  const double growth =
      std::min(spare * square(departure / most_curvature), tuning::forecast::most_unsteady_growth);
  return Objection{
      Status::too_short,
      plan.period ? "The angle has no preferred direction that this run can show, so its circular "
                    "mean says little: run longer, or look at its distribution."
                  : "The quantity is far from linear over the uncertainty of its parts, as with a "
                    "denominator near zero, so it is not pinned down: run longer.",
      growth};
}

std::string note_on_ties(const QuantileFit& fit) {
  if (fit.ci.low == fit.ci.high) {
    return " The values are discrete, and the quantile is this one and none of its neighbours.";
  }
  return " The values are discrete, and the quantile is one of those from " +
         number_text(fit.ci.low, 10) + " to " + number_text(fit.ci.high, 10) +
         ". If p falls just between two, no run can choose.";
}

}  // namespace steadyrun::detail
