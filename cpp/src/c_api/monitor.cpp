// Making a monitor, and feeding it.
#include "c_api/monitor.hpp"

#include <utility>

#include "c_api/convert.hpp"

using namespace steadyrun;
using namespace steadyrun::c_api;

namespace {

std::optional<std::size_t> limit_of(std::uint64_t value) {
  return value == 0 ? std::nullopt : std::optional(count_of(value));
}

Metric metric_of(const steadyrun_metric& given) {
  Metric metric(text_of(given.name, "a name"), unless_zero(given.rtol), unless_zero(given.atol));
  metric.must_vary = given.must_vary != 0;
  if (given.expression != nullptr) {
    metric.expression = given.expression;
  }
  if (given.weights != nullptr) {
    metric.weights = given.weights;
  }
  metric.period = unless_zero(given.period);
  return metric;
}

steadyrun_monitor* created(std::vector<Metric> metrics, const steadyrun_options* options) {
  const steadyrun_options given = options_of(options);
  const RunLimits limits{limit_of(given.max_samples), count_of(given.min_samples)};
  return new steadyrun_monitor{Monitor(std::move(metrics), config_of(options), limits)};
}

void answer(bool value, int* out) {
  if (out != nullptr) {
    *out = value ? 1 : 0;
  }
}

}  // namespace

steadyrun_error steadyrun_monitor_create(const char* const* names, size_t metrics,
                                         const steadyrun_options* options,
                                         steadyrun_monitor** monitor) {
  return steadyrun_monitor_create_with_tolerances(names, nullptr, nullptr, metrics, options,
                                                  monitor);
}

steadyrun_error steadyrun_monitor_create_with_tolerances(const char* const* names,
                                                         const double* rtol, const double* atol,
                                                         size_t metrics,
                                                         const steadyrun_options* options,
                                                         steadyrun_monitor** monitor) {
  return guarded([&] {
    required(monitor, "monitor") = nullptr;
    std::vector<Metric> named;
    named.reserve(names != nullptr ? metrics : 0);
    for (std::size_t i = 0; i < metrics; ++i) {
      named.emplace_back(text_of(names != nullptr ? names[i] : nullptr, "a name"),
                         unless_zero(rtol != nullptr ? rtol[i] : 0),
                         unless_zero(atol != nullptr ? atol[i] : 0));
    }
    *monitor = created(std::move(named), options);
  });
}

steadyrun_error steadyrun_monitor_create_with_metrics(const steadyrun_metric* metrics, size_t count,
                                                      const steadyrun_options* options,
                                                      steadyrun_monitor** monitor) {
  return guarded([&] {
    required(monitor, "monitor") = nullptr;
    std::vector<Metric> named;
    for (const steadyrun_metric* metric : elements_of(metrics, count)) {
      named.push_back(metric_of(received(metric)));
    }
    *monitor = created(std::move(named), options);
  });
}

steadyrun_error steadyrun_monitor_copy(const steadyrun_monitor* monitor, steadyrun_monitor** copy) {
  return guarded([&] {
    required(copy, "copy") = nullptr;
    *copy = new steadyrun_monitor(required(monitor, "monitor"));
  });
}

void steadyrun_monitor_destroy(steadyrun_monitor* monitor) { delete monitor; }

steadyrun_error steadyrun_monitor_add(steadyrun_monitor* monitor, const double* row, size_t columns,
                                      int* done) {
  return guarded([&] {
    Monitor& held = required(monitor, "monitor").held;
    const SeriesView values = view_of(row, columns, "row");
    answer(columns == 1 ? held.add(*row) : held.add(values), done);
  });
}

steadyrun_error steadyrun_monitor_extend(steadyrun_monitor* monitor, const double* rows,
                                         size_t count, size_t columns, int* done) {
  return guarded([&] {
    Monitor& held = required(monitor, "monitor").held;
    if (columns != held.columns() || count > SIZE_MAX / sizeof(double) / columns) {
      throw std::invalid_argument("rows must be " + std::to_string(held.columns()) +
                                  " wide and fit in memory, got " + std::to_string(count) +
                                  " rows of " + std::to_string(columns));
    }
    answer(held.extend(view_of(rows, count * columns, "rows")), done);
  });
}

steadyrun_error steadyrun_monitor_extend_columns(steadyrun_monitor* monitor,
                                                 const steadyrun_series* columns, size_t count,
                                                 int* done) {
  return guarded([&] {
    Monitor& held = required(monitor, "monitor").held;
    answer(held.extend_columns(views_of(columns, count, "columns")), done);
  });
}

size_t steadyrun_monitor_metrics(const steadyrun_monitor* monitor) {
  return monitor != nullptr ? monitor->held.metrics().size() : 0;
}

size_t steadyrun_monitor_columns(const steadyrun_monitor* monitor) {
  return monitor != nullptr ? monitor->held.columns() : 0;
}

uint64_t steadyrun_monitor_samples(const steadyrun_monitor* monitor) {
  return monitor != nullptr ? monitor->held.samples() : 0;
}

const char* steadyrun_monitor_name(const steadyrun_monitor* monitor, size_t metric) {
  return metric < steadyrun_monitor_metrics(monitor) ? monitor->held.metrics()[metric].name.c_str()
                                                     : nullptr;
}

steadyrun_error steadyrun_monitor_set_max_samples(steadyrun_monitor* monitor,
                                                  uint64_t max_samples) {
  return guarded([&] { required(monitor, "monitor").held.set_max_samples(limit_of(max_samples)); });
}

steadyrun_error steadyrun_monitor_set_must_vary(steadyrun_monitor* monitor, size_t metric,
                                                int must_vary) {
  return guarded([&] { required(monitor, "monitor").held.set_must_vary(metric, must_vary != 0); });
}
