// A step to another level in the second half of a run, where no cut can take it out.
#pragma once

#include <cstddef>

#include "auto/checks/drift.hpp"
#include "auto/error.hpp"
#include "auto/kept.hpp"

namespace steadyrun::detail {

struct Shift {
  /// For the best step, against the noise that is left without it. 0 if a line fits better, or if
  /// the run has made such excursions before.
  double score = 0;
  std::size_t run = 0;
  std::size_t at = 0;  ///< In samples, to the nearest block.
  double size = 0;     ///< Normalised.
};

/// `cut` is in samples.
Shift find_shift(const Kept& kept, std::size_t cut, const MeanError& error, const Drift& drift);

}  // namespace steadyrun::detail
