// The loops behind `BinningKernels`. Each vector lane has sums of its own, so results do not depend
// on the processor. The rule on linkage in loops.hpp holds here too.
//
// A `Simd` type has 2 or 4 lanes. Besides `pairs` it gives `load_twos`: two neighbouring values
// from each of width / 2 places.
#pragma once

#include <cstddef>
#include <cstring>
#include <type_traits>

#include "kernels/loops.hpp"

namespace steadyrun::detail {
namespace {

constexpr std::size_t lane_length = std::size_t{1} << lane_levels;

STEADYRUN_INLINE TwoColumns operator+(TwoColumns x, std::size_t rows) {
  return {x.first + static_cast<Index>(rows) * x.stride, x.stride};
}

/// Sums 2^levels inputs pairwise, and adds each pair's squared gap to its level. The inputs are
/// samples, or the sums of an earlier round.
template <class Simd, std::size_t levels, class Vector, class Input>
STEADYRUN_INLINE void pair_up(Input x, const Vector& anchor, Vector* gaps, Vector& sum) {
  Vector early;
  Vector late;
  if constexpr (levels > 1) {
    pair_up<Simd, levels - 1>(x, anchor, gaps, early);
    pair_up<Simd, levels - 1>(x + (std::size_t{1} << (levels - 1)), anchor, gaps, late);
  } else if constexpr (std::is_same_v<Input, Vector*>) {
    early = x[0];
    late = x[1];
  } else if constexpr (std::is_same_v<Input, TwoColumns>) {
    // A slice of two columns takes two lanes.
    const Index across = Index{lane_length} * x.stride;
    early = Simd::load_twos(x.first, across) - anchor;
    late = Simd::load_twos(x.first + x.stride, across) - anchor;
  } else {
    Simd::pairs(x, Index{lane_length}, early, late);
    early = early - anchor;
    late = late - anchor;
  }
  const Vector gap = late - early;
  gaps[levels - 1] += gap * gap;
  sum = early + late;
}

template <class Simd, class Input>
STEADYRUN_INLINE void add_chunk_with(Input x, const double* anchor, const double* base, Index ahead,
                                     LaneSums* sums) {
  using Vector = typename Simd::Vector;
  constexpr std::size_t parts = std::is_same_v<Input, TwoColumns> ? 2 : 1;
  constexpr std::size_t slices = width_of<Vector> / parts;
  constexpr std::size_t half = lane_levels / 2;
  constexpr std::size_t step = std::size_t{1} << half;
  double repeated[slices * parts];
  for (std::size_t i = 0; i < slices * parts; ++i) {
    repeated[i] = anchor[i % parts];
  }
  Vector anchors;
  std::memcpy(&anchors, repeated, sizeof anchors);
  Index next_byte = ahead * Index{sizeof(double)};
  for (std::size_t first = 0; first < chunk_lanes; first += slices) {
    Vector gaps[lane_levels] = {};
    Vector partials[step];
    for (std::size_t i = 0; i < step; ++i) {
      // As much of the next chunk as this round reads, in address order.
      for (std::size_t line = 0; line < step * sizeof(Vector) / cache_line; ++line) {
        prefetch(base, next_byte);
        next_byte += cache_line;
      }
      pair_up<Simd, half>(x + (first * lane_length + i * step), anchors, gaps, partials[i]);
    }
    Vector total;
    pair_up<Simd, half>(partials, anchors, gaps + half, total);
    for (std::size_t i = 0; i < slices * parts; ++i) {
      LaneSums& part = sums[i % parts];
      part.totals[first + i / parts] = total[i];
      for (std::size_t level = 0; level < lane_levels; ++level) {
        part.gaps[level][first + i / parts] += gaps[level][i];
      }
    }
  }
}

template <class Vector>
void lag_products(const double* early, const double* late, std::size_t count, double* out) {
  constexpr std::size_t width = width_of<Vector>;
  constexpr std::size_t registers = 8;
  for (std::size_t lag = 0; lag < lags_at_once; lag += registers * width) {
    Vector sums[registers] = {};
    for (std::size_t t = 0; t < count; ++t) {
      for (std::size_t i = 0; i < registers; ++i) {
        Vector later;
        std::memcpy(&later, late + t + lag + i * width, sizeof later);
        sums[i] += later * early[t];
      }
    }
    for (std::size_t i = 0; i < registers; ++i) {
      const Vector sum = sums[i];
      std::memcpy(out + lag + i * width, &sum, sizeof sum);
    }
  }
}

template <class Simd>
void add_chunk(const double* x, double anchor, LaneSums& sums) {
  add_chunk_with<Simd>(x, &anchor, x, Index{chunk_length}, &sums);
}

template <class Simd>
void add_two_chunks(TwoColumns x, const double* anchors, Index ahead, LaneSums* sums) {
  add_chunk_with<Simd>(x, anchors, x.first, ahead, sums);
}

template <class Simd>
BinningKernels binning_kernels_of() {
  return {add_chunk<Simd>, add_two_chunks<Simd>, lag_products<typename Simd::Vector>};
}

}  // namespace
}  // namespace steadyrun::detail
