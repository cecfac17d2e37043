// Block summaries as plain numbers near 1, so that estimators need not care for unit or offset.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "summary/block_series.hpp"

namespace steadyrun::detail {

/// A normalised value v stands for origin + v * 2^exponent in the data's unit.
struct Units {
  double origin = 0;
  int exponent = 0;

  [[nodiscard]] double length(double normalised) const { return std::ldexp(normalised, exponent); }
  [[nodiscard]] double position(double normalised) const {
    const double value = origin + length(normalised);
    return std::isinf(value) ? 2 * (origin / 2 + length(normalised / 2)) : value;
  }
};

/// Normalised values are clamped to this size. Only an early spike comes near it.
constexpr double largest_normalised = 1e100;

/// One run's blocks, in some `Units`.
struct NormalisedBlocks {
  std::size_t samples = 0;
  std::size_t block_length = 1;
  std::vector<double> means;    ///< Of each whole block.
  std::vector<double> squares;  ///< Each whole block's centred sum of squares.
  std::size_t tail_length = 0;  ///< Samples after the last whole block.
  double tail_mean = 0;
  double tail_squares = 0;
};

/// Units in which the second halves of the runs span about 1. The origin is a late sample of the
/// first run, so a constant ending is exactly 0. The runs are valid and not empty.
Units units_of(const std::vector<const BlockSeries*>& runs);

NormalisedBlocks normalise(const BlockSeries& run, const Units& units);

}  // namespace steadyrun::detail
