#include "auto/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "auto/scores.hpp"
#include "auto/sums.hpp"
#include "auto/tuning.hpp"
#include "results.hpp"

namespace steadyrun::detail {
namespace {

using namespace tuning::verdict;
using namespace tuning::forecast;

// Cutting a slow drift shortens it until it passes for noise, but does not flatten it.
bool drift_outlives_cut(const Evidence& e) {
  const bool much_was_cut = hiding_cut_parts * (e.samples - e.kept) >= e.samples;
  const bool could_be_a_line = !e.cut.glaring || std::abs(e.drift.kept) > drift_after_glaring_cut;
  const bool slope_survives = e.drift.surviving_share > surviving_slope_share;
  const bool slope_is_real = std::abs(e.drift.uncut) >
                             uncut_drift + uncut_drift_per_assurance * assurance(e.error.effective);
  return much_was_cut && could_be_a_line && slope_survives && slope_is_real;
}

std::optional<std::string> why_not_steady(const Evidence& e, const Config& config) {
  if (e.stuck) {
    const std::string since =
        " since sample " + std::to_string(config.warmup.value_or(0) + e.stuck->since);
    return e.runs == 1 ? "The value has not changed" + since +
                             ": check that the simulation is not stuck, or run longer."
                       : "Run " + std::to_string(e.stuck->run) + " has been stuck" + since +
                             " while others move: check it, or leave it out.";
  }
  if (e.twins) {
    return "Runs " + std::to_string(e.twins->earlier) + " and " + std::to_string(e.twins->later) +
           " are identical, so they are not independent: give each its own seed.";
  }
  if (e.kept < fewest_to_judge) {
    return std::nullopt;
  }
  const std::string direction = e.drift.kept > 0 ? "rising" : "falling";
  if (e.drift.score > alarming_score(e.error.effective)) {
    return e.runs == 1 ? "The series is still " + direction +
                             ": run longer, or check that it has a steady state."
                       : "The runs are still drifting: run each longer, or check that they have a "
                         "steady state.";
  }
  if (e.error.runs_disagree) {
    return "The runs disagree by more than their own noise explains, run " +
           std::to_string(e.farthest_run) +
           " most of all: run each longer, or check that they simulate the same thing.";
  }
  if (e.cut.unfinished) {
    return "The warm-up has not ended by the middle of the run: run longer.";
  }
  if (drift_outlives_cut(e)) {
    return "The series seems to go on " + direction + " after the warm-up: run longer.";
  }
  return std::nullopt;
}

std::optional<std::string> why_too_short(const Evidence& e) {
  if (e.error.effective < fewest_effective ||
      e.error.independent <
          fewest_independent - independent_waived_by_assurance * assurance(e.error.effective)) {
    return "Too few independent samples of the slowest fluctuations, about " +
           std::to_string(std::max(1, static_cast<int>(e.error.independent))) +
           (e.error.independent < wandering_independent && e.kept >= wandering_kept
                ? ": run longer, or check that there is a steady state."
                : ": run longer.");
  }
  if (e.error.independent_in_longest < fewest_independent_in_a_run) {
    return "Each run is too short to show that it has forgotten its start: make the runs longer.";
  }
  if (e.shape.episode_share > largest_episode_share) {
    return "One short episode makes nearly all of the variation: look at it, and if it is genuine "
           "run until there have been several.";
  }
  return std::nullopt;
}

/// How many times the kept length would give enough independent samples, with some to spare.
double growth_for_trust(const Evidence& e) {
  const double seen = std::max(e.error.independent - independent_in_random_walk, least_independent);
  const double seen_in_a_run = std::max(e.error.independent_in_longest, least_independent_in_a_run);
  return std::max({spare * fewest_effective / seen,
                   spare * fewest_independent_in_a_run / seen_in_a_run,
                   e.shape.episode_share > largest_episode_share ? growth_after_episode : 1.0});
}

}  // namespace

void judge(Estimate& estimate, const Evidence& evidence, const Config& config) {
  const auto length_after = [&](double growth) {
    return run_length(real(evidence.samples - evidence.kept) + real(evidence.kept) * growth);
  };
  const double ratio = precision_ratio(estimate, config);
  // A tolerance relative to a mean that may be zero says nothing about the length.
  const bool has_target = config.atol || estimate.ci.low > 0 || estimate.ci.high < 0;
  const double growth = std::max(growth_for_trust(evidence), has_target ? square(ratio) : 0);
  if (auto unsteady = why_not_steady(evidence, config)) {
    const double samples = real(evidence.samples);
    estimate.required_samples =
        std::clamp(length_after(growth), run_length(least_unsteady_growth * samples),
                   run_length(most_unsteady_growth * samples));
    set_status(estimate, Status::not_steady, std::move(*unsteady));
  } else if (auto lacking = why_too_short(evidence)) {
    estimate.required_samples = length_after(growth);
    set_status(estimate, Status::too_short, std::move(*lacking));
  } else if (ratio > 1) {
    set_imprecise(estimate, config, length_after(square(ratio)));
  } else {
    set_status(estimate, Status::ok, "Steady after the warm-up.");
  }
}

}  // namespace steadyrun::detail
