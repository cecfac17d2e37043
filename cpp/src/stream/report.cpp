#include "stream/report.hpp"

#include <algorithm>
#include <string>

#include "options.hpp"
#include "results.hpp"
#include "stream/schedule.hpp"
#include "stream/stopping.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

constexpr const char* nothing_moves =
    "No metric varies, so the simulation may not have started to move.";

std::string about(const Metric& metric, const std::string& sentence) {
  return "Metric '" + metric.name + "': " + sentence;
}

std::string why_converged(const std::vector<Assessment>& found,
                          const std::vector<Metric>& metrics) {
  std::vector<std::string> idle;
  for (std::size_t i = 0; i < metrics.size(); ++i) {
    if (!found[i].evidence.moved) {
      idle.push_back(metrics[i].name);
    }
  }
  if (idle.empty()) {
    return "Every metric has converged.";
  }
  return "Every metric that moves has converged, but " + list_text(idle, 5) +
         " never moved: give must_vary to wait for such a metric.";
}

/// Sets the forecast and the reason of a run that goes on, from the metric that needs longest.
void explain_waiting(MonitorReport& report, const std::vector<Assessment>& found,
                     const std::vector<Metric>& metrics) {
  for (std::size_t i = 0; i < metrics.size(); ++i) {
    if (!lets_stop(found[i], metrics[i], metrics.size())) {
      if (const std::size_t length = forecast(found[i], metrics[i]);
          length > report.required_samples.value_or(0)) {
        report.required_samples = length;
        report.reason = about(metrics[i], why_not_yet(found[i], metrics[i]));
      }
    }
  }
  if (report.required_samples) {
    return;
  }
  if (all_let_stop(found, metrics)) {
    report.required_samples = report.estimates[0].samples + 1;
    report.reason = "Every metric meets the stopping rule, but no check has confirmed it yet.";
  } else {
    report.reason = nothing_moves;
  }
}

void hold_back(Estimate& estimate, std::size_t required, const std::string& reason) {
  estimate.required_samples = required;
  set_status(estimate, Status::too_short, reason);
}

/// Keeps a run that ended early from looking converged to one who reads only its estimates.
void mark_cut_off(MonitorReport& report, const std::vector<Assessment>& found,
                  const std::vector<Metric>& metrics) {
  const bool moved = any_moved(found);
  std::vector<Estimate>& estimates = report.estimates;
  for (std::size_t i = 0; i < metrics.size(); ++i) {
    if (estimates[i].converged && !moved) {
      hold_back(estimates[i], forecast(found[i], metrics[i]), nothing_moves);
    } else if (estimates[i].converged && !lets_stop(found[i], metrics[i], metrics.size())) {
      hold_back(estimates[i], forecast(found[i], metrics[i]), why_not_yet(found[i], metrics[i]));
    }
  }
  const auto converged = [](const Estimate& estimate) { return estimate.converged; };
  if (std::all_of(estimates.begin(), estimates.end(), converged)) {  // as before min_samples
    for (Estimate& estimate : estimates) {
      hold_back(estimate, report.required_samples.value_or(estimate.samples + 1), report.reason);
    }
  }
}

}  // namespace

MonitorReport make_report(const std::vector<Assessment>& found, const std::vector<Metric>& metrics,
                          const RunLimits& limits, const Standing& standing) {
  MonitorReport report;
  for (std::size_t i = 0; i < metrics.size(); ++i) {
    Estimate& estimate = report.estimates.emplace_back(found[i].estimate);
    if (is_awaited(found[i], metrics[i])) {
      hold_back(estimate, forecast(found[i], metrics[i]), why_not_yet(found[i], metrics[i]));
    }
  }
  report.converged = standing.converged;
  report.done = standing.converged || standing.abandoned;
  if (standing.converged) {
    report.reason = why_converged(found, metrics);
    return report;
  }
  for (std::size_t i = 0; i < metrics.size(); ++i) {
    if (report.estimates[i].first_invalid) {
      report.done = true;
      report.reason = about(metrics[i], report.estimates[i].reason);
      return report;
    }
  }
  if (standing.longest == 0) {
    report.reason = "There are no samples yet.";
    return report;
  }
  explain_waiting(report, found, metrics);
  if (const std::size_t earliest = earliest_stop(limits); standing.longest < earliest) {
    const double runs = real(report.estimates[0].samples) / real(standing.longest);
    const std::size_t least = run_length(runs * real(earliest));
    if (least > report.required_samples.value_or(0)) {
      report.required_samples = least;
      report.reason = "The run is short of min_samples (" + std::to_string(earliest) + ").";
    }
  }
  const bool at_limit = limits.max_samples && standing.longest >= *limits.max_samples;
  if (at_limit || standing.abandoned) {
    report.done = true;
    mark_cut_off(report, found, metrics);
  }
  if (at_limit) {
    const std::string note =
        "The run reached max_samples (" + std::to_string(limits.max_samples.value_or(0)) + ").";
    report.reason = note + " " + report.reason;
    for (Estimate& estimate : report.estimates) {
      estimate.reason += estimate.converged ? "" : " " + note;
    }
  }
  return report;
}

}  // namespace steadyrun::detail
