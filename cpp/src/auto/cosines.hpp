// The cosine transform behind the spectrum.
#pragma once

#include <vector>

namespace steadyrun::detail {

/// The DCT-II: out[j] is the sum of x[t] cos(pi j (t + 1/2) / m). The length m is a power of two,
/// at most `BlockSeries::capacity`.
std::vector<double> cosine_transform(std::vector<double> x);

}  // namespace steadyrun::detail
