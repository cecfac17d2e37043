#include "auto/reasons.hpp"

#include <algorithm>
#include <cmath>

#include "auto/tuning.hpp"
#include "options.hpp"

namespace steadyrun::detail {
namespace {

using std::to_string;

std::string subject(const Evidence& e, std::size_t run) {
  return e.runs == 1 ? "The series" : "Run " + to_string(run);
}

std::string count_text(double count) { return to_string(std::llround(std::max(count, 1.0))); }

std::string why_stuck(const Evidence& e, const Stuck& stuck) {
  const std::string since = "sample " + to_string(stuck.since);
  if (stuck.until) {
    return subject(e, stuck.run) + " was stuck from " + since + " to " + to_string(*stuck.until) +
           ": check the simulation there.";
  }
  return subject(e, stuck.run) + " has been stuck since " + since +
         (stuck.trembles ? ", and only trembles" : "") +
         (e.runs == 1 ? ": check that the simulation has not frozen."
                      : ": check it, or leave it out.");
}

/// The remedy for a run that is not yet steady, or not yet long enough.
std::string remedy(const Evidence& e, const Config& config, const std::string& usual) {
  if (!e.distance_to_limit) {
    return usual;
  }
  return config.rtol || config.atol
             ? ". Its variation is dying away, but is not yet far below the tolerance: run longer."
             : ". Its variation is dying away: run longer, or give a tolerance to judge that by.";
}

std::string why_drifting(const Evidence& e, const Config& config) {
  if (e.runs > 1) {
    return "The runs are still drifting" +
           remedy(e, config, ": run each longer, or check that they have a steady state.");
  }
  return std::string("The series is still ") + (e.drift.kept > 0 ? "rising" : "falling") +
         remedy(e, config,
                e.never_falls ? ", and never falls: if it is cumulative, give its increments. "
                                "Otherwise run longer, or check that it has a steady state."
                              : ": run longer, or check that it has a steady state.");
}

std::string why_too_few(const Finding& failed, const Estimate& estimate, const Evidence& e,
                        const Config& config) {
  const bool wanders = e.error.independent < tuning::verdict::wandering_independent &&
                       e.kept >= tuning::verdict::wandering_kept;
  const std::string advice =
      remedy(e, config,
             wanders ? ": run longer, or check that there is a steady state." : ": run longer.");
  // Rounded down, so that it never reads as enough.
  const std::string shortfall = count_text(std::floor(failed.statistic)) + ", and " +
                                count_text(std::ceil(failed.threshold)) + " are needed";
  if (failed.test == Test::slow_size) {
    return "The run is worth " + count_text(estimate.effective_samples) +
           " independent samples in all, but of its slowest fluctuations it holds only about " +
           shortfall + advice;
  }
  if (estimate.effective_samples >= failed.threshold) {  // as with negative correlation
    return "Too few samples after the warm-up: there are " + shortfall + advice;
  }
  return "Too few independent samples: the run is worth about " + shortfall + advice;
}

}  // namespace

std::string reason_for_trust(bool settled) {
  return settled ? "Settled: the variation has died away, and the limit is within the tolerance."
                 : "Steady after the warm-up.";
}

std::string reason_for(const Finding& failed, const Estimate& estimate, const Evidence& e,
                       const Config& config) {
  switch (failed.test) {
    case Test::events:
      return "The value has changed only a few times, and not since sample " +
             to_string(e.last_event.value_or(0)) + ": run until there have been many such events.";
    case Test::runaway:
      return subject(e, e.runaway.run) + " ends far from its level, which it left near sample " +
             to_string(e.runaway.since) +
             ": check that the simulation has not blown up, or run longer.";
    case Test::standstill:
    case Test::fade:
      return why_stuck(e, e.standstill.stuck.value_or(Stuck{}));
    case Test::twins: {
      const Twins twins = e.twins.value_or(Twins{});
      return "Runs " + to_string(twins.earlier) + " and " + to_string(twins.later) +
             " are identical as far as both go, so they are not independent: give each its own "
             "seed, and count each once.";
    }
    case Test::neighbours:
      return "Each of the " + to_string(e.runs) +
             " runs is like the one before it, so they are not independent: if they are moments "
             "in time, the table is sideways, and axis must name the other dimension.";
    case Test::running_average:
      return "The values look cumulative, like a running average, whose scatter is no error bar: "
             "give the samples themselves.";
    case Test::shift:
      return subject(e, e.shift.run) + " shifted by " + number_text(e.shift.size) +
             " near sample " + to_string(e.shift.at) +
             ": check the simulation there, or run longer.";
    case Test::trend:
      return why_drifting(e, config);
    case Test::agreement:
      return "The runs disagree by more than their own noise explains, run " +
             to_string(e.farthest_run) +
             " most of all: run each longer, or check that they simulate the same thing.";
    case Test::warmup:
      return "The warm-up has not ended by the middle of the run" +
             remedy(e, config, ": run longer.");
    case Test::hidden_trend:
      return std::string("The series seems to go on ") + (e.drift.kept > 0 ? "rising" : "falling") +
             " after the warm-up" + remedy(e, config, ": run longer.");
    case Test::run_length:
      return "Each run is too short to show that it has forgotten its start: make the runs longer.";
    case Test::episode:
      return "One short episode, near sample " + to_string(e.shape.episode_at) +
             (e.runs == 1 ? "" : " of run " + to_string(e.shape.episode_run)) +
             ", makes nearly all of the variation: look at it, and if it is genuine run until "
             "there have been several.";
    default:
      return why_too_few(failed, estimate, e, config);
  }
}

}  // namespace steadyrun::detail
