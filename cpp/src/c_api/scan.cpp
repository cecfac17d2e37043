#include "c_api/scan.hpp"

#include <memory>
#include <type_traits>

#include "binning/lags.hpp"
#include "binning/scan.hpp"
#include "c_api/convert.hpp"

namespace steadyrun::c_api {
namespace {

using detail::Complex;

static_assert(detail::most_lags <= STEADYRUN_MAX_LAGS);
static_assert(sizeof(steadyrun_scan) >=
              layout_of(static_cast<steadyrun_scan*>(nullptr)).first_size);

steadyrun_complex pair_of(Complex value) { return {value.real(), value.imag()}; }

template <class T>
T number_of(steadyrun_complex value) {
  if constexpr (std::is_same_v<T, double>) {
    return value.re;
  } else {
    return {value.re, value.im};
  }
}

template <class T>
void fill(steadyrun_scan& out, const BinningScan<T>& scan) {
  out.mean = pair_of(scan.mean);
  out.standard_error = scan.standard_error;
  out.tau_est = scan.tau_est;
  out.g_ips = scan.g_ips;
  out.bin_size = scan.bin_size;
  out.samples = scan.samples;
  out.chosen_index = scan.chosen_index;
  out.first_invalid = scan.first_invalid ? static_cast<std::int64_t>(*scan.first_invalid) : -1;
  out.status = static_cast<std::int32_t>(scan.status);
  out.plateau_found = scan.plateau_found ? 1 : 0;
  out.unstable = scan.unstable ? 1 : 0;
  out.used_ips = scan.used_ips ? 1 : 0;
  out.is_complex = std::is_same_v<T, Complex> ? 1 : 0;
  copy_text(scan.reason, out.reason);
  for (const BinningPoint<T>& point : scan.curve) {
    out.curve[out.points++] = {
        point.b,       point.num_bins,     pair_of(point.mean), point.standard_error,
        point.tau_est, point.valid ? 1 : 0};
  }
  out.lags = std::min<std::size_t>(scan.autocovariance.size(), STEADYRUN_MAX_LAGS);
  for (std::size_t lag = 0; lag < out.lags; ++lag) {
    out.autocovariance[lag] = pair_of(scan.autocovariance[lag]);
    out.autocorrelation[lag] = pair_of(scan.autocorrelation[lag]);
  }
}

template <class T>
void dump_as(const steadyrun_scan& given, const std::string& folder, const std::string& key) {
  BinningScan<T> scan;
  for (std::size_t i = 0; i < given.points; ++i) {
    const steadyrun_scan_point& point = given.curve[i];
    scan.curve.push_back({count_of(point.b), count_of(point.num_bins), number_of<T>(point.mean),
                          point.standard_error, point.tau_est, point.valid != 0});
  }
  for (std::size_t lag = 0; lag < given.lags; ++lag) {
    scan.autocovariance.push_back(number_of<T>(given.autocovariance[lag]));
    scan.autocorrelation.push_back(number_of<T>(given.autocorrelation[lag]));
  }
  try {
    scan.dump(folder, key);
  } catch (const std::runtime_error& error) {
    throw Failure(STEADYRUN_ERROR_FILE, error.what());
  }
}

}  // namespace

detail::BinningSummary summary_of(const steadyrun_series& samples, const BinningOptions& options) {
  return std::move(detail::summarise({observable_of(samples, "samples")}, options)[0]);
}

void deliver_scan(const detail::BinningSummary& summary, const BinningOptions& options,
                  steadyrun_scan* out) {
  const auto scan = std::make_unique<steadyrun_scan>();  // too large for a small thread's stack
  if (summary.is_complex) {
    fill(*scan, detail::scan_of<Complex>(summary, options));
  } else {
    fill(*scan, detail::scan_of<double>(summary, options));
  }
  deliver(*scan, out);
}

}  // namespace steadyrun::c_api

using namespace steadyrun;
using namespace steadyrun::c_api;

steadyrun_error steadyrun_binning_scan(steadyrun_series samples,
                                       const steadyrun_scan_options* options,
                                       steadyrun_scan* scan) {
  return guarded([&] {
    size_of(scan);
    const BinningOptions chosen = binning_options_of(options);
    deliver_scan(summary_of(samples, chosen), chosen, scan);
  });
}

steadyrun_error steadyrun_scan_dump(const steadyrun_scan* scan, const char* folder,
                                    const char* key) {
  return guarded([&] {
    size_of(scan);
    if (scan->points == 0 || scan->points > STEADYRUN_MAX_POINTS ||
        scan->lags > STEADYRUN_MAX_LAGS) {
      throw std::invalid_argument("scan must hold the result of a binning scan");
    }
    const auto write = scan->is_complex != 0 ? dump_as<Complex> : dump_as<double>;
    write(*scan, text_of(folder, "folder"), text_of(key, "key"));
  });
}
