// Where the warm-up ends. docs/method.md gives the rule and its reasons.
#pragma once

#include <cstddef>
#include <vector>

#include "summary/normalised.hpp"

namespace steadyrun::detail {

struct Cut {
  std::size_t samples = 0;  ///< To drop from each run: whole blocks, at most half the longest run.
  bool unfinished = false;  ///< The warm-up was still going on at that half.
  bool glaring = false;     ///< Most of it stood far out of the noise, as no slow drift does.
};

Cut find_cut(const std::vector<NormalisedBlocks>& runs);

}  // namespace steadyrun::detail
