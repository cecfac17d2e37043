// The loops behind `Kernels`, for any vector width. Each lane works on a slice of its own.
//
// A `Simd` type gives the `Vector` of `width` doubles, `load` (neighbouring samples), and `pairs`
// (two successive samples for each lane). Everything here has internal linkage and avoids the
// standard library, so that the linker cannot hand AVX code to a baseline caller.
#pragma once

#include <cstddef>

#include "kernels/cosine_loops.hpp"
#include "kernels/curve_loops.hpp"
#include "kernels/joint_loops.hpp"
#include "kernels/kernels.hpp"
#include "kernels/moments.hpp"

namespace steadyrun::detail {
namespace {

using Index = std::ptrdiff_t;

struct Scalar {
  using Vector = double;
  static constexpr Index width = 1;
  template <class T>
  static STEADYRUN_INLINE Vector load(const T* p) {
    return *p;
  }
  template <class T>
  static STEADYRUN_INLINE void pairs(const T* p, Index /*across*/, Vector& first, Vector& second) {
    first = p[0];
    second = p[1];
  }
};

STEADYRUN_INLINE double lane(double value, Index /*index*/) { return value; }
template <class Vector>
STEADYRUN_INLINE double lane(const Vector& value, Index index) {
  return value[index];
}

/// The values are those of __builtin_prefetch.
enum class Cache : char { second = 2, first = 3 };

// Hardware prefetchers stop at each 4 KiB page, and lose track of interleaved lanes.
template <Cache cache = Cache::first>
STEADYRUN_INLINE void prefetch([[maybe_unused]] const void* base, [[maybe_unused]] Index bytes) {
#ifdef __GNUC__
  // Integer arithmetic: the address may lie past the data, which a prefetch allows.
  const auto address = reinterpret_cast<std::size_t>(base) + static_cast<std::size_t>(bytes);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(address), 0, static_cast<int>(cache));
#endif
}

constexpr Index cache_line = 64;
constexpr Index prefetch_distance = 4096;
constexpr Index fewest_rows_ahead = 16;

/// Which way neighbours in memory run: along a slice, across the slices, or neither.
enum class Layout : char { along, across, scattered };

/// Reads `Simd::width` slices side by side.
template <class Simd, class T, Layout layout>
struct Reader {
  using Vector = typename Simd::Vector;
  static constexpr Index sample_bytes = sizeof(T);
  const T* data;
  Index across;
  Index along;
  Index ahead;                              ///< Bytes from `data` to what a later reader will need.
  Index pace = Simd::width * sample_bytes;  ///< How far that moves with each sample of a lane.

  [[nodiscard]] STEADYRUN_INLINE Vector one(Index t) const {
    if constexpr (layout == Layout::across || Simd::width == 1) {
      return Simd::load(data + t * along);
    } else {
      Vector value{};
      for (Index s = 0; s < Simd::width; ++s) {
        value[s] = data[s * across + t * along];
      }
      return value;
    }
  }

  STEADYRUN_INLINE void two(Index t, Vector& first, Vector& second) const {
    if constexpr (layout == Layout::along) {
      Simd::pairs(data + t, across, first, second);
    } else {
      first = one(t);
      second = one(t + 1);
    }
  }

