// Options, samples and results, between C and C++. What is wrong throws `std::invalid_argument`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "binning/levels.hpp"
#include "c_api/guard.hpp"
#include "c_api/structs.hpp"
#include "steadyrun/binning.hpp"
#include "steadyrun/estimate.hpp"

namespace steadyrun::c_api {

std::optional<double> unless_zero(double value);
std::size_t count_of(std::uint64_t value);

/// Null options are the defaults.
steadyrun_options options_of(const steadyrun_options* given);
Config config_of(const steadyrun_options* given);
BinningOptions binning_options_of(const steadyrun_scan_options* given);

inline SeriesView view_of(const double* values, std::size_t count, const char* name) {
  return count == 0 ? SeriesView() : SeriesView(&required(values, name), count);
}
/// Real or complex.
detail::Observable observable_of(const steadyrun_series& series, const char* name);
SeriesView view_of(const steadyrun_series& series, const char* name);
std::vector<SeriesView> views_of(const steadyrun_series* series, std::size_t count,
                                 const char* name);
std::string_view bytes_of(const void* bytes, std::size_t size, const char* name);

steadyrun_estimate converted(const Estimate& estimate);

/// The whole of a call that gives one estimate.
template <class Work>
steadyrun_error estimated(steadyrun_estimate* out, const Work& work) noexcept {
  return guarded([&] {
    size_of(out);
    deliver(converted(work()), out);
  });
}

}  // namespace steadyrun::c_api
