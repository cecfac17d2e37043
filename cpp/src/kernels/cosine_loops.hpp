// The loops of the cosine transform, by Lee's algorithm (1984). The even coefficients are the
// transform of the folded sum x[t] + x[m - 1 - t]. The odd ones are sums of neighbours in the
// transform of the folded difference over 2 cos(pi (t + 1/2) / m). All `lanes` transforms of one
// length lie interleaved, and fill the vectors. The rule on linkage in loops.hpp holds here too.
#pragma once

#include <cstddef>
#include <cstring>

#include "kernels/vectors.hpp"

namespace steadyrun::detail {
namespace {

/// Folds transforms of length 4 `quarter` twice over, which halves the passes through memory.
template <class Vector>
STEADYRUN_INLINE void fold_twice(const double* __restrict x, std::size_t quarter, std::size_t lanes,
                                 const double* secants, double* __restrict out) {
  for (std::size_t t = 0; t < quarter; ++t, out += 4 * lanes) {
    const double outer = secants[2 * quarter + t];
    const double inner = secants[4 * quarter - 1 - t];
    const double second = secants[quarter + t];
    for (std::size_t i = 0; i < lanes; i += width_of<Vector>) {
      const auto a = vector_at<Vector>(x + t * lanes + i);
      const auto b = vector_at<Vector>(x + (2 * quarter - 1 - t) * lanes + i);
      const auto c = vector_at<Vector>(x + (2 * quarter + t) * lanes + i);
      const auto d = vector_at<Vector>(x + (4 * quarter - 1 - t) * lanes + i);
      const Vector outer_gap = (a - d) * outer;
      const Vector inner_gap = (b - c) * inner;
      store(out + i, (a + d) + (b + c));
      store(out + lanes + i, outer_gap + inner_gap);
      store(out + 2 * lanes + i, ((a + d) - (b + c)) * second);
      store(out + 3 * lanes + i, (outer_gap - inner_gap) * second);
    }
  }
}

template <class Vector>
STEADYRUN_INLINE void add_neighbours(double* x, std::size_t size, std::size_t lanes) {
  for (std::size_t odd = lanes; odd + 2 * lanes < size; odd += 2 * lanes) {
    for (std::size_t i = odd; i < odd + lanes; i += width_of<Vector>) {
      store(x + i, vector_at<Vector>(x + i) + vector_at<Vector>(x + i + 2 * lanes));
    }
  }
}

/// A vector holds at most 4 values.
template <class Vector>
void cosines(double* x, std::size_t size, const double* secants, double* spare) {
  double* const result = x;
  std::size_t lanes = 1;
  for (; 4 * lanes <= size; lanes *= 4) {
    if (lanes == 1) {
      fold_twice<double>(x, size / 4, 1, secants, spare);
    } else if (lanes == 4) {
      fold_twice<Vector>(x, size / 16, 4, secants, spare);
    } else {
      fold_twice<Vector>(x, size / (4 * lanes), lanes, secants, spare);
    }
    double* const used = x;
    x = spare;
    spare = used;
  }
  for (std::size_t i = 0; lanes < size && i < lanes; ++i) {
    const double early = x[i];
    const double late = x[lanes + i];
    x[i] = early + late;
    x[lanes + i] = (early - late) * secants[1];
  }
  for (lanes = size / 4; lanes > 8; lanes /= 2) {
    add_neighbours<Vector>(x, size, lanes);
  }
  add_neighbours<Vector>(x, size, 8);
  add_neighbours<Vector>(x, size, 4);
  add_neighbours<double>(x, size, 2);
  add_neighbours<double>(x, size, 1);
  if (x != result) {
    std::memcpy(result, x, size * sizeof(double));
  }
}

}  // namespace
}  // namespace steadyrun::detail
