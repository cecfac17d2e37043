// Making and merging the summary of one block of samples.
//
// A block of 2^j samples is by definition the merge of its two halves. Vector kernels, threads and
// streams all follow that one tree, so they agree bit for bit.
#pragma once

#include <cstddef>
#include <optional>

#include "kernels/kernels.hpp"
#include "kernels/moments.hpp"
#include "steadyrun/series.hpp"

namespace steadyrun::detail {

inline Block block_of(double sample) { return {sample, 0, 0, 0}; }

/// True where squares at exponent 0 have lost nothing and leave room to be added up.
inline bool in_safe_range(double squares) { return squares > 0x1p-700 && squares < 0x1p700; }

/// `merge_weighted` at an exponent that holds both blocks and the gap between them.
Block merge_rescaled(const Block& a, const Block& b, double share, double weight);

/// `share` and `weight` are those of `merge_moments`.
inline Block merge_weighted(const Block& a, const Block& b, double share, double weight) {
  const double gap = (b.anchor - a.anchor) + (b.offset - a.offset);
  const auto [offset, squares] =
      merge_moments(Moments<double>{a.offset, a.squares}, gap, b.squares, share, weight);
  if (a.exponent == 0 && b.exponent == 0 &&
      (in_safe_range(squares) || (squares == 0 && gap == 0))) {
    return {a.anchor, offset, squares, 0};
  }
  return merge_rescaled(a, b, share, weight);
}

/// Merges two blocks of `length` finite samples each.
inline Block merge(const Block& a, const Block& b, std::size_t length) {
  return merge_weighted(a, b, 0.5, static_cast<double>(length) * 0.5);
}

/// Merges two blocks of finite samples. Neither is empty.
inline Block merge(const Block& a, std::size_t a_length, const Block& b, std::size_t b_length) {
  const double share = static_cast<double>(b_length) / static_cast<double>(a_length + b_length);
  return merge_weighted(a, b, share, static_cast<double>(a_length) * share);
}

double mean_of(const Block& block);

/// Makes a kernel's summary of `samples` right where exponent 0 could not hold it. False if a
/// sample is not finite.
bool repair(Block& block, SeriesView samples);

std::optional<std::size_t> first_non_finite(SeriesView x);

/// Calls `use(kernels, slices)` for the view's type, on `count` slices of `length` samples
/// whose starts lie `across` elements apart.
template <class Use>
auto with_slices(SeriesView x, std::size_t count, std::size_t length, std::ptrdiff_t across,
                 const Use& use) {
  if (x.floats() != nullptr) {
    return use(kernels().floats, Slices<float>{x.floats(), count, length, across, x.stride()});
  }
  return use(kernels().doubles, Slices<double>{x.doubles(), count, length, across, x.stride()});
}

}  // namespace steadyrun::detail
