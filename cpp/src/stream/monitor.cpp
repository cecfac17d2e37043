#include "steadyrun/monitor.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <stdexcept>
#include <unordered_set>
#include <utility>

#include "derived/assess_quantity.hpp"
#include "kernels/parallel.hpp"
#include "options.hpp"
#include "results.hpp"
#include "serial/checkpoint.hpp"
#include "stream/monitor_state.hpp"
#include "stream/report.hpp"
#include "stream/schedule.hpp"
#include "stream/stopping.hpp"

namespace steadyrun {
namespace {

void validate_limits(const RunLimits& limits) {
  detail::validate_count("min_samples", limits.min_samples);
  if (limits.max_samples) {
    detail::validate_count("max_samples", *limits.max_samples,
                           std::max<std::size_t>(limits.min_samples, 1));
  }
}

void validate_for_streams(const Config& config) {
  detail::validate(config);
  detail::validate_count("warmup", config.warmup.value_or(0));
  if (config.method != Method::automatic) {
    throw std::invalid_argument("method must be 'auto' in a Monitor, got '" +
                                std::string(to_string(config.method)) + "'");
  }
  if (config.nan_policy == NanPolicy::omit) {
    throw std::invalid_argument(
        "nan_policy must be 'propagate' or 'raise' in a Monitor, got 'omit': leave such rows out");
  }
}

std::string metric_count(std::size_t count) {
  return std::to_string(count) + (count == 1 ? " metric" : " metrics");
}

std::size_t count_columns(const std::vector<Metric>& metrics) {
  const auto is_column = [](const Metric& metric) { return !metric.expression; };
  if (!std::is_partitioned(metrics.begin(), metrics.end(), is_column)) {
    throw std::invalid_argument("metrics with an expression must come after the columns");
  }
  return static_cast<std::size_t>(std::count_if(metrics.begin(), metrics.end(), is_column));
}

bool all_finite(SeriesView row) {
  bool finite = true;
  for (std::size_t i = 0; i < row.size(); ++i) {
    finite &= std::isfinite(row[i]);
  }
  return finite;
}

void copy_row(SeriesView row, double* out) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    out[i] = row[i];
  }
}

}  // namespace

Monitor::State::State(std::vector<Metric> named, const Config& options, const RunLimits& run_limits)
    : metrics(std::move(named)),
      config(options),
      limits(run_limits),
      summaries(count_columns(metrics), options.warmup.value_or(0), options.threads) {
  validate_for_streams(config);
  validate_limits(limits);
  if (metrics.empty()) {
    throw std::invalid_argument("a Monitor needs at least one metric, got none");
  }
  std::unordered_set<std::string_view> weights;
  for (const Metric& metric : metrics) {
    if (metric.weights) {
      weights.insert(*metric.weights);
    }
  }
  std::unordered_set<std::string_view> names;
  for (std::size_t i = 0; i < metrics.size(); ++i) {
    Metric& metric = metrics[i];
    if (!names.insert(metric.name).second) {
      throw std::invalid_argument("metric names must differ, got '" + metric.name + "' twice");
    }
    if (!metric.rtol && !metric.atol && weights.count(metric.name) == 0) {
      metric.rtol = config.rtol;
      metric.atol = config.atol;
    }
    try {
      detail::validate(config_for(i));
      if (!detail::is_plain(metric)) {
        summaries.follow({metrics, summaries.width(), i});
      }
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument("metric '" + metric.name + "': " + error.what());
    }
  }
  config = detail::without_tolerances(config);
  choose_judged();
}

void Monitor::State::choose_judged() {
  std::vector<bool> is_read(metrics.size());
  for (const detail::FollowedQuantity& quantity : summaries.quantities()) {
    for (const std::size_t source : quantity.sources()) {
      is_read[source] = is_read[source] || source != quantity.metric();
    }
  }
  const bool all_are_read = std::all_of(is_read.begin(), is_read.end(), [](bool x) { return x; });
  judged.clear();
  for (std::size_t i = 0; i < metrics.size(); ++i) {
    if (!is_read[i] || metrics[i].rtol || metrics[i].atol || metrics[i].must_vary || all_are_read) {
      judged.push_back(i);
    }
  }
  laggard = 0;
}

