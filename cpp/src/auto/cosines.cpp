// Lee's algorithm (1984). The even coefficients are the transform of the folded sum x[t] +
// x[m - 1 - t]. The odd ones are sums of neighbours in the transform of the folded difference over
// 2 cos(pi (t + 1/2) / m). All transforms of one length lie interleaved, so the loops vectorise.
#include "auto/cosines.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>

#include "auto/sums.hpp"
#include "summary/block_series.hpp"

namespace steadyrun::detail {
namespace {

using Secants = std::array<double, BlockSeries::capacity>;

/// Those for the length m start at m / 2.
Secants half_secants() {
  Secants table{};
  for (std::size_t half = 1; half < table.size(); half *= 2) {
    for (std::size_t t = 0; t < half; ++t) {
      table[half + t] = 0.5 / std::cos(pi * (real(t) + 0.5) / real(2 * half));
    }
  }
  return table;
}

/// Calls `step` with the count of interleaved transforms, as a constant while it is small.
template <class Step>
void with_lanes(std::size_t lanes, const Step& step) {
  switch (lanes) {
    case 1:
      return step(std::integral_constant<std::size_t, 1>{});
    case 2:
      return step(std::integral_constant<std::size_t, 2>{});
    case 4:
      return step(std::integral_constant<std::size_t, 4>{});
    default:
      return step(lanes);
  }
}

}  // namespace

std::vector<double> cosine_transform(std::vector<double> x) {
  static const Secants table = half_secants();
  const double* secants = table.data();
  const std::size_t size = x.size();
  std::vector<double> folded(size);
  for (std::size_t half = size / 2; half > 0; half /= 2) {
    with_lanes(size / (2 * half), [&](auto lanes) {
      for (std::size_t t = 0; t < half; ++t) {
        const double* __restrict early = &x[t * lanes];
        const double* __restrict late = &x[size - (t + 1) * lanes];
        double* __restrict out = &folded[2 * t * lanes];
        const double secant = secants[half + t];
        for (std::size_t i = 0; i < lanes; ++i) {
          out[i] = early[i] + late[i];
          out[lanes + i] = (early[i] - late[i]) * secant;
        }
      }
    });
    x.swap(folded);
  }
  for (std::size_t half = 2; half < size; half *= 2) {
    with_lanes(size / (2 * half), [&](auto lanes) {
      for (std::size_t j = 0; j + 1 < half; ++j) {
        double* __restrict odd = &x[(2 * j + 1) * lanes];
        const double* __restrict next = odd + 2 * lanes;
        for (std::size_t i = 0; i < lanes; ++i) {
          odd[i] += next[i];
        }
      }
    });
  }
  return x;
}

}  // namespace steadyrun::detail
