#include <algorithm>
#include <stdexcept>
#include <string>

#include "steadyrun/resample.hpp"

// Sums are taken about one of their own terms, so an offset costs no digits and a constant stays
// exact. Terms are divided first, so no sum overflows.

namespace steadyrun {
namespace {

TimeSeriesData average_of(const std::vector<SeriesView>& runs, std::size_t length) {
  TimeSeriesData average(length);
  const double share = 1 / static_cast<double>(runs.size());
  constexpr std::size_t rows_per_turn =
      256;  // runs that are columns of one table then share the cache
  for (std::size_t first = 0; first < length; first += rows_per_turn) {
    const std::size_t end = std::min(first + rows_per_turn, length);
    for (std::size_t run = 1; run < runs.size(); ++run) {
      for (std::size_t t = first; t < end; ++t) {
        average[t] += runs[run][t] * share - runs[0][t] * share;
      }
    }
    for (std::size_t t = first; t < end; ++t) {
      average[t] += runs[0][t];
    }
  }
  return average;
}

/// Times 0 .. window - 1, where time t averages samples 0 .. 2 t.
void write_growing_windows(const TimeSeriesData& x, std::size_t window, TimeSeriesData& curve) {
  const double share = 1 / static_cast<double>(2 * window + 1);
  const double anchor = x[0] * share;
  double sum = 0;
  for (std::size_t t = 0; t < window; ++t) {
    curve[t] = x[0] + sum / (share * static_cast<double>(2 * t + 1));
    sum += (x[2 * t + 1] * share - anchor) + (x[2 * t + 2] * share - anchor);
  }
}

/// Every full window holds exactly one of the samples width - 1, 2 width - 1, ..., and is summed
/// outwards from it. A sliding sum would subtract, and carry a spike's rounding or a NaN onwards.
void write_full_windows(const TimeSeriesData& x, std::size_t window, TimeSeriesData& curve) {
  const std::size_t width = 2 * window + 1;
  const double share = 1 / static_cast<double>(width);
  for (std::size_t pivot = width - 1; pivot < x.size(); pivot += width) {
    const double anchor = x[pivot] * share;
    double before = 0;
    for (std::size_t back = 0; back < width; ++back) {
      before += x[pivot - back] * share - anchor;
      if (const std::size_t t = pivot - back + window; t < curve.size()) {
        curve[t] = before;
      }
    }
    double after = 0;
    for (std::size_t last = pivot; last < std::min(pivot + width, x.size()); ++last) {
      after += x[last] * share - anchor;
      curve[last - window] = x[pivot] + (curve[last - window] + after);
    }
  }
}

}  // namespace

TimeSeriesData welch(const std::vector<SeriesView>& runs, std::size_t window) {
  if (runs.empty()) {
    throw std::invalid_argument("runs must hold at least one run, got none");
  }
  std::size_t length = runs[0].size();
  for (std::size_t run = 0; run < runs.size(); ++run) {
    if (runs[run].empty()) {
      throw std::invalid_argument("run " + std::to_string(run) + " is empty");
    }
    length = std::min(length, runs[run].size());
  }
  if (window > (length - 1) / 2) {
    throw std::invalid_argument("window counts the samples on each side, so with " +
                                std::to_string(length) + " samples it must be at most " +
                                std::to_string((length - 1) / 2) + ", got " +
                                std::to_string(window));
  }
  const TimeSeriesData average = average_of(runs, length);
  TimeSeriesData curve(length - window);
  write_growing_windows(average, window, curve);
  write_full_windows(average, window, curve);
  return curve;
}

}  // namespace steadyrun
