#pragma once

#include <array>
#include <cstddef>

namespace steadyrun::detail {

constexpr double pi = 3.14159265358979323846;

inline double square(double x) { return x * x; }

/// By way of a signed integer, which converts in one instruction.
inline double real(std::size_t count) {
  return static_cast<double>(static_cast<std::ptrdiff_t>(count));
}

/// The sum of term(i) over [first, last), in four chains so that additions need not wait.
template <class Term>
double sum_over(std::size_t first, std::size_t last, const Term& term) {
  std::array<double, 4> sums{};
  std::size_t i = first;
  for (; i + 4 <= last; i += 4) {
    sums[0] += term(i);
    sums[1] += term(i + 1);
    sums[2] += term(i + 2);
    sums[3] += term(i + 3);
  }
  for (; i < last; ++i) {
    sums[0] += term(i);
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace steadyrun::detail
