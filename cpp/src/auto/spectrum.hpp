// The measured spectrum of the block means, in bands of half an octave.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "auto/scores.hpp"

namespace steadyrun::detail {

/// Band 0 is frequency zero, and the others reach from the lowest cosine of a run to its highest.
constexpr std::size_t band_count = 22;

/// The top of a band, as a share of the highest frequency, which is half a cycle a block.
double band_top(std::size_t band);

/// Each band's sum of powers, and how many independent ones it holds. At low frequency a power
/// averages the long-run variance, n Var(mean).
using Spectrum = std::array<Squares, band_count>;

/// Adds one run of `samples` samples, given the sum of their deviations in each block. The last
/// block may be shorter than `block_length`.
void add_run(Spectrum& spectrum, const std::vector<double>& deviations, std::size_t samples,
             std::size_t block_length);

}  // namespace steadyrun::detail
