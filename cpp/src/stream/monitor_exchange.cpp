// A monitor beyond its own process: in a checkpoint, and pooled with others.
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "auto/assess.hpp"
#include "kernels/parallel.hpp"
#include "options.hpp"
#include "serial/checkpoint.hpp"
#include "steadyrun/monitor.hpp"
#include "stream/monitor_state.hpp"
#include "stream/report.hpp"
#include "stream/schedule.hpp"
#include "stream/stopping.hpp"

namespace steadyrun {

using detail::ByteReader;
using detail::ByteWriter;

void Monitor::State::save_options(ByteWriter& out) const {
  out.real(config.confidence);
  detail::write_optional(out, config.warmup);
  out.integer(config.nan_policy == NanPolicy::raise ? 1 : 0);
  out.integer(limits.min_samples);
  detail::write_optional(out, limits.max_samples);
  out.integer(metrics.size());
  for (const Metric& metric : metrics) {
    out.text(metric.name);
    detail::write_optional(out, metric.rtol);
    detail::write_optional(out, metric.atol);
  }
}

std::string Monitor::save() const {
  ByteWriter out;
  state_->save_options(out);
  out.integer(samples());
  out.integer(state_->passed ? 1 : 0);
  // Version 2 adds to the end, and is written only if there is something to add.
  ByteWriter added;
  bool needs_version_2 = false;
  for (std::size_t i = 0; i < metrics().size(); ++i) {
    const detail::BlockSeries series = state_->summaries.run(i).summary;
    series.save(out);
    added.integer(metrics()[i].must_vary ? 1 : 0);
    series.save_prelude(added);
    needs_version_2 = needs_version_2 || metrics()[i].must_vary || series.prelude();
  }
  const auto kind = detail::CheckpointKind::monitor;
  return needs_version_2 ? detail::seal_checkpoint(kind, out.bytes() + added.bytes(), 2)
                         : detail::seal_checkpoint(kind, out.bytes());
}

Monitor Monitor::load(std::string_view checkpoint, int threads) {
  detail::validate_threads(threads);
  // Nothing is reserved on the word of a count, so memory grows only with the bytes that are there.
  return detail::parse_checkpoint(detail::CheckpointKind::monitor, checkpoint, [&](ByteReader& in) {
    Config config;
    config.threads = threads;
    config.confidence = in.real();
    config.warmup = detail::read_optional_count(in);
    config.nan_policy = detail::read_flag(in) ? NanPolicy::raise : NanPolicy::propagate;
    RunLimits limits;
    limits.min_samples = detail::read_count(in);
    limits.max_samples = detail::read_optional_count(in);
    const std::size_t width = detail::read_count(in);
    std::vector<Metric> metrics;
    while (metrics.size() < width) {
      Metric& metric = metrics.emplace_back(std::string(in.text()));
      metric.rtol = detail::read_optional_real(in);
      metric.atol = detail::read_optional_real(in);
    }
    Monitor monitor(std::move(metrics), config, limits);
    State& state = *monitor.state_;
    const std::size_t rows = detail::read_count(in);
    state.passed = detail::read_flag(in);
    std::vector<detail::BlockSeries> series;
    while (series.size() < width) {
      series.push_back(detail::BlockSeries::load(in));
    }
    for (std::size_t i = 0; i < width && detail::version_of(checkpoint) > 1; ++i) {
      state.metrics[i].must_vary = detail::read_flag(in);
      series[i].load_prelude(in);
    }
    state.summaries.restore(rows, std::move(series));
    if (state.passed && rows == 0) {
      throw std::invalid_argument("an empty run is marked as converged");
    }
    if (state.summaries.invalid() && config.nan_policy == NanPolicy::raise) {
      throw std::invalid_argument("it holds a sample that its options refuse");
    }
    return monitor;
  });
}

MonitorReport Monitor::pool(const std::vector<Monitor>& monitors) {
  if (monitors.empty()) {
    throw std::invalid_argument("pooling needs at least one monitor, got none");
  }
  const State& first = *monitors[0].state_;
  const auto options_of = [](const State& state) {
    ByteWriter out;
    state.save_options(out);
    for (const Metric& metric : state.metrics) {
      out.integer(metric.must_vary ? 1 : 0);
    }
    return out.bytes();
  };
  std::size_t longest = 0;
  for (std::size_t i = 0; i < monitors.size(); ++i) {
    longest = std::max(longest, monitors[i].samples());
    if (options_of(*monitors[i].state_) != options_of(first)) {
      throw std::invalid_argument("pooled monitors must have the same metrics and options, but " +
                                  std::to_string(i) + " differs from 0");
    }
  }
  std::vector<detail::Assessment> found(first.metrics.size());
  const int workers = first.workers(found.size() * monitors.size());
  detail::parallel_for(found.size(), workers, [&](std::size_t metric) {
    std::vector<detail::Run> runs;
    runs.reserve(monitors.size());
    for (const Monitor& monitor : monitors) {
      runs.push_back(monitor.state_->summaries.run(metric));
    }
    found[metric] = detail::assess(runs, first.config_for(metric));
  });
  const bool passed =
      longest >= detail::earliest_stop(first.limits) && detail::all_let_stop(found, first.metrics);
  return detail::make_report(found, first.metrics, first.limits, {longest, passed, false});
}

}  // namespace steadyrun
