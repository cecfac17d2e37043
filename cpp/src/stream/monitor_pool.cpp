// Monitors of independent runs, pooled as replications.
#include <algorithm>
#include <cstdint>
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

using PooledOptions = std::vector<std::pair<std::string, std::string>>;

std::string option_text(const std::optional<double>& number) {
  return number ? detail::exact_text(*number) : "none";
}

std::string option_text(const std::optional<std::size_t>& count) {
  return count ? std::to_string(*count) : "none";
}

std::string option_text(const std::optional<std::string>& text) {
  return text ? "'" + *text + "'" : "none";
}

/// Everything that must match, by name.
PooledOptions pooled_options(const Monitor& monitor) {
  const Config& config = monitor.config();
  PooledOptions options;
  for (const Metric& metric : monitor.metrics()) {
    options.emplace_back("metric " + std::to_string(options.size()), option_text(metric.name));
  }
  // A list that ends early then differs from a longer one at this place.
  options.emplace_back("metric " + std::to_string(options.size()), "none");
  options.insert(options.end(),
                 {{"confidence", detail::exact_text(config.confidence)},
                  {"warmup", option_text(config.warmup)},
                  {"nan_policy", config.nan_policy == NanPolicy::raise ? "'raise'" : "'propagate'"},
                  {"min_samples", std::to_string(monitor.limits().min_samples)},
                  {"the earliest stop, which a small max_samples lowers,",
                   std::to_string(detail::earliest_stop(monitor.limits()))}});
  for (const Metric& metric : monitor.metrics()) {
    const std::string of = " of '" + metric.name + "'";
    options.insert(options.end(), {{"the expression" + of, option_text(metric.expression)},
                                   {"weights" + of, option_text(metric.weights)},
                                   {"period" + of, option_text(metric.period)},
                                   {"rtol" + of, option_text(metric.rtol)},
                                   {"atol" + of, option_text(metric.atol)},
                                   {"must_vary" + of, metric.must_vary ? "on" : "off"}});
  }
  return options;
}

void require_matching(const std::vector<Monitor>& monitors) {
  if (monitors.empty()) {
    throw std::invalid_argument("pooling needs at least one monitor, got none");
  }
  const PooledOptions first = pooled_options(monitors[0]);
  for (std::size_t i = 1; i < monitors.size(); ++i) {
    const PooledOptions own = pooled_options(monitors[i]);
    const auto [wanted, found] = std::mismatch(first.begin(), first.end(), own.begin(), own.end());
    if (wanted != first.end()) {
      throw std::invalid_argument("pooled monitors must have the same metrics and options, but " +
                                  std::to_string(i) + " differs from 0: " + wanted->first + " is " +
                                  found->second + " and not " + wanted->second);
    }
  }
}

/// The monitor whose `max_samples` holds for the pool, in any order of the runs: the least that
/// its own run has reached, or else the largest, which the longest run has not reached either.
const Monitor& limiting(const std::vector<Monitor>& monitors) {
  const auto rank = [](const Monitor& monitor) {
    const std::size_t limit = monitor.limits().max_samples.value_or(SIZE_MAX);
    return monitor.samples() >= limit ? std::pair(0, limit) : std::pair(1, SIZE_MAX - limit);
  };
  return *std::min_element(monitors.begin(), monitors.end(),
                           [&](const Monitor& a, const Monitor& b) { return rank(a) < rank(b); });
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
  return limiting(monitors).state_->report_of(found, {longest, passed, abandoned});
}

MonitorReport Monitor::pool(const std::vector<Monitor>& monitors) {
  return State::pool(monitors, false);
}

MonitorReport Monitor::final_pool(const std::vector<Monitor>& monitors) {
  return State::pool(monitors, true);
}

}  // namespace steadyrun
