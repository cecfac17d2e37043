// The loops behind `JointKernels`. The rule on linkage in loops.hpp holds here too.
#pragma once

#include <cstddef>
#include <cstring>

#include "kernels/kernels.hpp"
#include "kernels/vectors.hpp"

namespace steadyrun::detail {
namespace {

template <class Vector>
double dot(const double* a, const double* b, std::size_t count) {
  return sum_in_lanes<Vector>(count, [=](auto type, std::size_t t) {
    return vector_at<decltype(type)>(a + t) * vector_at<decltype(type)>(b + t);
  });
}

template <class Vector>
double deviations(const double* x, double anchor, const double* factors, std::size_t count,
                  double* out) {
  return sum_in_lanes<Vector>(count, [=](auto type, std::size_t t) {
    auto value = vector_at<decltype(type)>(x + t) - anchor;
    if (factors != nullptr) {
      value *= vector_at<decltype(type)>(factors + t);
    }
    std::memcpy(out + t, &value, sizeof value);
#ifdef __GNUC__
    // The next leaf, which integer arithmetic may place past the data.
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::size_t>(x + t) +
                                                     count * sizeof(double)));
#endif
    return value;
  });
}

template <class Vector>
Extremes extremes(const double* x, std::size_t count) {
  constexpr std::size_t width = sizeof(Vector) / sizeof(double);
  Extremes found{x[0], x[0], 0};
  Vector least = Vector{} + x[0];
  Vector greatest = least;
  const auto widen = [](auto value, auto& low, auto& high) {
    low = value < low ? value : low;
    high = value > high ? value : high;
  };
  found.sum = sum_in_lanes<Vector>(count, [&](auto type, std::size_t t) {
    const auto value = vector_at<decltype(type)>(x + t);
    if constexpr (sizeof value == sizeof(double)) {
      widen(value, found.least, found.greatest);
    } else {
      widen(value, least, greatest);
    }
    return value;
  });
  double lanes[2][width];
  std::memcpy(lanes[0], &least, sizeof least);
  std::memcpy(lanes[1], &greatest, sizeof greatest);
  for (std::size_t i = 0; i < width; ++i) {
    widen(lanes[0][i], found.least, found.greatest);
    widen(lanes[1][i], found.least, found.greatest);
  }
  return found;
}

}  // namespace
}  // namespace steadyrun::detail
