#include "summary/block.hpp"

#include <algorithm>
#include <cmath>

#include "summary/scaling.hpp"

namespace steadyrun::detail {
namespace {

Block merged_one_by_one(SeriesView samples) {
  if (samples.size() == 1) {
    return block_of(samples[0]);
  }
  const std::size_t half = samples.size() / 2;
  return merge(merged_one_by_one(samples.slice(0, half)),
               merged_one_by_one(samples.slice(half, half)), half);
}

template <class T>
bool all_zero(const T* data, std::size_t count, std::ptrdiff_t stride) {
  T found = 0;  // a select, so that the loop vectorises
  for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(count); ++i) {
    found = data[i * stride] != 0 ? T{1} : found;
  }
  return found == 0;
}

/// Whether squares of zero mean equal samples, and not differences whose squares underflowed.
bool truly_constant(const Block& block, SeriesView samples) {
  if (samples.floats() != nullptr || std::abs(block.anchor) > 0x1p-300) {
    return std::isfinite(block.anchor);
  }
  return all_zero(samples.doubles(), samples.size(), samples.stride());
}

}  // namespace

Block merge_rescaled(const Block& a, const Block& b, double share, double weight) {
  const int exponent =
      std::max({difference_exponent(b.anchor, a.anchor), spread_exponent(a.squares, a.exponent),
                spread_exponent(b.squares, b.exponent)});
  if (exponent == no_size) {
    return block_of(a.anchor);
  }
  const auto rescaled = [exponent](const Block& block) {
    const int shift = block.exponent - exponent;
    return Moments<double>{std::ldexp(block.offset, shift), std::ldexp(block.squares, 2 * shift)};
  };
  const Moments<double> early = rescaled(a);
  const Moments<double> late = rescaled(b);
  const double gap = scaled_difference(b.anchor, a.anchor, exponent) + (late.mean - early.mean);
  const auto [offset, squares] = merge_moments(early, gap, late.squares, share, weight);
  const double plain_squares = std::ldexp(squares, 2 * exponent);
  if (in_safe_range(plain_squares)) {
    return {a.anchor, std::ldexp(offset, exponent), plain_squares, 0};
  }
  return {a.anchor, offset, squares, exponent};
}

double mean_of(const Block& block) {
  const double mean = block.anchor + std::ldexp(block.offset, block.exponent);
  // The offset alone can overflow where the samples span the whole range of double.
  return std::isinf(mean) ? 2 * (block.anchor / 2 + std::ldexp(block.offset, block.exponent - 1))
                          : mean;
}

bool repair(Block& block, SeriesView samples) {
  if (block.squares == 0 && truly_constant(block, samples)) {
    return true;
  }
  if (first_non_finite(samples)) {
    return false;
  }
  block = merged_one_by_one(samples);
  return true;
}

std::optional<std::size_t> first_non_finite(SeriesView x) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!std::isfinite(x[i])) {
      return i;
    }
  }
  return std::nullopt;
}

}  // namespace steadyrun::detail
