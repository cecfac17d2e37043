#include "auto/cosines.hpp"

#include <array>
#include <cmath>
#include <cstddef>

#include "kernels/kernels.hpp"
#include "summary/block_series.hpp"
#include "summary/sums.hpp"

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

}  // namespace

std::vector<double> cosine_transform(std::vector<double> x) {
  static const Secants secants = half_secants();
  std::array<double, BlockSeries::capacity> spare;
  kernels().estimator.cosines(x.data(), x.size(), secants.data(), spare.data());
  return x;
}

}  // namespace steadyrun::detail
