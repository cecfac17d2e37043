#include <cfenv>
#include <limits>
#include <string>

#include "c_api_checks.hpp"
#include "steadyrun/analyze.hpp"
#include "steadyrun/monitor.hpp"
#include "steadyrun/steadyrun.h"

namespace {

const char* const names[] = {"a", "b"};

void analyze_gives_the_numbers_of_cpp() {
  const std::vector<double> x = noise(5000, 1);
  steadyrun_options options = steadyrun_options_init();
  options.confidence = 0.9;
  options.atol = 1e-4;
  options.warmup = 70;
  steadyrun::Config config;
  config.confidence = 0.9;
  config.atol = 1e-4;
  config.warmup = 70;
  const steadyrun::Estimate expected = steadyrun::analyze(x, config);
  steadyrun_estimate e = steadyrun_estimate_init();
  CHECK(steadyrun_analyze(x.data(), x.size(), &options, &e) == STEADYRUN_SUCCESS);
  CHECK(e.mean == expected.mean && e.ci_low == expected.ci.low && e.ci_high == expected.ci.high);
  CHECK(e.std == expected.std && e.standard_error == expected.standard_error);
  CHECK(e.warmup == 70 && e.samples == 5000 && e.first_invalid == -1 && e.converged == 0);
  CHECK(e.required_samples == expected.required_samples && e.reason == expected.reason);
  CHECK(std::string(steadyrun_status_name(e.status)) == "imprecise");
  CHECK(std::string(steadyrun_status_name(256)) == "unknown");

  CHECK(steadyrun_analyze(nullptr, 0, nullptr, &e) == STEADYRUN_SUCCESS);
  CHECK(e.status == STEADYRUN_STATUS_INVALID_DATA);
  CHECK(refused(steadyrun_analyze(nullptr, 3, nullptr, &e), "samples"));
  CHECK(refused(steadyrun_analyze(x.data(), 3, nullptr, nullptr), "estimate"));
  options.method = 256;
  CHECK(refused(steadyrun_analyze(x.data(), 3, &options, &e), "256"));
}

void series_are_read_in_place() {
  const std::vector<double> x = noise(6000, 4);
  const std::vector<float> single(x.begin(), x.end());
  steadyrun_estimate e = steadyrun_estimate_init();
  const auto run = [&](steadyrun_series given) {
    return steadyrun_analyze_series(given, nullptr, &e);
  };
  CHECK(run(steadyrun_floats(single.data(), 6000)) == 0 && same(e, steadyrun::analyze(single)));
  CHECK(run({&x.back(), 2000, -24, STEADYRUN_TYPE_DOUBLE}) == 0);
  CHECK(same(e, steadyrun::analyze({&x.back(), 2000, -3})));
  CHECK(refused(run({x.data(), 100, 3, STEADYRUN_TYPE_DOUBLE}), "in bytes"));
  CHECK(refused(run({x.data(), 100, 0, STEADYRUN_TYPE_DOUBLE_COMPLEX}), "must be real"));
  CHECK(refused(run({x.data(), 100, 0, 4}), "steadyrun_type, got 4"));
  CHECK(refused(run({x.data(), SIZE_MAX, 0, STEADYRUN_TYPE_DOUBLE}), "fit in memory"));
}

void a_callers_traps_do_not_fire() {
#if defined(__GLIBC__) && defined(__x86_64__)
  constexpr int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
  std::vector<double> x = noise(600000, 5);
  steadyrun::Config threaded;
  threaded.threads = 2;
  x.back() = 1e308;
  x[300000] = std::numeric_limits<double>::infinity();
  steadyrun_options options = steadyrun_options_init();
  options.threads = 2;
  steadyrun_estimate e = steadyrun_estimate_init();
  std::feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(traps);
  CHECK(steadyrun_analyze(x.data(), x.size(), &options, &e) == 0);
  CHECK(fedisableexcept(traps) == traps && std::fetestexcept(traps) == 0);
  CHECK(e.first_invalid == 300000 && same(e, steadyrun::analyze(x, threaded)));
#endif
}

void structs_can_grow() {
  const std::vector<double> x = noise(500, 2);
  struct {
    steadyrun_options known;
    std::uint64_t newer;
  } options{steadyrun_options_init(), 0};
  struct {
    steadyrun_estimate known;
    std::uint64_t newer;
  } estimate{steadyrun_estimate_init(), 7};
  options.known.struct_size = sizeof options;
  estimate.known.struct_size = sizeof estimate;
  const auto run = [&] {
    return steadyrun_analyze(x.data(), x.size(), &options.known, &estimate.known);
  };
  CHECK(run() == STEADYRUN_SUCCESS && estimate.known.samples == 500 && estimate.newer == 7);
  options.newer = 1;
  CHECK(refused(run(), "newer"));
  options.known.struct_size = 0;
  CHECK(refused(run(), "steadyrun_options_init"));

  // The layout that compiled programs rely on.
  CHECK(offsetof(steadyrun_options, max_samples) == 64);
  CHECK(offsetof(steadyrun_estimate, reason) == 128);
  CHECK(offsetof(steadyrun_progress, reason) == 40);
  CHECK(offsetof(steadyrun_scan_options, threads) == 36 && sizeof(steadyrun_scan_point) == 56);
  CHECK(offsetof(steadyrun_scan, reason) == 120 && offsetof(steadyrun_scan, curve) == 632);
  CHECK(offsetof(steadyrun_scan, autocorrelation) == 20600);
}

void a_monitor_runs_and_resumes() {
  const double atol[] = {0.01, 0};
  steadyrun_options options = steadyrun_options_init();
  options.atol = 0.02;
  steadyrun_monitor* monitor = nullptr;
  CHECK(steadyrun_monitor_create_with_tolerances(names, nullptr, atol, 2, &options, &monitor) == 0);
  steadyrun::Monitor twin({{"a", {}, 0.01}, {"b", {}, 0.02}});
  const std::vector<double> rows = noise(40000, 3);
  twin.extend(rows);

  int done = 1;
  CHECK(steadyrun_monitor_add(monitor, rows.data(), 2, &done) == 0 && done == 0);
  CHECK(refused(steadyrun_monitor_add(monitor, rows.data(), 1, &done), "2 metrics"));
  CHECK(refused(steadyrun_monitor_add(monitor, nullptr, 2, &done), "row"));
  CHECK(refused(steadyrun_monitor_extend(monitor, rows.data(), 4, 1, &done), "2 wide"));
  CHECK(refused(steadyrun_monitor_extend(monitor, rows.data(), SIZE_MAX, 2, &done), "memory"));

  std::size_t size = 0;
  CHECK(steadyrun_monitor_save(monitor, nullptr, 0, &size) == 0);
  std::string bytes(size, ' ');
  CHECK(steadyrun_monitor_save(monitor, bytes.data(), size - 1, &size) == STEADYRUN_ERROR_BUFFER);
  CHECK(steadyrun_monitor_save(monitor, bytes.data(), size, &size) == 0);
  steadyrun_monitor_destroy(monitor);
  CHECK(refused(steadyrun_monitor_load(bytes.data(), size - 1, 0, &monitor), "cut short",
                STEADYRUN_ERROR_CHECKPOINT));
  CHECK(monitor == nullptr);
  CHECK(steadyrun_monitor_load(bytes.data(), size, 1, &monitor) == 0);
  CHECK(steadyrun_monitor_metrics(monitor) == 2 && steadyrun_monitor_name(monitor, 2) == nullptr);
  CHECK(std::string(steadyrun_monitor_name(monitor, 1)) == "b");

  CHECK(steadyrun_monitor_extend(monitor, &rows[2], 19999, 2, &done) == 0 && done == 1);
  bytes.resize(twin.save().size());
  CHECK(steadyrun_monitor_save(monitor, bytes.data(), bytes.size(), &size) == 0);
  CHECK(bytes == twin.save());
  steadyrun_estimate e = steadyrun_estimate_init();
  CHECK(steadyrun_monitor_result(monitor, 1, &e) == 0 && e.mean == twin.result("b").mean);
  CHECK(refused(steadyrun_monitor_result(monitor, 2, &e), "below 2"));

  steadyrun_progress progress = steadyrun_progress_init();
  CHECK(steadyrun_monitor_set_max_samples(monitor, 20100) == 0);
  CHECK(steadyrun_monitor_progress(monitor, &progress) == 0);
  CHECK(progress.converged == 1 && progress.samples == 20000 && progress.next_check == 20100);
  CHECK(refused(steadyrun_monitor_set_must_vary(monitor, 2, 1), "no metric 2"));
  const double bad[] = {0, std::numeric_limits<double>::quiet_NaN()};
  CHECK(steadyrun_monitor_add(monitor, bad, 2, nullptr) == 0);
  CHECK(steadyrun_monitor_progress(monitor, &progress) == 0);
  CHECK(progress.done == 1 && progress.converged == 0);
  CHECK(steadyrun_monitor_result(monitor, 1, &e) == 0 && e.first_invalid == 20000);
  steadyrun_monitor_destroy(monitor);
}

void bad_monitors_are_refused() {
  steadyrun_monitor* monitor = nullptr;
  CHECK(refused(steadyrun_monitor_create(names, 0, nullptr, &monitor), "at least one"));
  CHECK(refused(steadyrun_monitor_create(nullptr, 1, nullptr, &monitor), "name"));
  CHECK(refused(steadyrun_monitor_create(names, 1, nullptr, nullptr), "monitor"));
  CHECK(refused(steadyrun_monitor_add(nullptr, nullptr, 0, nullptr), "monitor"));
  steadyrun_monitor_destroy(nullptr);

  std::string long_name = "x";
  while (long_name.size() < 2000) {
    long_name += "\xC3\xA9";
  }
  const char* const twice[] = {long_name.c_str(), long_name.c_str()};
  CHECK(refused(steadyrun_monitor_create(twice, 2, nullptr, &monitor), "differ"));
  CHECK(std::string(steadyrun_last_error()).back() == '\xA9');

  // A reason that quotes such a name is cut in the same way, whichever byte the limit falls on.
  for (const std::string& name : {long_name, "x" + long_name}) {
    const char* const one[] = {name.c_str()};
    const std::vector<double> x = noise(2000, 6);
    steadyrun_options options = steadyrun_options_init();
    options.atol = 1e-9;
    steadyrun_progress progress = steadyrun_progress_init();
    CHECK(steadyrun_monitor_create(one, 1, &options, &monitor) == 0);
    CHECK(steadyrun_monitor_extend(monitor, x.data(), x.size(), 1, nullptr) == 0);
    CHECK(steadyrun_monitor_progress(monitor, &progress) == 0);
    const std::string reason = progress.reason;
    CHECK(reason.size() >= STEADYRUN_REASON_SIZE - 2 && reason.back() == '\xA9');
    steadyrun_monitor_destroy(monitor);
  }
}

}  // namespace

int main() {
  analyze_gives_the_numbers_of_cpp();
  series_are_read_in_place();
  a_callers_traps_do_not_fire();
  structs_can_grow();
  a_monitor_runs_and_resumes();
  bad_monitors_are_refused();
  return report();
}
