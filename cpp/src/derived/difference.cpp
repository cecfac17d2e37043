#include "derived/difference.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

#include "derived/assess_quantity.hpp"
#include "options.hpp"
#include "results.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using SharedPlan = std::shared_ptr<const Plan>;

/// The plan of both sides in one row. Null where they have weights of their own, or cannot be.
SharedPlan joint_plan(const Plan& plan, bool paired) {
  return paired && !plan.weights && !plan.function ? std::make_shared<Plan>(plan.paired())
                                                   : nullptr;
}

/// Each pair's columns side by side, if all pairs have one length.
std::optional<RunColumns> side_by_side(const RunColumns& a, const RunColumns& b) {
  RunColumns both = a;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i][0].size() != b[i][0].size()) {
      return std::nullopt;
    }
    both[i].insert(both[i].end(), b[i].begin(), b[i].end());
  }
  return both;
}

double nearest_turn(double difference, const Plan& plan) {
  return plan.period ? wrapped(difference, -*plan.period / 2, *plan.period) : difference;
}

/// Takes the verdict of the side that is worse off, if either has not converged.
bool take_worse_verdict(Estimate& difference, const Estimate& a, const Estimate& b) {
  const bool first = a.status >= b.status;
  const Estimate& worse = first ? a : b;
  if (worse.converged) {
    return false;
  }
  difference.first_invalid = worse.first_invalid;
  difference.required_samples.reset();
  if (worse.required_samples && worse.samples > 0) {
    const double growth = real(*worse.required_samples) / real(worse.samples);
    difference.required_samples = run_length(real(difference.samples) * growth);
  }
  set_status(difference, worse.status, (first ? "In a: " : "In b: ") + worse.reason);
  return true;
}

/// Pairs that cannot be matched sample by sample give one difference each.
Estimate run_by_run(const Plan& plan, const std::vector<QuantityRun>& a,
                    const std::vector<QuantityRun>& b, const Config& config) {
  if (a.size() == 1) {
    require_pairs(a[0].samples, b[0].samples, "samples");
    throw std::invalid_argument(
        "paired needs several pairs of runs where there are weights or a function, got one");
  }
  const Assessment first = assess_quantity(plan, a, without_tolerances(config));
  const Assessment second = assess_quantity(plan, b, without_tolerances(config));
  Estimate out = difference_of(first.estimate, second.estimate, config);
  if (out.status == Status::invalid_data) {
    return out;
  }
  std::vector<double> differences = values_by_run(plan, a, first.evidence.cut);
  const std::vector<double> others = values_by_run(plan, b, second.evidence.cut);
  const double centre = nearest_turn(out.mean, plan);
  for (std::size_t i = 0; i < differences.size(); ++i) {
    differences[i] = centre + nearest_turn(differences[i] - others[i] - centre, plan);
  }
  Config of_runs = config;
  of_runs.warmup.reset();
  of_runs.nan_policy = NanPolicy::propagate;
  Estimate found = analyze_outcomes(differences, of_runs);
  if (found.required_samples) {
    found.required_samples =
        run_length(real(out.samples) * real(*found.required_samples) / real(found.samples));
  }
  found.samples = out.samples;
  found.warmup = out.warmup;
  if (const std::optional<std::size_t> pair = std::exchange(found.first_invalid, std::nullopt)) {
    set_status(found, Status::too_short,
               "Pair " + std::to_string(*pair) +
                   " has no value after the warm-up: run it longer, or leave it out.");
  }
  take_worse_verdict(found, first.estimate, second.estimate);
  return found;
}

Estimate compare_apart(const Plan& plan, const std::vector<QuantityRun>& a,
                       const std::vector<QuantityRun>& b, bool paired, const Config& config) {
  if (paired) {
    return run_by_run(plan, a, b, config);
  }
  const Estimate first = assess_quantity(plan, a, without_tolerances(config)).estimate;
  Estimate second = assess_quantity(plan, b, without_tolerances(config)).estimate;
  if (plan.period) {
    const double turns = first.mean - second.mean - nearest_turn(first.mean - second.mean, plan);
    second.mean += turns;
    second.ci = {second.ci.low + turns, second.ci.high + turns};
  }
  return difference_of(first, second, config);
}

}  // namespace

void require_pairs(std::size_t a, std::size_t b, const char* things) {
  if (a != b) {
    throw std::invalid_argument(std::string("paired needs as many ") + things +
                                " in a as in b, got " + std::to_string(a) + " and " +
                                std::to_string(b));
  }
}

