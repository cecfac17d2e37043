#include "c_api_checks.hpp"
#include "steadyrun/derived.hpp"
#include "steadyrun/monitor.hpp"

namespace {

using namespace steadyrun;

/// Two positive columns, as C and C++ name them.
struct Table {
  Table(std::size_t count, std::uint64_t seed) : x(noise(count, seed)), w(noise(count, seed + 50)) {
    for (std::size_t t = 0; t < count; ++t) {
      x[t] += 2;
      w[t] += 1;
    }
  }
  std::vector<double> x;
  std::vector<double> w;
  steadyrun_column columns[2] = {{"x", series(x)}, {"odd \" name", series(w)}};
  steadyrun_table c{columns, 2};
  Columns cpp{{"x", x}, {"odd \" name", w}};
};

void quantities_are_those_of_cpp() {
  const Table a(3000, 1);
  const Table b(4000, 2);
  const steadyrun_table both[] = {a.c, b.c};
  steadyrun_options options = steadyrun_options_init();
  Config config;
  options.confidence = config.confidence = 0.9;
  steadyrun_estimate e = steadyrun_estimate_init();
  const auto agree = [&](const steadyrun_quantity& c, const Quantity& cpp) {
    CHECK(steadyrun_analyze_derived(&c, a.columns, 2, &options, &e) == 0);
    CHECK(same(e, analyze_derived(cpp, a.cpp, config)) && std::isfinite(e.half_width));
    CHECK(steadyrun_analyze_derived_replications(&c, both, 2, &options, &e) == 0);
    CHECK(same(e, analyze_derived_replications(cpp, {a.cpp, b.cpp}, config)));
    CHECK(steadyrun_compare_derived(&c, both, 2, &b.c, 1, 0, &options, &e) == 0);
    CHECK(same(e, compare(cpp, {a.cpp, b.cpp}, {b.cpp}, false, config)));
  };

  steadyrun_quantity c = steadyrun_quantity_init();
  c.expression = "var(x) / mean(x)^2";
  Quantity cpp(c.expression);
  agree(c, cpp);
  cpp.weights = c.weights = a.columns[1].name;
  agree(c, cpp);

  c = steadyrun_quantity_init();
  cpp = Quantity::mean(c.column = a.columns[1].name);
  cpp.period = c.period = 5;
  agree(c, cpp);
  c.period = 0;
  c.quantile = 0.75;
  agree(c, Quantity::quantile(c.column, 0.75));

  c = steadyrun_quantity_init();
  c.function = [](const double* means, std::size_t, void*) { return std::log(means[0]); };
  c.arguments = &a.columns[0].name;
  c.argument_count = 1;
  agree(c, {{"x"}, [](const std::vector<double>& means) { return std::log(means[0]); }});

  CHECK(steadyrun_analyze_quantile(series(a.x), 0.9, &options, &e) == 0);
  CHECK(same(e, analyze_quantile(a.x, 0.9, config)));
  CHECK(steadyrun_analyze_outcomes(series(a.x), &options, &e) == 0);
  CHECK(same(e, analyze_outcomes(a.x, config)));
  for (const bool paired : {false, true}) {
    CHECK(steadyrun_compare(series(a.x), series(a.w), paired, &options, &e) == 0);
    CHECK(same(e, compare(a.x, a.w, paired, config)));
    CHECK(steadyrun_compare_outcomes(series(a.x), series(a.w), paired, &options, &e) == 0);
    CHECK(same(e, compare_outcomes(a.x, a.w, paired, config)));
  }
}

void bad_quantities_are_refused() {
  const Table a(100, 3);
  steadyrun_estimate e = steadyrun_estimate_init();
  steadyrun_quantity c = steadyrun_quantity_init();
  const auto run = [&] { return steadyrun_analyze_derived(&c, a.columns, 2, nullptr, &e); };
  CHECK(refused(run(), "one of expression, column and function, got 0"));
  c.expression = "mean(absent)";
  CHECK(refused(run(), "absent"));
  CHECK(refused(steadyrun_analyze_derived(&c, nullptr, 2, nullptr, &e), "columns"));
  CHECK(refused(steadyrun_analyze_derived(nullptr, a.columns, 2, nullptr, &e), "quantity"));
  c.quantile = 0.5;
  CHECK(refused(run(), "needs its column"));
  c.column = "x";
  CHECK(refused(run(), "got 2"));
}

void monitors_take_derived_metrics() {
  std::vector<steadyrun_metric> metrics(4, steadyrun_metric_init());
  std::vector<Metric> described{"queue", "dt", "phi", "rate"};
  for (std::size_t i = 0; i < 4; ++i) {
    metrics[i].name = described[i].name.c_str();
  }
  described[0].weights = metrics[0].weights = "dt";
  described[0].atol = metrics[0].atol = 0.1;
  described[2].period = metrics[2].period = 6;
  described[2].must_vary = true;
  metrics[2].must_vary = 1;
  described[3].expression = metrics[3].expression = "1 / mean(dt)";
  described[3].rtol = metrics[3].rtol = 0.01;
  steadyrun_monitor* monitor = nullptr;
  CHECK(steadyrun_monitor_create_with_metrics(metrics.data(), 4, nullptr, &monitor) == 0);
  CHECK(steadyrun_monitor_metrics(monitor) == 4 && steadyrun_monitor_columns(monitor) == 3);

  const Table rows(9000, 4);
  Monitor twin(described);
  twin.extend(rows.x);
  CHECK(steadyrun_monitor_add(monitor, rows.x.data(), 3, nullptr) == 0);
  CHECK(refused(steadyrun_monitor_extend(monitor, rows.x.data(), 10, 4, nullptr), "3 wide"));
  CHECK(steadyrun_monitor_extend(monitor, &rows.x[3], 2999, 3, nullptr) == 0);
  std::string bytes = twin.save();
  std::size_t size = 0;
  CHECK(steadyrun_monitor_save(monitor, bytes.data(), bytes.size(), &size) == 0);
  CHECK(size == bytes.size() && bytes == twin.save());
  steadyrun_estimate e = steadyrun_estimate_init();
  CHECK(steadyrun_monitor_result(monitor, 3, &e) == 0 && same(e, twin.result("rate")));
  steadyrun_monitor_destroy(monitor);

  metrics[1].struct_size = 0;
  CHECK(refused(steadyrun_monitor_create_with_metrics(metrics.data(), 4, nullptr, &monitor),
                "steadyrun_metric_init"));
}

}  // namespace

int main() {
  quantities_are_those_of_cpp();
  bad_quantities_are_refused();
  monitors_take_derived_metrics();
  return report();
}
