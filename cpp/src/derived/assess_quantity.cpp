#include "derived/assess_quantity.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>

#include "derived/curvature.hpp"
#include "derived/objections.hpp"
#include "derived/parts.hpp"
#include "derived/tuning.hpp"
#include "distributions.hpp"
#include "options.hpp"
#include "results.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using Kind = Statistic::Kind;

std::optional<Assessment> first_fault(const Plan& plan, const std::vector<QuantityRun>& runs,
                                      const Config& config) {
  const auto faulty = std::find_if(runs.begin(), runs.end(),
                                   [](const QuantityRun& run) { return run.summary->fault(); });
  if (faulty == runs.end()) {
    return std::nullopt;
  }
  Fault fault = *faulty->summary->fault();
  fault.row = Run{{}, faulty->samples, faulty->skipped, faulty->landmarks}.input_index(fault.row);
  Assessment out{blank_estimate(0, config), {}};
  for (const QuantityRun& run : runs) {
    out.estimate.samples += run.samples;
  }
  out.estimate.first_invalid = fault.row;
  const std::string which = "Run " + std::to_string(faulty - runs.begin()) + ": ";
  set_status(out.estimate, Status::invalid_data,
             (runs.size() > 1 ? which : "") + reason_for(fault, plan));
  if (config.nan_policy == NanPolicy::raise) {
    throw std::invalid_argument(out.estimate.reason);
  }
  return out;
}

bool all_defined(const std::vector<Wide>& values) {
  return std::all_of(values.begin(), values.end(), [](const Wide& x) { return x.is_defined(); });
}

class Estimator {
 public:
  Estimator(const PooledBlocks& blocks, const Config& config)
      : blocks_(blocks),
        plan_(blocks.plan()),
        config_(config),
        untargeted_(without_tolerances(config)) {
    for (std::size_t q = 0; q < plan_.quantiles.size(); ++q) {
      ranks_.emplace_back(blocks, q);
    }
    for (std::size_t i = 0; i < plan_.terms.size(); ++i) {
      const bool is_magnified = plan_.terms[i].formula.size() > 1 && !plan_.period;
      const DerivedSeries series = term_series(blocks, i);
      term_units_.emplace_back(1, blocks.unit_for(series));
      terms_.push_back(blocks.assess(series, untargeted_, is_magnified ? &searching_ : nullptr));
    }
    for (std::size_t i = 0; i < plan_.hidden.size(); ++i) {
      std::vector<Run> runs;
      runs.reserve(blocks.runs().size());
      for (const QuantityRun& run : blocks.runs()) {
        runs.push_back({run.hidden[i], run.samples, run.skipped, run.landmarks});
      }
      hidden_.push_back(detail::assess(runs, untargeted_));
    }
  }

  Assessment assess() {
    const KeptRows kept(blocks_, common_cut());
    if (kept.shares.empty()) {
      return without_value(kept, "The kept samples have no weight: there is nothing to average.");
    }
    const std::vector<QuantileFit> fits = fit_quantiles(kept);
    const Tangent tangent(blocks_, kept, fits);
    if (!tangent.value.is_defined()) {
      return without_value(kept,
                           "The quantity is undefined at the estimated statistics, as with a "
                           "division by zero or the log of a negative number.");
    }
    const double value = tangent.value.in_units();
    std::optional<Assessment> out;
    if (std::isfinite(value) && (value != 0 || tangent.value.is_zero())) {
      out = plan_.is_lone(Kind::quantile) ? of_quantile(kept, fits[0]) : of_tangent(tangent);
    }
    if (!out) {
      return without_value(kept,
                           "The quantity or its error is beyond the range of a double: take its "
                           "log, or change its unit.");
    }
    object(*out, kept, fits);
    return *out;
  }

 private:
  std::vector<QuantileFit> fit_quantiles(const KeptRows& kept) {
    std::vector<QuantileFit> fits;
    fits.reserve(ranks_.size());
    for (std::size_t q = 0; q < ranks_.size(); ++q) {
      const Shape& shape = terms_[plan_.statistics[plan_.quantiles[q]].term].evidence.shape;
      fits.push_back(fit_quantile(blocks_, ranks_[q], p_of(q), kept, shape, untargeted_));
    }
    return fits;
  }

