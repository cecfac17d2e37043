#include "kernels/binning_loops.hpp"
#include "kernels/loops.hpp"

namespace steadyrun::detail {
namespace {

#ifdef __GNUC__
/// Compiles to SSE2 on x86-64 and to NEON on ARM.
struct Baseline {
  using Vector = double __attribute__((vector_size(16)));
  static constexpr Index width = 2;
  template <class T>
  static STEADYRUN_INLINE Vector load(const T* p) {
    return Vector{p[0], p[1]};
  }
  static STEADYRUN_INLINE Vector load_twos(const double* p, Index /*step*/) {
    Vector both;
    std::memcpy(&both, p, sizeof both);
    return both;
  }
  template <class T>
  static STEADYRUN_INLINE void pairs(const T* p, Index across, Vector& first, Vector& second) {
    first = Vector{p[0], p[across]};
    second = Vector{p[1], p[across + 1]};
  }
};
using TwoLanes = Baseline;
#else
using Baseline = Scalar;

struct Pair {
  double lanes[2];
  double operator[](std::size_t i) const { return lanes[i]; }
  Pair operator+(Pair other) const { return {lanes[0] + other[0], lanes[1] + other[1]}; }
  Pair operator-(Pair other) const { return {lanes[0] - other[0], lanes[1] - other[1]}; }
  Pair operator*(Pair other) const { return {lanes[0] * other[0], lanes[1] * other[1]}; }
  Pair operator*(double factor) const { return {lanes[0] * factor, lanes[1] * factor}; }
  void operator+=(Pair other) { *this = *this + other; }
};

/// The binning loops need two lanes, with or without vector types.
struct TwoLanes {
  using Vector = Pair;
  static Pair load_twos(const double* p, Index /*step*/) { return {p[0], p[1]}; }
  static void pairs(const double* p, Index across, Pair& first, Pair& second) {
    first = {p[0], p[across]};
    second = {p[1], p[across + 1]};
  }
};
#endif

}  // namespace

const Kernels* baseline_kernels() {
  return kernels_of<Baseline>("baseline", binning_kernels_of<TwoLanes>());
}

}  // namespace steadyrun::detail
