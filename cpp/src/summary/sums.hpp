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

/// The index of each block as a double: loops that convert do not vectorise.
inline constexpr auto block_times = [] {
  std::array<double, 1025> times{};
  for (std::size_t j = 1; j < times.size(); ++j) {
    times[j] = times[j - 1] + 1;
  }
  return times;
}();

/// Joins term(i) over [first, last) and 0, in eight chains so that no step waits for the last.
template <class Term, class Join>
double reduce_over(std::size_t first, std::size_t last, const Term& term, const Join& join) {
  const std::size_t whole = first < last ? last - (last - first) % 8 : first;
#ifdef __GNUC__
  using Two = double __attribute__((vector_size(16)));
  Two chains[4] = {};
  for (std::size_t i = first; i < whole; i += 8) {
#pragma GCC unroll 4
    for (std::size_t k = 0; k < 4; ++k) {
      chains[k] = join(chains[k], Two{term(i + 2 * k), term(i + 2 * k + 1)});
    }
  }
#else
  double chains[4][2] = {};
  for (std::size_t i = first; i < whole; ++i) {
    double& chain = chains[(i - first) / 2 % 4][(i - first) % 2];
    chain = join(chain, term(i));
  }
#endif
  const auto side = [&](std::size_t k) {
    return join(join(chains[0][k], chains[2][k]), join(chains[1][k], chains[3][k]));
  };
  double total = join(side(0), side(1));
  for (std::size_t i = whole; i < last; ++i) {
    total = join(total, term(i));
  }
  return total;
}

template <class Term>
double sum_over(std::size_t first, std::size_t last, const Term& term) {
  return reduce_over(first, last, term, [](auto a, auto b) { return a + b; });
}

/// For terms that are not negative.
template <class Term>
double max_over(std::size_t first, std::size_t last, const Term& term) {
  return reduce_over(first, last, term, [](auto a, auto b) { return a > b ? a : b; });
}

}  // namespace steadyrun::detail
