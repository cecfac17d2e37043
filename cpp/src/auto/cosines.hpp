// The low end of the cosine transform (DCT-II) of a kept part.
#pragma once

#include <cstddef>
#include <vector>

#include "auto/kept.hpp"

namespace steadyrun::detail {

/// One cosine coefficient. At low frequency its power averages the long-run variance, n Var(mean).
struct Cosine {
  double power;
  double frequency;  ///< In half cycles over the kept part, as an AR(1) spectrum sees it.
};

struct Cosines {
  std::size_t samples = 0;     ///< Of the kept part.
  std::vector<Cosine> lowest;  ///< In order.
};

/// Those of the part's blocks, recovered from its cells.
Cosines cosines_of(const KeptPart& part);

}  // namespace steadyrun::detail