Config Monitor::State::config_for(std::size_t metric) const {
  Config own = config;
  own.rtol = metrics[metric].rtol;
  own.atol = metrics[metric].atol;
  return own;
}

detail::Assessment Monitor::State::assessment(std::size_t metric) const {
  return assess_pooled({this}, metric);
}

detail::Assessment Monitor::State::assess_pooled(const std::vector<const State*>& states,
                                                 std::size_t metric) {
  const State& first = *states[0];
  const auto gather = [&](const auto& run_of) {
    std::vector<decltype(run_of(first))> runs;
    runs.reserve(states.size());
    for (const State* state : states) {
      runs.push_back(run_of(*state));
    }
    return runs;
  };
  if (detail::is_plain(first.metrics[metric])) {
    return detail::assess(gather([&](const State& one) { return one.summaries.run(metric); }),
                          first.config_for(metric));
  }
  std::size_t place = 0;
  while (first.summaries.quantities()[place].metric() != metric) {
    ++place;
  }
  return detail::assess_quantity(
      first.summaries.quantities()[place].plan(),
      gather([&](const State& one) { return one.summaries.quantity_run(place); }),
      first.config_for(metric));
}

int Monitor::State::workers(std::size_t count) const {
  constexpr std::size_t samples_per_estimate = std::size_t{1} << 15U;  // take about as long to read
  return detail::thread_count(config.threads, count * samples_per_estimate);
}

std::vector<detail::Assessment> Monitor::State::assessments() const {
  std::vector<detail::Assessment> all(metrics.size());
  detail::parallel_for(all.size(), workers(all.size()),
                       [&](std::size_t metric) { all[metric] = assessment(metric); });
  return all;
}

bool Monitor::State::confirm(const std::vector<detail::Assessment>& found) const {
  const bool confirmed = passed && detail::still_converged(judged_of(found), judged_of(metrics));
  confirmation.set(summaries.rows(), confirmed);
  return confirmed;
}

MonitorReport Monitor::State::report(bool abandoned) const {
  const std::vector<detail::Assessment> found = assessments();
  return report_of(found, {summaries.rows(), confirm(found), abandoned});
}

MonitorReport Monitor::State::report_of(const std::vector<detail::Assessment>& found,
                                        const detail::Standing& standing) const {
  MonitorReport out = detail::make_report(judged_of(found), judged_of(metrics), limits, standing);
  std::vector<Estimate> estimates;
  estimates.reserve(found.size());
  for (std::size_t i = 0, next = 0; i < found.size(); ++i) {
    const bool is_judged = next < judged.size() && judged[next] == i;
    estimates.push_back(is_judged ? out.estimates[next++] : found[i].estimate);
  }
  out.estimates = std::move(estimates);
  return out;
}

bool Monitor::State::cut_off() const {
  return summaries.invalid() || summaries.rows() >= limits.max_samples.value_or(SIZE_MAX);
}

void Monitor::State::check() {
  std::atomic<bool> failed{false};
  std::atomic<bool> moving{false};
  std::atomic<std::size_t> failure{laggard};
  const auto examine = [&](std::size_t place) {
    const detail::Assessment found = assessment(judged[place]);
    if (!detail::lets_stop(found, metrics[judged[place]], judged.size())) {
      failure = place;
      failed = true;
    } else if (found.evidence.moved) {
      moving = true;
    }
  };
  // One failure settles it, so most checks cost one estimate however many metrics there are.
  examine(laggard);
  if (!failed) {
    detail::parallel_for(judged.size(), workers(judged.size()), [&](std::size_t place) {
      if (place != laggard && !failed) {
        examine(place);
      }
    });
  }
  laggard = failure;
  passed = moving && !failed;
  confirmation.set(summaries.rows(), passed);
}

void Monitor::State::refuse_if_asked(std::size_t metric, std::size_t ahead, double value) const {
  const std::size_t index = summaries.rows() + ahead;
  if (!std::isfinite(value) && index >= config.warmup.value_or(0)) {
    throw std::invalid_argument("metric '" + metrics[metric].name +
                                "': " + detail::invalid_reason({index, value}));
  }
}

