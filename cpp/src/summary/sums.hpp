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

/// Joins term(i) over [first, last) and 0, in eight chains so that no step waits for the last.
template <class Term, class Join>
double reduce_over(std::size_t first, std::size_t last, const Term& term, const Join& join) {
  std::array<double, 8> chains{};
  const std::size_t whole = first < last ? last - (last - first) % 8 : first;
  for (std::size_t i = first; i < whole; i += 8) {
    for (std::size_t k = 0; k < 8; ++k) {
      chains[k] = join(chains[k], term(i + k));
    }
  }
  double rest = 0;
  for (std::size_t i = whole; i < last; ++i) {
    rest = join(rest, term(i));
  }
  const auto pair = [&](std::size_t k) { return join(chains[k], chains[k + 4]); };
  return join(join(join(pair(0), pair(2)), join(pair(1), pair(3))), rest);
}

template <class Term>
double sum_over(std::size_t first, std::size_t last, const Term& term) {
  return reduce_over(first, last, term, [](double a, double b) { return a + b; });
}

/// For terms that are not negative.
template <class Term>
double max_over(std::size_t first, std::size_t last, const Term& term) {
  return reduce_over(first, last, term, [](double a, double b) { return a > b ? a : b; });
}

}  // namespace steadyrun::detail