  [[nodiscard]] double p_of(std::size_t q) const { return plan_.statistics[plan_.quantiles[q]].p; }

  /// The latest warm-up of any term or column, of any quantile's exceedance, and of the linearised
  /// series. The last two are formed about the second half of the run.
  Cut common_cut() {
    Cut cut;
    const auto include = [&cut](const Assessment& one) {
      const Cut& own = one.evidence.cut;
      const bool unfinished = cut.unfinished || own.unfinished;
      cut = own.samples > cut.samples ? own : cut;
      cut.unfinished = unfinished;
    };
    std::for_each(terms_.begin(), terms_.end(), include);
    for (std::size_t i = 0; i < hidden_.size(); ++i) {
      if (plan_.hidden[i].must_be_steady || hidden_[i].estimate.status != Status::not_steady) {
        include(hidden_[i]);
      }
    }
    if (config_.warmup || (plan_.is_lone(Kind::mean) && !plan_.weights)) {
      return cut;
    }
    const KeptRows late(blocks_, {blocks_.middle()});
    if (late.shares.empty()) {
      return cut;
    }
    for (std::size_t q = 0; q < ranks_.size(); ++q) {
      include(blocks_.assess(exceedance_of(blocks_, ranks_[q], p_of(q), late), untargeted_));
    }
    if (plan_.quantiles.size() < plan_.statistics.size()) {
      const std::vector<QuantileFit> fits = fit_quantiles(late);
      if (const Tangent tangent(blocks_, late, fits); all_defined(tangent.slopes)) {
        include(blocks_.assess(tangent.influence(tangent.slopes), untargeted_, &searching_));
      }
    }
    return cut;
  }

  /// The counts and the cut, with no numbers.
  [[nodiscard]] Assessment blank(const KeptRows& kept) const {
    const Guidance guidance{kept.cut, {}};
    Assessment out = blocks_.assess(DerivedSeries(blocks_.all().size()), untargeted_, &guidance);
    const std::size_t warmup = out.estimate.warmup;
    out.estimate = blank_estimate(out.estimate.samples, config_);
    out.estimate.warmup = warmup;
    return out;
  }

  [[nodiscard]] Assessment without_value(const KeptRows& kept, const char* reason) const {
    Assessment out = blank(kept);
    set_status(out.estimate, Status::invalid_data, reason);
    return out;
  }

  [[nodiscard]] double spread_of_term(const KeptRows& kept) const {
    const double rows = real(kept.total.rows());
    return sqrt(kept.total.covariance(plan_, 0, 0) * rows / (rows - 1)).in_units();
  }

  Assessment of_quantile(const KeptRows& kept, const QuantileFit& fit) const {
    const auto shape = [&](Estimate& estimate, Evidence& evidence) {
      const double errors = estimate.half_width / estimate.standard_error;
      estimate.mean = fit.value;
      if (evidence.kept < 2) {
        return;
      }
      set_interval(estimate, fit.value - fit.ci.low, fit.ci.high - fit.value);
      estimate.ci = fit.ci;
      estimate.standard_error = estimate.std > 0 ? estimate.half_width / errors : 0;
      estimate.std = spread_of_term(kept);
      const double borrowed = terms_[0].evidence.shape.possible_skew;
      double& skew = evidence.shape.possible_skew;
      skew = std::max(skew, std::min(borrowed, tuning::derived::most_borrowed_skew));
      evidence.distance_to_limit.reset();  // it is of a share, and not in the tolerance's unit
    };
    const Guidance guidance{kept.cut, shape};
    Assessment out = blocks_.assess(fit.exceedance, config_, &guidance);
    if (out.estimate.status == Status::not_steady) {
      out.estimate.reason = "In the share above the quantile: " + out.estimate.reason;
    } else if (fit.is_discrete) {
      out.estimate.reason += note_on_ties(fit);
    }
    return out;
  }

