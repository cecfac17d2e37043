// What the cut leaves of the runs, as the later steps see it. Values are normalised.
#pragma once

#include <cstddef>
#include <vector>

#include "auto/scores.hpp"
#include "summary/normalised.hpp"

namespace steadyrun::detail {

/// One run after the cut.
struct KeptPart {
  std::size_t run = 0;    ///< Its position among the runs.
  std::size_t first = 0;  ///< Its first block.
  std::size_t count = 0;  ///< Of samples.
  double mean = 0;
  double squares = 0;  ///< About the mean.
  /// The sum of deviations from the mean in each `Kept::block_length` samples, and in the rest.
  std::vector<double> deviations;
};

/// All runs after the cut.
struct Kept {
  std::vector<KeptPart> parts;   ///< Of the runs that outlast the cut.
  std::size_t count = 0;         ///< Of samples, in all parts.
  std::size_t longest = 0;       ///< The same, in the longest part.
  std::size_t block_length = 1;  ///< That of the longest run.
  double mean = 0;
  double variance = 0;           ///< Exactly 0 if the samples are all equal.
  Squares between;               ///< The scatter of the parts' means, each weighted by its count.
  std::size_t farthest_run = 0;  ///< The run that adds most to that scatter.
};

/// Drops `cut` samples, which are whole blocks, from each run. At least one run is longer.
Kept keep_after(const std::vector<NormalisedBlocks>& runs, std::size_t cut);

}  // namespace steadyrun::detail
