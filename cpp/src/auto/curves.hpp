// The curves that a spectrum may follow, tabulated by band. Each is 1 at frequency zero.
#pragma once

#include <array>
#include <vector>

#include "auto/spectrum.hpp"

namespace steadyrun::detail {

/// One entry a curve in each vector. Those that bend at the highest frequency come first.
struct Curves {
  std::array<std::vector<double>, band_count> inverse;    ///< Of the mean in a band; padded.
  std::array<std::vector<double>, band_count> logarithm;  ///< Likewise.
  std::vector<double> log_prior;
  /// The frequency at which it bends, in half cycles a block. Infinite for a mere tilt.
  std::vector<double> corner;
  /// The half cycles over the whole run below which such a corner is not expected.
  std::vector<double> lowest_corner;
};

const Curves& curves();

}  // namespace steadyrun::detail