  std::optional<Assessment> of_tangent(const Tangent& tangent) {
    if (!all_defined(tangent.slopes)) {
      departure_ = HUGE_VAL;
      Assessment out = blank(tangent.kept);
      out.estimate.mean = tangent.value.in_units();
      set_interval(out.estimate, HUGE_VAL, HUGE_VAL);
      return out;
    }
    const std::optional<Curvature> curvature =
        plan_.formula.size() == 1 ? std::nullopt : std::optional<Curvature>(tangent);
    const DerivedSeries series = curvature && curvature->cancels()
                                     ? DerivedSeries(blocks_.all().size())
                                     : tangent.influence(tangent.slopes);
    if (blocks_.needs_rescaling(series)) {
      return std::nullopt;
    }
    const auto shape = [&](Estimate& estimate, Evidence& evidence) {
      Reach reach = reach_of(estimate);
      estimate.mean = tangent.value.in_units();
      if (plan_.period) {
        estimate.mean = in_callers_range(estimate.mean);
      }
      if (evidence.kept < 2) {
        return;
      }
      heed_parts(tangent, terms_, term_units_, estimate.standard_error, reach, evidence.shape);
      if (curvature) {
        reach = bend(*curvature, estimate.standard_error, reach);
      }
      if (const double jumps = tangent.jumps(); jumps > 0 && estimate.standard_error > 0) {
        reach = {std::hypot(reach.below, jumps), std::hypot(reach.above, jumps)};
      }
      if (plan_.period) {
        const double half_turn = *plan_.period / 2;
        reach = estimate.standard_error > half_turn
                    ? Reach{half_turn, half_turn}
                    : Reach{std::min(reach.below, half_turn), std::min(reach.above, half_turn)};
      }
      set_interval(estimate, reach.below, reach.above);
      if (plan_.weights && plan_.is_lone(Kind::mean) && estimate.std > 0) {
        estimate.std = spread_of_term(tangent.kept);
        set_efficiency(estimate, evidence.kept);
      }
    };
    const Guidance guidance{tangent.kept.cut, shape};
    return blocks_.assess(series, config_, &guidance);
  }

  /// Carries a linear reach through the quantity, and notes how far that is from linear.
  Reach bend(const Curvature& curvature, double standard_error, const Reach& linear) {
    const double normal = normal_upper_quantile((1 - config_.confidence) / 2);
    const Reach errors = standard_error > 0
                             ? Reach{linear.below / standard_error, linear.above / standard_error}
                             : Reach{normal, normal};
    const Curvature::Probed probed = curvature.probe(standard_error, errors);
    // Where the tangent is flat, only a probe far out can show that the value stays.
    const double far =
        standard_error > 0 ? tuning::derived::probed_errors : tuning::derived::errors_to_single_out;
    departure_ = std::isinf(probed.departure)
                     ? probed.departure
                     : curvature.probe(standard_error, {far, far}).departure;
    return probed.reach;
  }

  [[nodiscard]] double in_callers_range(double angle) const {
    const bool is_signed = std::any_of(blocks_.runs().begin(), blocks_.runs().end(),
                                       [](const auto& run) { return run.summary->has_negative(); });
    return wrapped(angle, is_signed || plan_.is_difference ? -*plan_.period / 2 : 0, *plan_.period);
  }

  [[nodiscard]] std::string name_of_term(std::size_t term) const {
    const bool is_plain = plan_.terms.size() == 1 && plan_.terms[0].formula.size() == 1;
    return is_plain ? "" : "'" + plan_.terms[term].text + "'";
  }

  [[nodiscard]] std::optional<Objection> among_hidden_columns() const {
    for (std::size_t i = 0; i < hidden_.size(); ++i) {
      if (hidden_[i].estimate.status == Status::not_steady &&
          (plan_.hidden[i].must_be_steady || hidden_[i].evidence.standstill.stuck)) {
        return objection_from(hidden_[i], "'" + plan_.columns[plan_.hidden[i].column] + "'");
      }
    }
    return std::nullopt;
  }

