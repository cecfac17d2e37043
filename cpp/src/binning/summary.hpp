// All that the scan keeps of a series. Summaries of separate chains merge, and are what ranks send.
#pragma once

#include <complex>
#include <cstddef>
#include <optional>
#include <vector>

#include "summary/block_series.hpp"

namespace steadyrun::detail {

using Complex = std::complex<double>;

/// The squared norm. `std::norm` may go through `std::abs`, which rounds differently.
inline double squared(Complex z) { return z.real() * z.real() + z.imag() * z.imag(); }

/// Some values' count, mean and centred sum of squared norms.
struct BinMoments {
  std::size_t count = 0;
  Complex mean;
  double squares = 0;
};

BinMoments merge(const BinMoments& a, const BinMoments& b);

/// Sums over the pairs of centred samples (u, v) in which v comes one given lag after u.
struct Lag {
  std::size_t pairs = 0;
  Complex early;    ///< Of u.
  Complex late;     ///< Of v.
  Complex product;  ///< Of conj(u) v.
};

/// Values are those of (x - anchor) / 2^exponent, so that neither offset nor unit costs digits.
struct BinningSummary {
  bool is_complex = false;
  std::size_t longest = 0;  ///< The longest chain's length.
  Complex anchor;           ///< That chain's first sample, which lies in a bin of every level.
  int exponent = 0;
  std::vector<BinMoments> levels;  ///< Of the means of bins of 1, 2, 4, ... samples, while any fit.
  Complex lag_centre;              ///< The mean of the samples behind `lags`.
  std::vector<Lag> lags;           ///< From lag 0.
  bool has_twins = false;          ///< Two of the merged parts were the same.

  std::optional<InvalidSample> invalid;     ///< If set, only counts mean anything.
  std::optional<std::size_t> invalid_rank;  ///< Where `invalid` is, under MPI.
};

/// Pools separate chains: no bin and no pair spans two. The first invalid sample is that of `a`.
BinningSummary merge(BinningSummary a, BinningSummary b);

/// Pools one chain or more in the order in which MPI ranks merge them, and so to the same bits.
BinningSummary merge_as_ranks(std::vector<BinningSummary> chains);

/// An exponent whose power of two and its inverse are both normal numbers.
int usable_exponent(int exponent);

}  // namespace steadyrun::detail