  /// Asks for as many later bytes as reading `count` samples a lane from `t` uses up.
  STEADYRUN_INLINE void fetch(Index t, Index count) const {
    if constexpr (layout == Layout::along) {
      const Index step = Simd::width * sample_bytes;
      for (Index byte = 0; byte < count * step; byte += cache_line) {
        prefetch(data, ahead + t * step + byte);
      }
    } else if constexpr (layout == Layout::across) {
      for (Index row = 0; row < count; ++row) {
        prefetch<Cache::second>(data, ahead + (t + row) * pace);
      }
    }
  }
};

template <class Vector>
struct Node {
  Vector anchor;
  Vector offset;
  Vector squares;
};

/// `merge` of summary/block.hpp for two halves of `length` samples in all.
template <class Vector>
STEADYRUN_INLINE Node<Vector> join(const Node<Vector>& a, const Node<Vector>& b, double length) {
  const Vector gap = (b.anchor - a.anchor) + (b.offset - a.offset);
  const auto both =
      merge_moments(Moments<Vector>{a.offset, a.squares}, gap, b.squares, 0.5, length * 0.25);
  return {a.anchor, both.mean, both.squares};
}

template <Index length, class Source>
STEADYRUN_INLINE Node<typename Source::Vector> unrolled_tree(const Source& source, Index t) {
  using Vector = typename Source::Vector;
  if constexpr (length == 2) {
    Vector first;
    Vector second;
    source.two(t, first, second);
    const Vector gap = second - first;
    const Vector offset = gap * 0.5;
    return {first, offset, gap * offset};
  } else {
    const Node<Vector> early = unrolled_tree<length / 2>(source, t);
    return join(early, unrolled_tree<length / 2>(source, t + length / 2), length);
  }
}

/// Level by level: the joins of one level are independent, so the processor overlaps them. Each
/// step asks for its share of later memory, as requests in bursts would stall.
template <class Source>
STEADYRUN_INLINE Node<typename Source::Vector> tree(const Source& source, Index length) {
  constexpr Index twig = 8;
  if (length <= 2 * twig) {
    source.fetch(0, length);
    return length == 16  ? unrolled_tree<16>(source, 0)
           : length == 8 ? unrolled_tree<8>(source, 0)
           : length == 4 ? unrolled_tree<4>(source, 0)
                         : unrolled_tree<2>(source, 0);
  }
  Node<typename Source::Vector> nodes[longest_leaf / twig];
  Index count = length / twig;
  Index fetched = 0;
  const auto fetch_more = [&] {
    source.fetch(fetched, twig / 2);
    fetched += twig / 2;
  };
  for (Index i = 0; i < count; ++i) {
    fetch_more();
    nodes[i] = unrolled_tree<twig>(source, i * twig);
  }
  for (Index joined = 2 * twig; count > 1; joined *= 2) {
    count /= 2;
    for (Index i = 0; i < count; ++i) {
      fetch_more();
      nodes[i] = join(nodes[2 * i], nodes[2 * i + 1], static_cast<double>(joined));
    }
  }
  fetch_more();
  return nodes[0];
}

/// Needs at least as many slices as lanes.
template <class Simd, Layout layout, class T>
void blocks_by(const Slices<T>& in, Block* out, Index step) {
  const auto count = static_cast<Index>(in.count);
  const auto length = static_cast<Index>(in.length);
  constexpr Index sample_bytes = sizeof(T);
  const Index group_bytes = Simd::width * length * sample_bytes;
  const Index later_group = group_bytes > prefetch_distance ? group_bytes : prefetch_distance;
  for (Index next = 0; next < count; next += Simd::width) {
    // The last group overlaps the one before it, to fill its lanes.
    const Index s = next + Simd::width <= count ? next : count - Simd::width;
    Reader<Simd, T, layout> source{in.data + s * in.across, in.across, in.along, later_group};
    if (layout == Layout::across && in.along != 1) {
      // Ask for the rows after these: in the order of memory if they have no gaps.
      const bool gapless = in.along == count;
      const Index rows = length > fewest_rows_ahead ? length : fewest_rows_ahead;
      source.ahead = (rows * in.along + (gapless ? s * (length - 1) : 0)) * sample_bytes;
      source.pace = (gapless ? Simd::width : in.along) * sample_bytes;
    }
    if (length == 1) {
      source.fetch(0, 1);
      for (Index i = s; i < s + Simd::width; ++i) {
        out[i * step] = {in.data[i * in.across], 0, 0, 0};
      }
      continue;
    }
    const auto node = tree(source, length);
    for (Index i = 0; i < Simd::width; ++i) {
      out[(s + i) * step] = {lane(node.anchor, i), lane(node.offset, i), lane(node.squares, i), 0};
    }
  }
}

template <class Simd, class T>
void blocks(const Slices<T>& in, Block* out, Index step) {
  if (static_cast<Index>(in.count) < Simd::width) {
    blocks_by<Scalar, Layout::scattered>(in, out, step);
  } else if (in.across == 1) {
    blocks_by<Simd, Layout::across>(in, out, step);
  } else if (in.along == 1) {
    blocks_by<Simd, Layout::along>(in, out, step);
  } else {
    blocks_by<Simd, Layout::scattered>(in, out, step);
  }
}

/// Each lane's sum of x - pivot, added in time order.
template <class Source>
STEADYRUN_INLINE typename Source::Vector batch_sum(const Source& source, Index length,
                                                   double pivot) {
  if (length == 1) {
    source.fetch(0, 1);
    return source.one(0) - pivot;
  }
  typename Source::Vector first;
  typename Source::Vector second;
  source.fetch(0, 2);
  source.two(0, first, second);
  auto sum = (first - pivot) + (second - pivot);
  for (Index t = 2; t + 2 <= length; t += 2) {
    source.fetch(t, 2);
    source.two(t, first, second);
    sum = (sum + (first - pivot)) + (second - pivot);
  }
  if (length % 2 == 1) {
    source.fetch(length - 1, 1);
    source.two(length - 2, first, second);
    sum += second - pivot;
  }
  return sum;
}

template <class Simd, class T>
void batch_sums(const Slices<T>& in, double pivot, double* out) {
  const auto count = static_cast<Index>(in.count);
  const auto length = static_cast<Index>(in.length);
  Index s = 0;
  for (; in.along == 1 && length > 1 && s + Simd::width <= count; s += Simd::width) {
    const Reader<Simd, T, Layout::along> source{in.data + s * length, length, 1, prefetch_distance};
    const auto sums = batch_sum(source, length, pivot);
    for (Index i = 0; i < Simd::width; ++i) {
      out[s + i] = lane(sums, i);
    }
  }
  for (; s < count; ++s) {
    const Reader<Scalar, T, Layout::scattered> source{in.data + s * in.across, 0, in.along, 0};
    out[s] = batch_sum(source, length, pivot);
  }
}

/// `fixed_length` is the batch size where it is known at compile time, else 0.
template <class Simd, Layout layout, Index fixed_length, class T>
PowerSums moments_of(const Slices<T>& in, double pivot, double centre) {
  constexpr Index partial_sums = 8;  // the same for every width, and so is the rounding
  constexpr Index vectors = partial_sums / Simd::width;
  constexpr Index sample_bytes = sizeof(T);
  const auto count = static_cast<Index>(in.count);
  const Index length = fixed_length > 0 ? fixed_length : static_cast<Index>(in.length);
  const Index across = fixed_length > 0 ? fixed_length : in.across;
  const Index ahead = prefetch_distance + Simd::width * length * sample_bytes;
  typename Simd::Vector sums[vectors] = {};
  typename Simd::Vector squares[vectors] = {};
  Index s = 0;
  for (; s + partial_sums <= count; s += partial_sums) {
    for (Index v = 0; v < vectors; ++v) {
      const T* data = in.data + (s + v * Simd::width) * across;
      const Reader<Simd, T, layout> source{data, across, in.along, ahead};
      const auto u = batch_sum(source, length, pivot) - centre;
      sums[v] += u;
      squares[v] += u * u;
    }
  }
  PowerSums total{0, 0};
  for (Index i = 0; i < partial_sums; ++i) {
    total.sum += lane(sums[i / Simd::width], i % Simd::width);
    total.squares += lane(squares[i / Simd::width], i % Simd::width);
  }
  for (; s < count; ++s) {
    const Reader<Scalar, T, Layout::scattered> source{in.data + s * across, across, in.along, 0};
    const double u = batch_sum(source, length, pivot) - centre;
    total.sum += u;
    total.squares += u * u;
  }
  return total;
}

template <class Simd, class T>
PowerSums batch_moments(const Slices<T>& in, double pivot, double centre) {
  if (in.along != 1) {
    return moments_of<Simd, Layout::scattered, 0>(in, pivot, centre);
  }
  if (in.length == 1) {
    return moments_of<Simd, Layout::across, 1>(in, pivot, centre);
  }
  if (in.length == 5) {
    return moments_of<Simd, Layout::along, 5>(in, pivot, centre);
  }
  return moments_of<Simd, Layout::along, 0>(in, pivot, centre);
}

template <class T>
void copy(const Slices<T>& in, double* out) {
  const auto length = static_cast<Index>(in.length);
  constexpr Index sample_bytes = sizeof(T);
  if (in.along == 1) {
    for (Index t = 0; t < length; t += cache_line / sample_bytes) {
      prefetch(in.data, (length + t) * sample_bytes);
    }
    for (Index t = 0; t < length; ++t) {
      out[t] = in.data[t];
    }
    return;
  }
  for (Index t = 0; t < length; ++t) {
    prefetch<Cache::second>(in.data, (length + t) * in.along * sample_bytes);
    out[t] = in.data[t * in.along];
  }
}

/// `Narrow` holds at most 4 values.
template <class Simd, class Narrow = typename Simd::Vector>
const Kernels* kernels_of(const char* name, const BinningKernels& binning) {
  using Vector = typename Simd::Vector;
  static const Kernels table{
      name,
      {blocks<Simd, double>, batch_sums<Simd, double>, batch_moments<Simd, double>, copy<double>},
      {blocks<Simd, float>, batch_sums<Simd, float>, batch_moments<Simd, float>, copy<float>},
      binning,
      {widen<Vector>, cosines<Narrow>, take_logs, add_band, weigh<Vector>},
      {extremes<Vector>, deviations<Vector>, dot<Vector>, square_sums<Vector>}};
  return &table;
}

}  // namespace
}  // namespace steadyrun::detail
