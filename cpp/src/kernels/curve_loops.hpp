// The loops behind `CurveKernels`, left to the compiler to vectorise. The logarithm and exponential
// are spelled out, since the library's cannot be. The rule on linkage in loops.hpp holds here too.
#pragma once

#include <cfloat>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "kernels/kernels.hpp"
#include "kernels/moments.hpp"

namespace steadyrun::detail {
namespace {

constexpr double log_two = 0.69314718055994530942;
constexpr unsigned mantissa_bits = 52;

template <class To, class From>
STEADYRUN_INLINE To with_bits_of(From from) {
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

/// For a positive normal x, to 1e-10. With x = m 2^e and m near 1, log m = 2 atanh((m-1) / (m+1)).
STEADYRUN_INLINE double quick_log(double x) {
  constexpr std::uint64_t one = 0x3FF0000000000000U;
  constexpr std::uint64_t root_half = 0x3FE6A09E667F3BCDU;
  const auto bits = with_bits_of<std::uint64_t>(x);
  const std::uint64_t biased = (bits + (one - root_half)) >> mantissa_bits;
  const auto m = with_bits_of<double>(bits + one - (biased << mantissa_bits));
  const double e =
      with_bits_of<double>(biased | with_bits_of<std::uint64_t>(0x1p52)) - (0x1p52 + 1023);
  const double s = (m - 1) / (m + 1);
  const double q = s * s;
  const double series =
      2 + q * (2.0 / 3 + q * (2.0 / 5 + q * (2.0 / 7 + q * (2.0 / 9 + q * (2.0 / 11)))));
  return e * log_two + s * series;
}

/// For -700 < x <= 0, to 1e-8 of itself. Adding the shifter rounds to an integer in the low bits.
STEADYRUN_INLINE double quick_exp(double x) {
  constexpr double shifter = 0x1.8p52 + 1023;
  const double shifted = x * (1 / log_two) + shifter;
  const double r = x - (shifted - shifter) * log_two;
  const double high = 1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720 + r * (1.0 / 5040)));
  const double series = 1 + r * (1 + r * (0.5 + r * (1.0 / 6 + r * high)));
  return series * with_bits_of<double>(with_bits_of<std::uint64_t>(shifted) << mantissa_bits);
}

inline void add_band(CurveFits& __restrict fits, const double* __restrict inverse,
                     const double* __restrict logarithm, double sum, double powers) {
  const std::size_t count = fits.count;
  for (std::size_t i = 0; i < count; ++i) {
    fits.flattened[i] += sum * inverse[i];
    fits.log_weight[i] -= powers / 2 * logarithm[i];
  }
}

inline CurveSums weigh(const CurveFits& fits, double powers, double ignored_below) {
  const std::size_t count = fits.count;
  const double per_power = 1 / powers;
  double levels[most_curves];
  double weights[most_curves];
  for (std::size_t i = 0; i < count; ++i) {
    levels[i] = quick_log(fits.flattened[i] * per_power);
    weights[i] = fits.log_weight[i] - powers / 2 * levels[i];
  }
  double best[curve_lanes];
  for (double& value : best) {
    value = -DBL_MAX;
  }
  for (std::size_t i = 0; i < count; i += curve_lanes) {
    for (std::size_t lane = 0; lane < curve_lanes; ++lane) {
      best[lane] = weights[i + lane] > best[lane] ? weights[i + lane] : best[lane];
    }
  }
  CurveSums out{best[0], 0, 0, 0};
  for (const double value : best) {
    out.log_scale = value > out.log_scale ? value : out.log_scale;
  }
  if (out.log_scale < ignored_below) {
    return out;
  }
  const double top = out.log_scale;
  const double bottom = top - 100;
  for (std::size_t i = 0; i < count; ++i) {
    weights[i] = weights[i] < bottom ? bottom : weights[i];
  }
  for (std::size_t i = 0; i < count; ++i) {
    weights[i] = quick_exp(weights[i] - top);
  }
  double sums[3][curve_lanes] = {};  // the same for every vector width, and so is the rounding
  for (std::size_t i = 0; i < count; i += curve_lanes) {
    for (std::size_t lane = 0; lane < curve_lanes; ++lane) {
      const double weighted = weights[i + lane] * levels[i + lane];
      sums[0][lane] += weights[i + lane];
      sums[1][lane] += weighted;
      sums[2][lane] += weighted * levels[i + lane];
    }
  }
  for (std::size_t lane = 0; lane < curve_lanes; ++lane) {
    out.total += sums[0][lane];
    out.sum += sums[1][lane];
    out.squares += sums[2][lane];
  }
  return out;
}

}  // namespace
}  // namespace steadyrun::detail
