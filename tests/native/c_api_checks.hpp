// Comparing the C interface's results with those of C++, bit for bit.
#pragma once

#include <complex>
#include <cstring>
#include <string>
#include <vector>

#include "check.hpp"
#include "steadyrun/binning.hpp"
#include "steadyrun/estimate.hpp"
#include "steadyrun/steadyrun.h"

inline bool refused(steadyrun_error error, const char* words,
                    steadyrun_error expected = STEADYRUN_ERROR_ARGUMENT) {
  const bool matches = error == expected && std::strstr(steadyrun_last_error(), words) != nullptr;
  if (!matches) {
    std::printf("got error %d: %s\n", error, steadyrun_last_error());
  }
  return matches;
}

inline steadyrun_series series(const std::vector<double>& x) {
  return steadyrun_doubles(x.data(), x.size());
}

inline steadyrun_series series(const std::vector<std::complex<double>>& z) {
  return {z.data(), z.size(), 0, STEADYRUN_TYPE_DOUBLE_COMPLEX};
}

inline bool same(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

inline bool same(steadyrun_complex a, std::complex<double> b) {
  return same(a.re, b.real()) && same(a.im, b.imag());
}

inline bool same(const steadyrun_estimate& a, const steadyrun::Estimate& b) {
  return same(a.mean, b.mean) && same(a.ci_low, b.ci.low) && same(a.ci_high, b.ci.high) &&
         same(a.standard_error, b.standard_error) && same(a.std, b.std) &&
         a.confidence == b.confidence && a.warmup == b.warmup && a.samples == b.samples &&
         a.required_samples == b.required_samples.value_or(0) &&
         a.status == static_cast<int>(b.status) && a.reason == b.reason;
}

template <class T>
bool same(const steadyrun_scan& a, const steadyrun::BinningScan<T>& b) {
  bool equal = same(a.mean, b.mean) && same(a.standard_error, b.standard_error) &&
               same(a.tau_est, b.tau_est) && same(a.g_ips, b.g_ips) && a.bin_size == b.bin_size &&
               a.samples == b.samples && a.chosen_index == b.chosen_index &&
               a.points == b.curve.size() && a.lags == b.autocovariance.size() &&
               (a.plateau_found != 0) == b.plateau_found && (a.unstable != 0) == b.unstable &&
               (a.used_ips != 0) == b.used_ips && a.status == static_cast<int>(b.status) &&
               a.reason == b.reason;
  for (std::size_t i = 0; equal && i < a.points; ++i) {
    const auto& [size, bins, mean, error, tau, valid] = b.curve[i];
    equal = a.curve[i].b == size && a.curve[i].num_bins == bins && same(a.curve[i].mean, mean) &&
            same(a.curve[i].standard_error, error) && same(a.curve[i].tau_est, tau) &&
            (a.curve[i].valid != 0) == valid;
  }
  for (std::size_t lag = 0; equal && lag < a.lags; ++lag) {
    equal = same(a.autocovariance[lag], b.autocovariance[lag]) &&
            same(a.autocorrelation[lag], b.autocorrelation[lag]);
  }
  return equal;
}

inline std::vector<std::complex<double>> complex_noise(std::size_t count, std::uint64_t seed) {
  const std::vector<double> parts = noise(2 * count, seed);
  std::vector<std::complex<double>> z(count);
  for (std::size_t t = 0; t < count; ++t) {
    z[t] = {parts[2 * t], parts[2 * t + 1]};
  }
  return z;
}

/// Takes over what `make(&pack, &size)` gives, which is nothing if it fails.
template <class Make>
std::string pack_from(const Make& make) {
  void* pack = nullptr;
  std::size_t size = 0;
  make(&pack, &size);
  std::string bytes(size == 0 ? "" : static_cast<const char*>(pack), size);
  steadyrun_free(pack);
  return bytes;
}

inline std::string runs_pack(const std::vector<steadyrun_series>& runs,
                             const steadyrun_options* options = nullptr) {
  return pack_from([&](void** pack, std::size_t* size) {
    steadyrun_pack_runs(runs.data(), runs.size(), options, pack, size);
  });
}

inline std::string chain_pack(steadyrun_series chain,
                              const steadyrun_scan_options* options = nullptr) {
  return pack_from(
      [&](void** pack, std::size_t* size) { steadyrun_pack_chain(chain, options, pack, size); });
}
