// The loops behind `EstimatorKernels`, mostly left to the compiler to vectorise. The logarithm and
// exponential are spelled out, since the library's cannot be. The rule on linkage in loops.hpp
// holds here too.
#pragma once

#include <cfloat>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "kernels/kernels.hpp"
#include "kernels/vectors.hpp"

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

/// Replaces positive normal values by their logs, to 1e-10. With x = m 2^e and m near 1, log m =
/// 2 atanh((m - 1) / (m + 1)). Short loops and Estrin's scheme keep operations from waiting.
inline void take_logs(double* __restrict x, std::size_t count) {
  constexpr std::uint64_t one = 0x3FF0000000000000U;
  constexpr std::uint64_t root_half = 0x3FE6A09E667F3BCDU;
  CurveValues ratios;
  for (std::size_t i = 0; i < count; ++i) {
    const auto bits = with_bits_of<std::uint64_t>(x[i]);
    const std::uint64_t biased = (bits + (one - root_half)) >> mantissa_bits;
    const auto m = with_bits_of<double>(bits + one - (biased << mantissa_bits));
    x[i] = with_bits_of<double>(biased | with_bits_of<std::uint64_t>(0x1p52)) - (0x1p52 + 1023);
    ratios.of[i] = (m - 1) / (m + 1);
  }
  for (std::size_t i = 0; i < count; ++i) {
    const double s = ratios.of[i];
    const double q = s * s;
    const double high = (2.0 / 5 + q * (2.0 / 7)) + (q * q) * (2.0 / 9 + q * (2.0 / 11));
    x[i] = (x[i] * log_two + s * (2 + q * (2.0 / 3))) + (s * (q * q)) * high;
  }
}

/// Replaces values in (-700, 0] by their exponentials, to 1e-8 of those. Adding the shifter rounds
/// to an integer in the low bits.
inline void take_exps(double* __restrict x, std::size_t count) {
  constexpr double shifter = 0x1.8p52 + 1023;
  CurveValues scales;
  for (std::size_t i = 0; i < count; ++i) {
    const double shifted = x[i] * (1 / log_two) + shifter;
    scales.of[i] = with_bits_of<double>(with_bits_of<std::uint64_t>(shifted) << mantissa_bits);
    x[i] -= (shifted - shifter) * log_two;
  }
  for (std::size_t i = 0; i < count; ++i) {
    const double r = x[i];
    const double q = r * r;
    const double high = (1.0 / 24 + r * (1.0 / 120)) + q * (1.0 / 720 + r * (1.0 / 5040));
    x[i] = (((1 + r) + q * (0.5 + r * (1.0 / 6))) + (q * q) * high) * scales.of[i];
  }
}

template <class Vector>
void widen(double* x, std::size_t count, std::size_t shift) {
  constexpr std::size_t width = width_of<Vector>;
  std::size_t j = 0;
  for (; j + width <= count; j += width) {
    store(x + j, (vector_at<Vector>(x + j) + vector_at<Vector>(x + j + shift)) / 2);
  }
  for (; j < count; ++j) {
    x[j] = (x[j] + x[j + shift]) / 2;
  }
}

inline void add_band(CurveFits& __restrict fits, const CurveValues& inverse,
                     const CurveValues& logarithm, double sum, double powers) {
  const std::size_t count = fits.count;
  for (std::size_t i = 0; i < count; ++i) {
    fits.flattened[i] += sum * inverse.of[i];
    fits.log_weight[i] -= powers / 2 * logarithm.of[i];
  }
}

/// `count` is a multiple of `curve_lanes`.
template <class Vector>
double greatest_of(const double* x, std::size_t count) {
  constexpr std::size_t width = width_of<Vector>;
  const auto greater = [](auto a, auto b) { return a > b ? a : b; };
  Vector best = Vector{} - DBL_MAX;
  for (std::size_t i = 0; i < count; i += 2 * width) {
    best = greater(best, greater(vector_at<Vector>(x + i), vector_at<Vector>(x + i + width)));
  }
  double lanes[width];
  store(lanes, best);
  for (const double value : lanes) {
    lanes[0] = greater(lanes[0], value);
  }
  return lanes[0];
}

template <class Vector>
CurveSums weigh(const CurveFits& fits, double powers, double ignored_below) {
  const std::size_t count = fits.count;
  const double per_power = 1 / powers;
  CurveValues levels;
  CurveValues weights;
  for (std::size_t i = 0; i < count; ++i) {
    levels.of[i] = fits.flattened[i] * per_power;
  }
  take_logs(levels.of, count);
  for (std::size_t i = 0; i < count; ++i) {
    weights.of[i] = fits.log_weight[i] - powers / 2 * levels.of[i];
  }
  const double top = greatest_of<Vector>(weights.of, count);
  if (top < ignored_below) {
    return {top, 0, 0, 0};
  }
  const Vector bottom = Vector{} - 100;
  for (std::size_t i = 0; i < count; i += width_of<Vector>) {
    const Vector below_top = vector_at<Vector>(weights.of + i) - top;
    store(weights.of + i, below_top > bottom ? below_top : bottom);
  }
  take_exps(weights.of, count);
  const auto moment = [&](const auto& term) {
    return sum_in_lanes<Vector>(count, [&](auto type, std::size_t i) {
      using Values = decltype(type);
      return term(vector_at<Values>(weights.of + i), vector_at<Values>(levels.of + i));
    });
  };
  return {top, moment([](auto weight, auto /*level*/) { return weight; }),
          moment([](auto weight, auto level) { return weight * level; }),
          moment([](auto weight, auto level) { return weight * level * level; })};
}

}  // namespace
}  // namespace steadyrun::detail