void Monitor::State::refuse_faults(std::vector<SeriesView> columns) const {
  const std::size_t rows = summaries.rows();
  const std::size_t count = columns[0].size();
  const std::size_t exempt = std::min(std::max(config.warmup.value_or(0), rows) - rows, count);
  for (SeriesView& column : columns) {
    column = column.slice(exempt, count - exempt);
  }
  for (const detail::FollowedQuantity& quantity : summaries.quantities()) {
    if (std::optional<detail::Fault> fault = quantity.first_fault(columns)) {
      fault->row += rows + exempt;
      throw std::invalid_argument("metric '" + metrics[quantity.metric()].name +
                                  "': " + detail::reason_for(*fault, quantity.plan()));
    }
  }
}

bool Monitor::State::add_slowly(SeriesView row) {
  if (row.size() != summaries.width()) {
    throw std::invalid_argument("a row needs one value for each of " +
                                metric_count(summaries.width()) + ", got " +
                                std::to_string(row.size()));
  }
  for (std::size_t i = 0; i < row.size() && config.nan_policy == NanPolicy::raise; ++i) {
    refuse_if_asked(i, 0, row[i]);
  }
  const bool is_usable = all_finite(row) && !summaries.refuses(row);
  if (!is_usable && config.nan_policy == NanPolicy::raise) {
    std::vector<SeriesView> cells(row.size());
    for (std::size_t i = 0; i < row.size(); ++i) {
      cells[i] = row.slice(i, 1);
    }
    refuse_faults(std::move(cells));
  }
  quiet_rows = 0;
  const std::size_t room = summaries.make_room();
  copy_row(row, summaries.push());
  const std::size_t rows = summaries.rows();
  const bool due = detail::check_up_to(rows, limits) == rows;
  if (due || room == 1 || !is_usable) {
    summaries.flush();
  }
  if (due) {
    check();
  }
  if (summaries.quantities().empty()) {  // a quantity must see each row, which it may refuse
    const std::size_t to_check = detail::check_after(rows, limits).value_or(SIZE_MAX) - rows;
    quiet_rows = std::min(summaries.make_room(), to_check) - 1;
  }
  answer = passed || cut_off();
  return answer;
}

Monitor::Monitor(std::vector<Metric> metrics, const Config& config, RunLimits limits)
    : state_(std::make_unique<State>(std::move(metrics), config, limits)) {}

Monitor::Monitor(std::initializer_list<Metric> metrics, const Config& config, RunLimits limits)
    : Monitor(std::vector<Metric>(metrics), config, limits) {}

Monitor::Monitor(const std::vector<std::string>& names, const Config& config, RunLimits limits)
    : Monitor(std::vector<Metric>(names.begin(), names.end()), config, limits) {}

Monitor::Monitor(const Monitor& other) : state_(std::make_unique<State>(*other.state_)) {}

Monitor& Monitor::operator=(const Monitor& other) { return *this = Monitor(other); }

Monitor::Monitor(Monitor&& other) noexcept = default;
Monitor& Monitor::operator=(Monitor&& other) noexcept = default;
Monitor::~Monitor() = default;

bool Monitor::add(double value) {
  State& state = *state_;
  if (state.quiet_rows == 0 || state.metrics.size() != 1 || !std::isfinite(value)) {
    return state.add_slowly(SeriesView(&value, 1));
  }
  --state.quiet_rows;
  *state.summaries.push() = value;
  return state.answer;
}

bool Monitor::add(SeriesView row) {
  State& state = *state_;
  if (state.quiet_rows == 0 || row.size() != state.metrics.size() || !all_finite(row)) {
    return state.add_slowly(row);
  }
  --state.quiet_rows;
  copy_row(row, state.summaries.push());
  return state.answer;
}

bool Monitor::extend(SeriesView rows) {
  const std::size_t width = columns();
  if (rows.size() % width != 0) {
    throw std::invalid_argument("rows need one value for each of " + metric_count(width) +
                                ", got " + std::to_string(rows.size()) + " values in all");
  }
  const std::size_t count = rows.size() / width;
  const std::ptrdiff_t stride = rows.stride() * static_cast<std::ptrdiff_t>(width);
  std::vector<SeriesView> series(width);
  for (std::size_t i = 0; i < width && count > 0; ++i) {
    const SeriesView start = rows.slice(i, 1);
    series[i] = start.floats() != nullptr ? SeriesView(start.floats(), count, stride)
                                          : SeriesView(start.doubles(), count, stride);
  }
  return extend_columns(series);
}

