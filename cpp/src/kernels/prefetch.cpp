#include "kernels/prefetch.hpp"

#include <algorithm>
#include <cstdlib>

#include "kernels/loops.hpp"

namespace steadyrun::detail {

void prefetch_ahead(SeriesView x) {
  const bool narrow = x.floats() != nullptr;
  const void* base = narrow ? static_cast<const void*>(x.floats()) : x.doubles();
  const Index step = x.stride() * (narrow ? Index{sizeof(float)} : Index{sizeof(double)});
  const Index bytes = std::max<Index>(std::abs(step), 1);
  const auto count = static_cast<Index>(x.size());
  const Index ahead = std::max(count, prefetch_distance / bytes);
  const Index samples_in_line = std::max<Index>(cache_line / bytes, 1);
  for (Index t = 0; t < count; t += samples_in_line) {
    prefetch(base, (ahead + t) * step);
  }
}

}  // namespace steadyrun::detail