// The reaches add in squares, each on the side where it moves the difference (Zou and Donner 2008).
Estimate difference_of(const Estimate& a, const Estimate& b, const Config& config) {
  Estimate out = blank_estimate(a.samples + b.samples, config);
  out.warmup = std::max(a.warmup, b.warmup);
  out.mean = a.mean - b.mean;
  out.standard_error = std::hypot(a.standard_error, b.standard_error);
  out.std = std::hypot(a.std, b.std);
  set_interval(out, std::hypot(a.mean - a.ci.low, b.ci.high - b.mean),
               std::hypot(a.ci.high - a.mean, b.mean - b.ci.low));
  const auto kept = [](const Estimate& side) {
    return side.effective_samples * side.statistical_inefficiency;
  };
  out.effective_samples = a.effective_samples + b.effective_samples;
  out.statistical_inefficiency = (kept(a) + kept(b)) / out.effective_samples;
  if (take_worse_verdict(out, a, b)) {
    return out;
  }
  const bool is_constant = a.status == Status::constant && b.status == Status::constant;
  set_status(out, is_constant ? Status::constant : Status::ok,
             is_constant ? a.reason : "Both are steady after their warm-ups.");
  if (const double ratio = precision_ratio(out, config); ratio > 1) {
    set_imprecise(out, config,
                  run_length(real(out.samples) + (kept(a) + kept(b)) * (square(ratio) - 1)));
  }
  return out;
}

Estimate with_finding(Estimate difference) {
  if (difference.status == Status::ok || difference.status == Status::imprecise) {
    difference.reason += difference.ci.low > 0    ? " a is above b."
                         : difference.ci.high < 0 ? " a is below b."
                                                  : " The interval holds 0: a and b may be equal.";
  }
  return difference;
}

Estimate compare_runs(const Quantity& quantity, const std::vector<Columns>& a,
                      const std::vector<Columns>& b, bool paired, const Config& config) {
  const SharedPlan plan = std::make_shared<Plan>(quantity);
  const RunColumns first = select_runs(*plan, a, config);
  const RunColumns second = select_runs(*plan, b, config);
  if (paired) {
    require_pairs(a.size(), b.size(), "runs");
  }
  const SharedPlan joint = joint_plan(*plan, paired);
  if (const auto both = joint ? side_by_side(first, second) : std::nullopt) {
    return with_finding(
        assess_quantity(*joint, summarise_quantity(joint, *both, config, false), config).estimate);
  }
  return with_finding(compare_apart(*plan, summarise_quantity(plan, first, config, false),
                                    summarise_quantity(plan, second, config, false), paired,
                                    config));
}

// A rank cannot know whether the others' pairs match, so it sends its runs both ways.
std::string pack_comparison(const Quantity& quantity, const std::vector<Columns>& a,
                            const std::vector<Columns>& b, bool paired, const Config& config) {
  const SharedPlan plan = std::make_shared<Plan>(quantity);
  const RunColumns first = select_runs(*plan, a, config);
  const RunColumns second = select_runs(*plan, b, config);
  if (paired) {
    require_pairs(a.size(), b.size(), "runs");
  }
  ByteWriter out;
  out.text(pack_quantity_runs(summarise_quantity(plan, first, config, true)));
  out.text(pack_quantity_runs(summarise_quantity(plan, second, config, true)));
  const SharedPlan joint = joint_plan(*plan, paired);
  const auto both = joint ? side_by_side(first, second) : std::nullopt;
  out.text(both ? pack_quantity_runs(summarise_quantity(joint, *both, config, true)) : "");
  return out.bytes();
}

Estimate pool_comparison(const Quantity& quantity, const std::vector<std::string_view>& ranks,
                         bool paired, const Config& config) {
  const SharedPlan plan = std::make_shared<Plan>(quantity);
  const SharedPlan joint = joint_plan(*plan, paired);
  std::vector<QuantityRun> a;
  std::vector<QuantityRun> b;
  std::vector<QuantityRun> both;
  for (const std::string_view bytes : ranks) {
    ByteReader in(bytes);
    unpack_quantity_runs(plan, in.text(), a);
    unpack_quantity_runs(plan, in.text(), b);
    if (joint) {
      unpack_quantity_runs(joint, in.text(), both);
    }
  }
  return with_finding(joint && both.size() == a.size()
                          ? assess_quantity(*joint, both, config).estimate
                          : compare_apart(*plan, a, b, paired, config));
}

}  // namespace steadyrun::detail
