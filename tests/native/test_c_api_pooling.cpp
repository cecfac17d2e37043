// The binning scan, and pooling within one process. mpi/test_mpi_c_api.cpp does it across ranks.
#include <limits>

#include "c_api_checks.hpp"
#include "steadyrun/analyze.hpp"
#include "steadyrun/monitor.hpp"

namespace {

using namespace steadyrun;

void scans_are_those_of_cpp() {
  const std::vector<double> x = noise(5000, 1);
  const auto z = complex_noise(300, 2);
  steadyrun_scan scan = steadyrun_scan_init();
  CHECK(steadyrun_binning_scan(series(x), nullptr, &scan) == 0 && same(scan, BinningSEScan(x)));
  CHECK(steadyrun_binning_scan(series(z), nullptr, &scan) == 0 && same(scan, BinningSEScan(z)));
  const std::vector<std::complex<float>> narrow(z.begin(), z.end());
  const std::vector<std::complex<double>> widened(narrow.begin(), narrow.end());
  const steadyrun_series floats{narrow.data(), 300, 0, STEADYRUN_TYPE_FLOAT_COMPLEX};
  CHECK(steadyrun_binning_scan(floats, nullptr, &scan) == 0 && same(scan, BinningSEScan(widened)));

  steadyrun_scan_options options = steadyrun_scan_options_init();
  options.b_max = UINT64_MAX;
  options.epsilon = 0.01;
  options.plateau_len = 1;
  options.no_ips = options.no_confirm_plateau = 1;
  const BinningScan<double> expected = BinningSEScan(x, SIZE_MAX, 0.01, 1, false, false);
  CHECK(steadyrun_binning_scan(series(x), &options, &scan) == 0 && same(scan, expected));
  const std::string pack = chain_pack(series(x), &options);
  CHECK(steadyrun_pool_chains(pack.data(), pack.size(), 1, &scan) == 0 && same(scan, expected));
  options.epsilon = -1;
  CHECK(refused(steadyrun_binning_scan(series(x), &options, &scan), "epsilon"));
}

void packs_pool_as_their_runs() {
  std::vector<std::vector<double>> x{noise(3000, 3), noise(70000, 4), noise(500, 5)};
  x[1][900] = std::numeric_limits<double>::quiet_NaN();
  steadyrun_options options = steadyrun_options_init();
  Config config;
  options.confidence = config.confidence = 0.9;
  config.warmup = options.warmup = 10;
  config.atol = options.atol = 1e-4;
  options.nan_policy = STEADYRUN_NAN_OMIT;
  config.nan_policy = NanPolicy::omit;
  const Estimate expected = analyze_replications({x[0], x[1], x[2]}, config);
  const steadyrun_series runs[] = {series(x[0]), series(x[1]), series(x[2])};
  steadyrun_estimate e = steadyrun_estimate_init();
  CHECK(steadyrun_analyze_replications(runs, 3, &options, &e) == 0 && same(e, expected));
  const std::string packs = runs_pack({runs[0], runs[1]}, &options) + runs_pack({}, &options) +
                            runs_pack({runs[2]}, &options);
  e = steadyrun_estimate_init();
  CHECK(steadyrun_pool_runs(packs.data(), packs.size(), 3, &e) == 0 && same(e, expected));
}

void packs_that_do_not_belong_are_refused() {
  const std::vector<double> x = noise(40, 6);
  steadyrun_estimate e = steadyrun_estimate_init();
  steadyrun_scan scan = steadyrun_scan_init();
  const auto runs = [&](const std::string& packs, std::size_t count) {
    return steadyrun_pool_runs(packs.data(), packs.size(), count, &e);
  };
  const auto chains = [&](const std::string& packs) {
    return steadyrun_pool_chains(packs.data(), packs.size(), 2, &scan);
  };
  steadyrun_options options = steadyrun_options_init();
  options.rtol = 0.25;
  const std::string run = runs_pack({series(x)});
  const std::string chain = chain_pack(series(x));
  CHECK(refused(runs(run + runs_pack({series(x)}, &options), 2),
                "rtol must be the same in all packs, got none in pack 0 and 0.25 in pack 1"));
  CHECK(refused(runs(run, 2), "count is 2, but the bytes hold 1 pack"));
  CHECK(refused(runs("", 0), "at least one pack"));
  CHECK(refused(runs(run + chain, 2), "pack 1: it does not come from steadyrun_pack_runs",
                STEADYRUN_ERROR_CHECKPOINT));
  CHECK(refused(chains(chain + chain_pack(series(complex_noise(40, 7)))), "complex in pack 1"));
  options.method = STEADYRUN_METHOD_MSER5;
  CHECK(runs_pack({series(x)}, &options).empty());

  for (std::size_t i = 0; i < chain.size(); ++i) {
    std::string altered = chain;
    altered[i] = static_cast<char>(static_cast<unsigned char>(altered[i]) ^ 0x10U);
    CHECK(chains(chain + altered) == STEADYRUN_ERROR_CHECKPOINT);
    CHECK(chains(chain + chain.substr(0, i)) != STEADYRUN_SUCCESS);
  }
}

void monitors_pool_as_in_cpp() {
  const char* const names[] = {"a", "b"};
  steadyrun_options options = steadyrun_options_init();
  Config config;
  config.atol = options.atol = 1e-3;
  steadyrun_monitor* monitors[2] = {};
  CHECK(steadyrun_monitor_create(names, 2, &options, &monitors[0]) == 0);
  CHECK(steadyrun_monitor_copy(monitors[0], &monitors[1]) == 0);
  std::vector<Monitor> twins(2, Monitor({"a", "b"}, config));
  for (std::size_t i = 0; i < 2; ++i) {
    const std::vector<double> a = noise(2000 + 1000 * i, 8 + i);
    const std::vector<double> b = noise(a.size(), 10 + i);
    const steadyrun_series columns[] = {series(a), series(b)};
    CHECK(steadyrun_monitor_extend_columns(monitors[i], columns, 2, nullptr) == 0);
    twins[i].extend_columns({a, b});
  }

  // As a program that was compiled with a later, longer estimate would pass them.
  struct {
    steadyrun_estimate known = steadyrun_estimate_init();
    std::uint64_t newer = 7;
  } e[2];
  e[0].known.struct_size = e[1].known.struct_size = sizeof e[0];
  steadyrun_progress progress = steadyrun_progress_init();
  const auto matches = [&](const MonitorReport& report) {
    return same(e[0].known, report.estimates[0]) && same(e[1].known, report.estimates[1]) &&
           e[0].newer == 7 && progress.reason == report.reason &&
           (progress.done != 0) == report.done;
  };
  const std::string joined = twins[0].save() + twins[1].save();
  for (const int ended : {0, 1}) {
    const MonitorReport pooled = ended != 0 ? Monitor::final_pool(twins) : Monitor::pool(twins);
    CHECK(steadyrun_pool_monitors(monitors, 2, ended, &e[0].known, 2, &progress) == 0);
    CHECK(matches(pooled) && progress.samples == 5000);
    CHECK(progress.next_check == twins[1].next_check());
    CHECK(steadyrun_monitor_report(monitors[1], ended, &e[0].known, 2, &progress) == 0);
    CHECK(matches(ended != 0 ? twins[1].final_report() : twins[1].report()));
    CHECK(steadyrun_pool_checkpoints(joined.data(), joined.size(), 2, 0, ended, &e[0].known, 2,
                                     &progress) == 0);
    CHECK(matches(pooled));
  }
  CHECK(refused(steadyrun_pool_monitors(monitors, 2, 0, &e[0].known, 1, nullptr), "2, got 1"));
  CHECK(refused(steadyrun_pool_monitors(monitors, 0, 0, nullptr, 0, &progress), "at least one"));
  CHECK(refused(
      steadyrun_pool_checkpoints(joined.data(), joined.size() - 1, 2, 0, 0, nullptr, 0, &progress),
      "checkpoint 1 is cut short", STEADYRUN_ERROR_CHECKPOINT));
  CHECK(steadyrun_monitor_set_must_vary(monitors[1], 0, 1) == 0);
  CHECK(refused(steadyrun_pool_monitors(monitors, 2, 0, nullptr, 0, &progress), "same"));
  steadyrun_monitor_destroy(monitors[0]);
  steadyrun_monitor_destroy(monitors[1]);
}

}  // namespace

int main() {
  scans_are_those_of_cpp();
  packs_pool_as_their_runs();
  packs_that_do_not_belong_are_refused();
  monitors_pool_as_in_cpp();
  return report();
}
