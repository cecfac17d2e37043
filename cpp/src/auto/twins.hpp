// Runs with one seed would pass for independent ones that agree very well.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "auto/kept.hpp"

namespace steadyrun::detail {

/// Two runs that are the same.
struct Twins {
  std::size_t earlier = 0;
  std::size_t later = 0;
};

std::optional<Twins> find_twins(const std::vector<NormalisedBlocks>& runs,
                                const std::vector<KeptPart>& parts);

}  // namespace steadyrun::detail
