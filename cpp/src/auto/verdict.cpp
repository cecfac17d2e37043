#include "auto/verdict.hpp"

#include <algorithm>
#include <cmath>

#include "auto/reasons.hpp"
#include "auto/scores.hpp"
#include "auto/tuning.hpp"
#include "distributions.hpp"
#include "results.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using namespace tuning::verdict;
using namespace tuning::forecast;

Finding at_most(Test test, double statistic, double threshold) {
  return {test, statistic, threshold, statistic <= threshold};
}

Finding at_least(Test test, double statistic, double threshold) {
  return {test, statistic, threshold, statistic >= threshold};
}

bool all_passed(const std::vector<Finding>& findings) {
  return std::all_of(findings.begin(), findings.end(), [](const Finding& f) { return f.passed; });
}

/// Signs that the run, or the way it was given, is broken. No tolerance excuses them.
void test_soundness(const Evidence& e, std::vector<Finding>& out) {
  if (e.last_event) {
    out.push_back(at_least(Test::events, 0, 1));
    return;
  }
  out.push_back(at_least(Test::running_average, e.running_average_departure,
                         tuning::cumulative::least_departure));
  out.push_back(at_most(Test::runaway, e.runaway.reach, tuning::runaway::alarming_reach));
  out.push_back(e.stop ? Finding{Test::fade, std::sqrt(e.stop->fade),
                                 std::sqrt(e.stop->needed_fade), !e.standstill.stuck}
                       : Finding{Test::standstill, e.standstill.prominence,
                                 tuning::standstill::times_longest, !e.standstill.stuck});
  if (e.runs > 1) {
    out.push_back(at_most(Test::twins, e.twins ? 1 : 0, 0));
  }
  if (e.runs >= tuning::dependence::fewest_neighbours) {
    out.push_back(at_most(Test::neighbours, e.neighbour_score, tuning::dependence::alarming_score));
  }
}

// Cutting a slow drift shortens it until it passes for noise, but does not flatten it.
bool cut_may_hide_drift(const Evidence& e) {
  const bool much_was_cut = hiding_cut_parts * (e.samples - e.kept) >= e.samples;
  const bool could_be_a_line = !e.cut.glaring || std::abs(e.drift.kept) > drift_after_glaring_cut;
  return much_was_cut && could_be_a_line && e.drift.surviving_share > surviving_slope_share;
}

void test_steadiness(const Evidence& e, std::vector<Finding>& out) {
  const double alarm = alarming_score(e.error.effective);
  // The step is the best of many places, in each of the runs.
  const double places = tuning::shift::places * real(e.runs);
  out.push_back(
      at_most(Test::shift, e.shift.score, std::sqrt(square(alarm) + 2 * std::log(places))));
  out.push_back(at_most(Test::trend, e.drift.score, alarm));
  if (e.runs > 1) {
    out.push_back(at_most(Test::agreement, e.error.disagreement, e.error.alarming_disagreement));
  }
  out.push_back({Test::warmup, e.cut.unfinished ? 0.5 : e.cut_share(), 0.5, !e.cut.unfinished});
  if (cut_may_hide_drift(e)) {
    out.push_back(at_most(Test::hidden_trend, std::abs(e.drift.uncut),
                          uncut_drift + uncut_drift_per_assurance * assurance(e.error.effective)));
  }
}

void test_length(const Evidence& e, std::vector<Finding>& out) {
  const double waived = independent_waived_by_assurance * assurance(e.error.effective);
  out.push_back(at_least(Test::effective_size, e.error.effective, fewest_effective));
  out.push_back(at_least(Test::slow_size, e.error.independent, fewest_independent - waived));
  if (e.runs > 1) {
    out.push_back(
        at_least(Test::run_length, e.error.independent_in_longest, fewest_independent_in_a_run));
  }
  out.push_back(at_most(Test::episode, e.shape.episode_share, largest_episode_share));
}

Status status_after(Test failed) {
  if (failed == Test::precision) {
    return Status::imprecise;
  }
  return failed == Test::events || failed >= Test::effective_size ? Status::too_short
                                                                  : Status::not_steady;
}

/// How many times the kept length would give enough independent samples, with some to spare.
double growth_for_trust(const Evidence& e) {
  const double seen = std::max(e.error.independent - independent_in_random_walk, least_independent);
  const double seen_in_a_run = std::max(e.error.independent_in_longest, least_independent_in_a_run);
  const bool few_episodes = e.last_event || e.shape.episode_share > largest_episode_share;
  return std::max({spare * fewest_effective / seen,
                   spare * fewest_independent_in_a_run / seen_in_a_run,
                   few_episodes ? growth_after_episode : 1.0});
}

}  // namespace

std::vector<Finding> findings_of(const Estimate& estimate, const Evidence& evidence,
                                 const Config& config) {
  std::vector<Finding> findings;
  findings.reserve(static_cast<std::size_t>(Test::precision));
  test_soundness(evidence, findings);
  const bool is_sound = all_passed(findings);
  const std::size_t before_noise = findings.size();
  if (evidence.kept >= fewest_to_judge) {
    test_steadiness(evidence, findings);
  }
  test_length(evidence, findings);
  if (!config.rtol && !config.atol) {
    return findings;
  }
  const double tolerance = tolerance_for(estimate.mean, config);
  // An average of noise is the sharper answer, where there is one.
  if (is_sound && !all_passed(findings) && evidence.distance_to_limit &&
      *evidence.distance_to_limit <= tolerance) {
    findings.resize(before_noise);
    findings.push_back(at_most(Test::settling, *evidence.distance_to_limit, tolerance));
  } else {
    findings.push_back(at_most(Test::precision, estimate.half_width, tolerance));
  }
  return findings;
}

bool judge(Estimate& estimate, const Evidence& evidence, const Config& config) {
  const std::vector<Finding> findings = findings_of(estimate, evidence, config);
  const auto failed =
      std::find_if(findings.begin(), findings.end(), [](const Finding& f) { return !f.passed; });
  if (failed == findings.end()) {
    const Finding& last = findings.back();
    if (last.test == Test::settling) {
      set_interval(estimate, last.statistic, last.statistic);
      estimate.standard_error = last.statistic / normal_upper_quantile(settled_tail);
      set_efficiency(estimate, evidence.kept);
    }
    set_status(estimate, Status::ok, reason_for_trust(last.test == Test::settling));
    return last.test == Test::settling;
  }
  const auto length_after = [&](double growth) {
    return run_length(real(evidence.samples - evidence.kept) + real(evidence.kept) * growth);
  };
  const double ratio = precision_ratio(estimate, config);
  const Status status = status_after(failed->test);
  if (status == Status::imprecise) {
    set_imprecise(estimate, config, length_after(square(ratio)));
    return false;
  }
  const std::size_t required = length_after(
      std::max(growth_for_trust(evidence), has_target(estimate, config) ? square(ratio) : 0));
  const double samples = real(evidence.samples);
  estimate.required_samples =
      status == Status::too_short
          ? required
          : std::clamp(required, run_length(least_unsteady_growth * samples),
                       run_length(most_unsteady_growth * samples));
  set_status(estimate, status, reason_for(*failed, estimate, evidence, config));
  return false;
}

}  // namespace steadyrun::detail