  /// The first term whose own verdict is `suspect`.
  template <class Suspect>
  std::optional<Objection> among_terms(const Suspect& suspect) const {
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      if (suspect(terms_[i].estimate)) {
        return objection_from(terms_[i], name_of_term(i));
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Objection> among_quantiles(
      const std::vector<QuantileFit>& fits) const {
    for (std::size_t q = 0; q < fits.size() && !plan_.is_lone(Kind::quantile); ++q) {
      if (!fits[q].assessment.estimate.converged) {
        return objection_from(fits[q].assessment,
                              "the share above the " + number_text(p_of(q), 15) + " quantile");
      }
    }
    return std::nullopt;
  }

  /// A part that never moved may be all that holds the quantity still, as in
  /// mean(lost) / mean(sent) before the first loss.
  [[nodiscard]] bool every_part_moved() const {
    const auto moved = [](const Assessment& part) { return part.evidence.moved; };
    return std::all_of(terms_.begin(), terms_.end(), moved) &&
           std::all_of(hidden_.begin(), hidden_.end(), moved);
  }

  /// Overrules the linearised series' verdict, which these faults make meaningless.
  void object(Assessment& out, const KeptRows& kept, const std::vector<QuantileFit>& fits) const {
    const bool is_flat = out.evidence.error.standard_error == 0;
    std::optional<Objection> found = dominance(blocks_, kept);
    if (!found && !out.settled) {
      found = among_terms([](const Estimate& term) { return term.status == Status::not_steady; });
      found = found ? found : among_hidden_columns();
    }
    found = found ? found : unchanging_condition(plan_, kept);
    found = found ? found : thin_tail(plan_, fits);
    found = found ? found : among_quantiles(fits);
    found = found || out.settled ? found : nonlinearity(plan_, departure_);
    if (is_flat) {
      found = found ? found : among_terms([](const Estimate& term) { return !term.converged; });
      out.evidence.moved = every_part_moved();
    }
    if (found) {
      Estimate& estimate = out.estimate;
      const bool had_a_forecast = estimate.status == Status::too_short &&
                                  std::isfinite(estimate.half_width) && !plan_.period;
      estimate.required_samples =
          std::max(run_length(real(estimate.samples) * found->growth),
                   had_a_forecast ? estimate.required_samples.value_or(0) : 0);
      set_status(estimate, found->status, std::move(found->reason));
      out.settled = false;
    }
  }

  const PooledBlocks& blocks_;
  const Plan& plan_;
  Config config_;
  Config untargeted_;
  Guidance searching_;
  std::vector<Ranks> ranks_;
  std::vector<Assessment> terms_;
  std::vector<Wide> term_units_;
  std::vector<Assessment> hidden_;
  double departure_ = 0;
};

}  // namespace

double wrapped(double angle, double lowest, double period) {
  const double found = angle - period * std::floor((angle - lowest) / period);
  return found < lowest + period ? std::max(found, lowest) : lowest;
}

Assessment assess_quantity(const Plan& plan, const std::vector<QuantityRun>& runs,
                           const Config& config) {
  if (std::optional<Assessment> invalid = first_fault(plan, runs, config)) {
    return *invalid;
  }
  const PooledBlocks blocks(plan, runs);
  return blocks.all().empty() ? blocks.assess({}, config) : Estimator(blocks, config).assess();
}

std::vector<double> values_by_run(const Plan& plan, const std::vector<QuantityRun>& runs,
                                  const Cut& cut) {
  std::vector<double> values;
  for (const QuantityRun& run : runs) {
    const std::vector<QuantityRun> alone{run};
    const PooledBlocks blocks(plan, alone);
    double& value = values.emplace_back(std::nan(""));
    if (run.summary->rows() <= cut.samples) {
      continue;
    }
    if (const KeptRows kept(blocks, cut); !kept.shares.empty()) {
      std::vector<QuantileFit> fits(plan.quantiles.size());
      for (std::size_t q = 0; q < fits.size(); ++q) {
        fits[q].value =
            Ranks(blocks, q).value_at(plan.statistics[plan.quantiles[q]].p, kept.shares);
      }
      value = Tangent(blocks, kept, fits).value.in_units();
    }
  }
  return values;
}

}  // namespace steadyrun::detail
