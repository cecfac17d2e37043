// Replications that are not independent, and would pass for ones that agree very well.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "auto/kept.hpp"
#include "summary/run.hpp"

namespace steadyrun::detail {

/// Two runs that are the same.
struct Twins {
  std::size_t earlier = 0;
  std::size_t later = 0;
};

std::optional<Twins> find_twins(const std::vector<NormalisedBlocks>& runs,
                                const std::vector<KeptPart>& parts);

/// A run that is the start of a longer one, as an earlier checkpoint of the same job is.
std::optional<Twins> find_continuation(const std::vector<const Run*>& runs);

/// A score for the correlation between the means of neighbouring runs. It is high for a table that
/// is read sideways, whose "runs" are successive moments. 0 for a few runs.
double neighbour_score(const Kept& kept);

}  // namespace steadyrun::detail
