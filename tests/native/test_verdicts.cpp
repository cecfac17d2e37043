// The steps of the default method alone, and one verdict from C++ and C.
#include <cmath>
#include <string>
#include <vector>

#include "auto/cosines.hpp"
#include "auto/long_run.hpp"
#include "check.hpp"
#include "steadyrun/steadyrun.h"
#include "steadyrun/steadyrun.hpp"
#include "summary/sums.hpp"

namespace {

using namespace steadyrun;
using detail::real;

void the_transform_is_the_sum_of_cosines() {
  for (std::size_t size = 2; size <= 1024; size *= 2) {
    const std::vector<double> x = noise(size, size);
    const std::vector<double> fast = detail::cosine_transform(x);
    for (std::size_t j = 0; j < size; j += 1 + j / 4) {
      const double direct = detail::sum_over(0, size, [&](std::size_t t) {
        return x[t] * std::cos(detail::pi * real(j) * (real(t) + 0.5) / real(size));
      });
      CHECK(std::abs(fast[j] - direct) < 1e-9);
    }
  }
}

void a_flat_spectrum_lends_its_powers_and_a_peak_does_not() {
  detail::Spectrum spectrum{};
  for (std::size_t band = 1; band < detail::band_count; ++band) {
    const double powers = 1024 * (detail::band_top(band) - detail::band_top(band - 1));
    spectrum[band] = {3 * powers, powers};
  }
  const detail::LongRunVariance flat = detail::long_run_variance(spectrum, 1024);
  CHECK(std::abs(flat.value / 3 - 1) < 0.03 && flat.dof > 200);
  spectrum[16].sum *= 100;
  const detail::LongRunVariance peaked = detail::long_run_variance(spectrum, 1024);
  CHECK(std::abs(peaked.value / 3 - 1) < 0.1 && peaked.dof < flat.dof / 2);
}

void a_frozen_run_has_one_verdict() {
  for (const std::size_t length : {2000, 300'000}) {
    std::vector<double> x = noise(801, 1);
    x.resize(length, x.back());
    const Diagnosis found = diagnose({x});
    CHECK(found.estimate.status == Status::not_steady);
    CHECK(found.estimate.reason.find("since sample 800") != std::string::npos);
    Monitor monitor({"x"});
    bool stopped = false;
    for (const double value : x) {
      stopped = monitor.add(value) || stopped;
    }
    CHECK(!stopped && monitor.result("x").reason == found.estimate.reason);
    steadyrun_estimate in_c = steadyrun_estimate_init();
    CHECK(steadyrun_analyze(x.data(), x.size(), nullptr, &in_c) == 0);
    CHECK(in_c.converged == 0 && in_c.reason == found.estimate.reason);
  }
}

void must_vary_takes_back_a_stop() {
  const std::vector<double> flux = noise(4096, 2);
  const std::vector<double> tally(4096);
  Monitor monitor({"flux", "tally"});
  CHECK(monitor.extend_columns({flux, tally}));
  CHECK(monitor.report().reason.find("'tally' never moved") != std::string::npos);
  monitor.set_must_vary(1, true);
  CHECK(!monitor.done() && !monitor.add({0.0, 0.0}));
  CHECK(monitor.result("tally").status == Status::too_short);
}

void a_run_that_is_given_up_has_not_converged() {
  Monitor monitor({"x"});
  monitor.extend(noise(500, 3));
  CHECK(monitor.report().estimates[0].converged && !monitor.report().done);
  CHECK(!monitor.final_report().estimates[0].converged && monitor.final_report().done);
}

/// For the sanitizers: every check on every short length, with standstills anywhere.
void short_and_ragged_runs_are_safe() {
  for (std::size_t length = 1; length < 150; ++length) {
    std::vector<double> x = noise(length, length);
    for (const std::size_t padded : {length, length + 3, 2 * length, 1100 * (length % 7 + 1)}) {
      x.resize(padded, x.back());
      Config config;
      config.rtol = 0.1;
      CHECK(std::isfinite(diagnose({x}, config).estimate.mean));
      CHECK(std::isfinite(diagnose({x, noise(3000, 1), noise(length, 2)}, config).estimate.mean));
    }
  }
}

}  // namespace

int main() {
  the_transform_is_the_sum_of_cosines();
  a_flat_spectrum_lends_its_powers_and_a_peak_does_not();
  a_frozen_run_has_one_verdict();
  must_vary_takes_back_a_stop();
  a_run_that_is_given_up_has_not_converged();
  short_and_ragged_runs_are_safe();
  return report();
}
