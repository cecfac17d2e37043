// For loops outside the kernels that read strided samples.
#pragma once

#include "steadyrun/series.hpp"

namespace steadyrun::detail {

/// Asks for the cache lines of as many samples as `x` has, a little way past it.
void prefetch_ahead(SeriesView x);

}  // namespace steadyrun::detail
