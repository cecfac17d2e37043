// The curves that a spectrum may follow, tabulated by band. Each is 1 at frequency zero.
#pragma once

#include <array>
#include <vector>

#include "auto/spectrum.hpp"
#include "kernels/kernels.hpp"

namespace steadyrun::detail {

/// Those that bend at the highest frequency come first.
struct Curves {
  std::array<CurveValues, band_count> inverse;    ///< Of the mean in a band; padded with 1.
  std::array<CurveValues, band_count> logarithm;  ///< Of the same.
  CurveValues log_prior;
  /// (The half cycles over the whole run below which such a corner is not expected / corner)^4.
  CurveValues rarity;
  /// The frequency at which each bends, in half cycles a block. Infinite for a mere tilt.
  std::vector<double> corner;
};

const Curves& curves();

}  // namespace steadyrun::detail
