// Loads and stores for a double or a vector of them. The rule on linkage in loops.hpp holds here.
#pragma once

#include <cstring>

#include "kernels/moments.hpp"

namespace steadyrun::detail {
namespace {

template <class Vector>
STEADYRUN_INLINE Vector vector_at(const double* p) {
  Vector value;
  std::memcpy(&value, p, sizeof value);
  return value;
}

template <class Vector>
STEADYRUN_INLINE void store(double* p, const Vector& value) {
  std::memcpy(p, &value, sizeof value);
}

}  // namespace
}  // namespace steadyrun::detail
