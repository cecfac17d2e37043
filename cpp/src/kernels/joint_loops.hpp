// The loops behind `JointKernels`. The rule on linkage in loops.hpp holds here too.
#pragma once

#include <cstddef>
#include <cstring>

#include "kernels/kernels.hpp"
#include "kernels/vectors.hpp"

namespace steadyrun::detail {
namespace {

/// Prefetches from the next leaf, which integer arithmetic may place past the data.
STEADYRUN_INLINE void ask_for([[maybe_unused]] const double* x, [[maybe_unused]] std::size_t t) {
#ifdef __GNUC__
  const std::size_t address = reinterpret_cast<std::size_t>(x) + t * sizeof(double);
  __builtin_prefetch(reinterpret_cast<const void*>(address));  // NOLINT(performance-no-int-to-ptr)
#endif
}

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
    ask_for(x, count + t);
    return value;
  });
}

/// Adds the values from t on to the fields of `SquareSums`, in their order.
template <bool weighted, class Vector>
STEADYRUN_INLINE void add_squares(const double* x, double anchor, const double* weights,
                                  std::size_t t, Vector (&sums)[8]) {
  const Vector d = vector_at<Vector>(x + t) - anchor;
  Vector first = d;
  if constexpr (weighted) {
    const auto w = vector_at<Vector>(weights + t);
    first *= w;
    sums[2] += w * w;
    sums[3] += first * w;
    sums[5] += d * first * w;
  }
  const Vector second = d * first;
  sums[0] += first;
  sums[1] += second;
  sums[4] += first * first;
  sums[6] += second * first;
  sums[7] += second * second;
}

/// Rounds as `sum_in_lanes` does, but takes the lanes a vector at a time to spare registers.
template <bool weighted, class Vector>
SquareSums square_sums_of(const double* x, double anchor, const double* w, std::size_t count) {
  constexpr std::size_t width = width_of<Vector>;
  const std::size_t whole = count - count % sum_lanes;
  double lanes[8][sum_lanes];
  for (std::size_t lane = 0, next = count; lane < sum_lanes; lane += width) {
    Vector sums[8] = {};
    for (std::size_t t = lane; t < whole; t += sum_lanes, next += width) {
      add_squares<weighted>(x, anchor, w, t, sums);
      ask_for(x, next);
      if constexpr (weighted) {
        ask_for(w, next);
      }
    }
    for (std::size_t i = 0; i < 8; ++i) {
      store(lanes[i] + lane, sums[i]);
    }
  }
  double all[8];
  for (std::size_t i = 0; i < 8; ++i) {
    all[i] = total_of(lanes[i]);
  }
  for (std::size_t t = whole; t < count; ++t) {
    add_squares<weighted>(x, anchor, w, t, all);
  }
  return {{all[0], all[1]}, {all[2], all[3], all[4], all[5], all[6], all[7]}};
}

template <class Vector>
SquareSums square_sums(const double* x, double anchor, const double* w, std::size_t count) {
  return w != nullptr ? square_sums_of<true, Vector>(x, anchor, w, count)
                      : square_sums_of<false, Vector>(x, anchor, w, count);
}

template <class Vector>
Extremes extremes(const double* x, std::size_t count) {
  constexpr std::size_t width = width_of<Vector>;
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
