// Differences and their sizes, over the whole range of double.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace steadyrun::detail {

/// The binary exponent of zero: below that of any number.
constexpr int no_size = std::numeric_limits<int>::min();

/// (x - origin) / 2^exponent, even where x - origin overflows.
inline double scaled_difference(double x, double origin, int exponent) {
  const double difference = x - origin;
  return std::isinf(difference) ? std::ldexp(x / 2 - origin / 2, 1 - exponent)
                                : std::ldexp(difference, -exponent);
}

/// The binary exponent of x - origin, even where that overflows.
inline int difference_exponent(double x, double origin) {
  return x == origin ? no_size
                     : std::min(std::ilogb(x - origin), std::numeric_limits<double>::max_exponent);
}

/// The binary exponent of the root of squares * 4^exponent, to within 1.
inline int spread_exponent(double squares, int exponent) {
  return squares > 0 ? exponent + std::ilogb(squares) / 2 : no_size;
}

}  // namespace steadyrun::detail