bool Monitor::extend_columns(const std::vector<SeriesView>& columns) {
  State& state = *state_;
  if (columns.size() != state.summaries.width()) {
    throw std::invalid_argument("rows need one column for each of " +
                                metric_count(state.summaries.width()) + ", got " +
                                std::to_string(columns.size()));
  }
  const std::size_t count = columns[0].size();
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].size() != count) {
      throw std::invalid_argument("columns must have one length, got " + std::to_string(count) +
                                  " for '" + state.metrics[0].name + "' and " +
                                  std::to_string(columns[i].size()) + " for '" +
                                  state.metrics[i].name + "'");
    }
    for (std::size_t t = 0; t < count && state.config.nan_policy == NanPolicy::raise; ++t) {
      state.refuse_if_asked(i, t, columns[i][t]);
    }
  }
  if (state.config.nan_policy == NanPolicy::raise) {
    state.refuse_faults(columns);
  }
  state.quiet_rows = 0;
  // A check overrules all earlier ones, so only the last that falls in these rows is made.
  const std::size_t before = samples();
  const std::size_t check = detail::check_up_to(before + count, state.limits);
  const std::size_t checked = check > before ? check - before : 0;
  if (checked > 0) {
    state.summaries.extend(columns, 0, checked);
    state.check();
  }
  state.summaries.extend(columns, checked, count - checked);
  return done();
}

bool Monitor::converged() const {
  if (!state_->passed || state_->summaries.invalid()) {
    return false;
  }
  const std::optional<bool> known = state_->confirmation.at(samples());
  return known ? *known : state_->confirm(state_->assessments());
}

bool Monitor::done() const { return state_->cut_off() || converged(); }

std::size_t Monitor::samples() const noexcept { return state_->summaries.rows(); }

std::optional<std::size_t> Monitor::next_check() const noexcept {
  return detail::check_after(samples(), state_->limits);
}

const std::vector<Metric>& Monitor::metrics() const noexcept { return state_->metrics; }

std::size_t Monitor::columns() const noexcept { return state_->summaries.width(); }

const Config& Monitor::config() const noexcept { return state_->config; }

const RunLimits& Monitor::limits() const noexcept { return state_->limits; }

void Monitor::set_max_samples(std::optional<std::size_t> max_samples) {
  validate_limits({max_samples, state_->limits.min_samples});
  state_->limits.max_samples = max_samples;
  state_->quiet_rows = 0;
}

void Monitor::set_must_vary(std::size_t metric, bool must_vary) {
  if (metric >= metrics().size()) {
    throw std::invalid_argument("there is no metric " + std::to_string(metric) + " among " +
                                metric_count(metrics().size()));
  }
  State& state = *state_;
  if (std::exchange(state.metrics[metric].must_vary, must_vary) == must_vary) {
    return;
  }
  // A caller may set every metric in turn, so the others are looked at only if it could matter.
  if (must_vary && std::binary_search(state.judged.begin(), state.judged.end(), metric)) {
    state.passed =
        converged() && detail::has_converged(state.assessment(metric), metrics()[metric]);
    state.confirmation.set(samples(), state.passed);
  } else {
    state.choose_judged();
    state.confirmation.forget();
    state.passed = converged();
  }
  state.quiet_rows = 0;
}

MonitorReport Monitor::report() const { return state_->report(false); }

MonitorReport Monitor::final_report() const { return state_->report(true); }

std::vector<Estimate> Monitor::result() const { return report().estimates; }

Estimate Monitor::result(std::string_view name) const {
  for (std::size_t i = 0; i < metrics().size(); ++i) {
    if (metrics()[i].name == name) {
      if (state_->cut_off()) {  // only then do the other metrics matter
        return result()[i];
      }
      const detail::Assessment found = state_->assessment(i);
      return detail::is_awaited(found, metrics()[i]) ? result()[i] : found.estimate;
    }
  }
  throw std::invalid_argument("there is no metric named '" + std::string(name) + "'");
}

}  // namespace steadyrun
