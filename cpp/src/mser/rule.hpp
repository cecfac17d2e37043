// What defines classic MSER, for its offline and streaming forms alike: the statistic, which
// minimum wins, and when that minimum counts as converged.
#pragma once

#include <cstddef>
#include <limits>

#include "steadyrun/mser.hpp"

namespace steadyrun::detail {

/// From the centred squares of the kept batches, and their number.
inline double mser_statistic(double squares, double kept) {
  const double inverse = 1 / kept;
  return squares * inverse * inverse;
}

/// The centred squares of `count` values, from their sum and squares about any origin.
inline double centred_squares(double sum, double squares, double count) {
  return squares - sum * (1 / count) * sum;
}

/// A later cut must be better by more than rounding.
inline bool clearly_below(double value, double best) { return value < best * (1 - 1e-13); }

/// Takes cuts in rising order, and keeps the earliest of equal minima.
struct EarliestMinimum {
  std::size_t cut = 0;
  double statistic = std::numeric_limits<double>::infinity();

  void offer(std::size_t later_cut, double value) {
    if (clearly_below(value, statistic)) {
      cut = later_cut;
      statistic = value;
    }
  }
};

// Below, there are at least two batches, and cuts are counted in steps of `spacing` batches.

inline std::size_t last_candidate(std::size_t batches, Search search, std::size_t spacing = 1) {
  return ((search == Search::half ? batches / 2 : batches - 1) - 1) / spacing;
}

/// Whether a minimum at `cut` lies in the first half. At the last candidate of a half search it
/// does not: the statistic may go on falling.
inline bool cut_converged(std::size_t cut, std::size_t batches, Search search,
                          std::size_t spacing = 1) {
  return search == Search::half ? cut < last_candidate(batches, search, spacing)
                                : cut * spacing < batches / 2;
}

/// Sets the truncation point, the verdict and its reason, given the result's batch size and count.
void set_cut(MSERResult& result, std::size_t cut, Search search, std::size_t spacing = 1);

}  // namespace steadyrun::detail
