// A monitor as a checkpoint, in the lowest format version that holds it. Version 2 adds to the end
// of version 1, and version 3 to both ends of that. See docs/checkpoints.md.
#include <stdexcept>
#include <utility>

#include "options.hpp"
#include "serial/checkpoint.hpp"
#include "steadyrun/monitor.hpp"
#include "stream/monitor_state.hpp"

namespace steadyrun {
namespace {

using detail::ByteReader;
using detail::ByteWriter;

void write_optional_text(ByteWriter& out, const std::optional<std::string>& text) {
  out.integer(text ? 1 : 0);
  if (text) {
    out.text(*text);
  }
}

std::optional<std::string> read_optional_text(ByteReader& in) {
  return detail::read_flag(in) ? std::optional<std::string>(in.text()) : std::nullopt;
}

void save_definitions(ByteWriter& out, const std::vector<Metric>& metrics) {
  out.integer(metrics.size());
  for (const Metric& metric : metrics) {
    write_optional_text(out, metric.expression);
    write_optional_text(out, metric.weights);
    detail::write_optional(out, metric.period);
  }
}

// Nothing is reserved on the word of a count, so memory grows only with the bytes that are there.
std::vector<Metric> load_definitions(ByteReader& in) {
  std::vector<Metric> metrics;
  for (const std::size_t count = detail::read_count(in); metrics.size() < count;) {
    Metric& metric = metrics.emplace_back("");
    metric.expression = read_optional_text(in);
    metric.weights = read_optional_text(in);
    metric.period = detail::read_optional_real(in);
  }
  return metrics;
}

void save_options(ByteWriter& out, const Monitor& monitor) {
  out.real(monitor.config().confidence);
  detail::write_optional(out, monitor.config().warmup);
  out.integer(monitor.config().nan_policy == NanPolicy::raise ? 1 : 0);
  out.integer(monitor.limits().min_samples);
  detail::write_optional(out, monitor.limits().max_samples);
  out.integer(monitor.metrics().size());
  for (const Metric& metric : monitor.metrics()) {
    out.text(metric.name);
    detail::write_optional(out, metric.rtol);
    detail::write_optional(out, metric.atol);
  }
}

/// `metrics` are the definitions, if there were any.
Monitor load_options(ByteReader& in, std::vector<Metric> metrics, int threads) {
  Config config;
  config.threads = threads;
  config.confidence = in.real();
  config.warmup = detail::read_optional_count(in);
  config.nan_policy = detail::read_flag(in) ? NanPolicy::raise : NanPolicy::propagate;
  RunLimits limits;
  limits.min_samples = detail::read_count(in);
  limits.max_samples = detail::read_optional_count(in);
  const std::size_t count = detail::read_count(in);
  if (!metrics.empty() && metrics.size() != count) {
    throw std::invalid_argument("it defines more or fewer metrics than it names");
  }
  for (std::size_t i = 0; i < count; ++i) {
    Metric& metric = i < metrics.size() ? metrics[i] : metrics.emplace_back("");
    metric.name = in.text();
    metric.rtol = detail::read_optional_real(in);
    metric.atol = detail::read_optional_real(in);
  }
  return Monitor(std::move(metrics), config, limits);
}

}  // namespace

std::string Monitor::save() const {
  const detail::RowSummaries& summaries = state_->summaries;
  std::uint64_t version = summaries.quantities().empty() ? 1 : 3;
  ByteWriter out;
  if (version == 3) {
    save_definitions(out, metrics());
  }
  save_options(out, *this);
  out.integer(samples());
  out.integer(state_->passed ? 1 : 0);
  ByteWriter added;
  for (std::size_t i = 0; i < metrics().size(); ++i) {
    added.integer(metrics()[i].must_vary ? 1 : 0);
    if (i < columns()) {
      const detail::BlockSeries series = summaries.run(i).summary;
      series.save(out);
      series.save_prelude(added);
      version = version == 1 && (metrics()[i].must_vary || series.prelude()) ? 2 : version;
    }
  }
  for (std::size_t i = 0; i < summaries.quantities().size(); ++i) {
    summaries.quantity_run(i).summary->save(added);
  }
  return detail::seal_checkpoint(detail::CheckpointKind::monitor,
                                 version > 1 ? out.bytes() + added.bytes() : out.bytes(), version);
}

Monitor Monitor::load(std::string_view checkpoint, int threads) {
  detail::validate_threads(threads);
  return detail::parse_checkpoint(detail::CheckpointKind::monitor, checkpoint, [&](ByteReader& in) {
    const std::uint64_t version = detail::version_of(checkpoint);
    Monitor monitor =
        load_options(in, version > 2 ? load_definitions(in) : std::vector<Metric>(), threads);
    State& state = *monitor.state_;
    const std::size_t rows = detail::read_count(in);
    state.passed = detail::read_flag(in);
    std::vector<detail::BlockSeries> series;
    while (series.size() < monitor.columns()) {
      series.push_back(detail::BlockSeries::load(in));
    }
    for (std::size_t i = 0; i < state.metrics.size() && version > 1; ++i) {
      state.metrics[i].must_vary = detail::read_flag(in);
      if (i < series.size()) {
        series[i].load_prelude(in);
      }
    }
    state.choose_judged();
    state.summaries.restore(rows, std::move(series), in);
    if (state.passed && rows == 0) {
      throw std::invalid_argument("an empty run is marked as converged");
    }
    if (state.summaries.invalid() && state.config.nan_policy == NanPolicy::raise) {
      throw std::invalid_argument("it holds a sample that its options refuse");
    }
    return monitor;
  });
}

}  // namespace steadyrun
