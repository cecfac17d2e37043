// Loads, stores and sums for a double or a vector of them. The rule on linkage in loops.hpp holds
// here.
#pragma once

#include <cstddef>
#include <cstring>

#include "kernels/moments.hpp"

namespace steadyrun::detail {
namespace {

template <class Vector>
constexpr std::size_t width_of = sizeof(Vector) / 8;

template <class Vector>
STEADYRUN_INLINE Vector vector_at(const double* p) {
  Vector value;
  std::memcpy(&value, p, sizeof value);
  return value;
}

template <class Vector>
STEADYRUN_INLINE void store(double* p, const Vector& value) {
  std::memcpy(p, &value, sizeof value);
}

/// There are as many partial sums for every vector width, so the rounding is the same.
constexpr std::size_t sum_lanes = 16;

STEADYRUN_INLINE double total_of(double (&lanes)[sum_lanes]) {
  for (std::size_t half = sum_lanes / 2; half > 0; half /= 2) {
    for (std::size_t i = 0; i < half; ++i) {
      lanes[i] += lanes[i + half];
    }
  }
  return lanes[0];
}

/// The sum over t < count of `term(type, t)`, which gives the values from t on as that type.
template <class Vector, class Term>
STEADYRUN_INLINE double sum_in_lanes(std::size_t count, const Term& term) {
  constexpr std::size_t width = width_of<Vector>;
  double total = 0;
  std::size_t t = 0;
  if (count >= sum_lanes) {
    Vector sums[sum_lanes / width] = {};
    for (; t + sum_lanes <= count; t += sum_lanes) {
      for (std::size_t v = 0; v < sum_lanes / width; ++v) {
        sums[v] += term(Vector{}, t + v * width);
      }
    }
    double lanes[sum_lanes];
    std::memcpy(lanes, sums, sizeof lanes);
    total = total_of(lanes);
  }
  for (; t < count; ++t) {
    total += term(0.0, t);
  }
  return total;
}

}  // namespace
}  // namespace steadyrun::detail
