// Monitors of independent runs, pooled as replications.
#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "derived/assess_quantity.hpp"
#include "kernels/parallel.hpp"
#include "options.hpp"
#include "stream/monitor_state.hpp"
#include "stream/schedule.hpp"
#include "stream/stopping.hpp"

namespace steadyrun {
namespace {

using Options = std::vector<std::pair<std::string, std::string>>;

std::string text_of(const std::optional<double>& number) {
  return number ? detail::exact_text(*number) : "none";
}

std::string text_of(const std::optional<std::size_t>& count) {
  return count ? std::to_string(*count) : "none";
}

std::string text_of(const std::optional<std::string>& text) {
  return text ? "'" + *text + "'" : "none";
}

/// Everything that must match, by name.
Options options_of(const Monitor& monitor) {
  const Config& config = monitor.config();
  std::string names;
  for (const Metric& metric : monitor.metrics()) {
    names += (names.empty() ? "" : ", ") + detail::quoted_name(metric.name);
  }
  Options options{{"the list of metrics", names},
                  {"confidence", detail::exact_text(config.confidence)},
                  {"warmup", text_of(config.warmup)},
                  {"nan_policy", config.nan_policy == NanPolicy::raise ? "'raise'" : "'propagate'"},
                  {"min_samples", std::to_string(monitor.limits().min_samples)},
                  {"max_samples", text_of(monitor.limits().max_samples)}};
  for (const Metric& metric : monitor.metrics()) {
    const std::string of = " of '" + metric.name + "'";
    options.insert(options.end(), {{"the expression" + of, text_of(metric.expression)},
                                   {"weights" + of, text_of(metric.weights)},
                                   {"period" + of, text_of(metric.period)},
                                   {"rtol" + of, text_of(metric.rtol)},
                                   {"atol" + of, text_of(metric.atol)},
                                   {"must_vary" + of, metric.must_vary ? "on" : "off"}});
  }
  return options;
}

void require_matching(const std::vector<Monitor>& monitors) {
  if (monitors.empty()) {
    throw std::invalid_argument("pooling needs at least one monitor, got none");
  }
  const Options first = options_of(monitors[0]);
  for (std::size_t i = 1; i < monitors.size(); ++i) {
    const Options own = options_of(monitors[i]);
    const auto [wanted, found] = std::mismatch(first.begin(), first.end(), own.begin(), own.end());
    if (wanted != first.end()) {
      throw std::invalid_argument("pooled monitors must have the same metrics and options, but " +
                                  std::to_string(i) + " differs from 0: " + wanted->first + " is " +
                                  found->second + " and not " + wanted->second);
    }
  }
}

}  // namespace

MonitorReport Monitor::State::pool(const std::vector<Monitor>& monitors, bool abandoned) {
  require_matching(monitors);
  const State& first = *monitors[0].state_;
  std::vector<const State*> states;
  std::size_t longest = 0;
  for (const Monitor& monitor : monitors) {
    states.push_back(monitor.state_.get());
    longest = std::max(longest, monitor.samples());
  }
  std::vector<detail::Assessment> found(first.metrics.size());
  detail::parallel_for(found.size(), first.workers(found.size() * monitors.size()),
                       [&](std::size_t metric) { found[metric] = assess_pooled(states, metric); });
  const bool passed = longest >= detail::earliest_stop(first.limits) &&
                      detail::all_let_stop(first.judged_of(found), first.judged_of(first.metrics));
  return first.report_of(found, {longest, passed, abandoned});
}

MonitorReport Monitor::pool(const std::vector<Monitor>& monitors) {
  return State::pool(monitors, false);
}

MonitorReport Monitor::final_pool(const std::vector<Monitor>& monitors) {
  return State::pool(monitors, true);
}

}  // namespace steadyrun
