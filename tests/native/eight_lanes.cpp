// The loops at the width of AVX-512 but without its instructions, so that any processor runs them.
#include "kernels/kernels.hpp"

#ifdef __GNUC__
#include "kernels/loops.hpp"

namespace steadyrun::detail {
namespace {

struct EightLanes {
  using Vector = double __attribute__((vector_size(64)));
  static constexpr Index width = 8;
  template <class T>
  static Vector load(const T* p, Index step = 1) {
    Vector value{};
    for (Index i = 0; i < width; ++i) {
      value[i] = p[i * step];
    }
    return value;
  }
  template <class T>
  static void pairs(const T* p, Index across, Vector& first, Vector& second) {
    first = load(p, across);
    second = load(p + 1, across);
  }
};

}  // namespace
}  // namespace steadyrun::detail

const steadyrun::detail::Kernels* eight_lane_kernels() {
  using namespace steadyrun::detail;
  using Four = double __attribute__((vector_size(32)));
  return kernels_of<EightLanes, Four>("eight lanes", baseline_kernels()->binning);
}
#else
const steadyrun::detail::Kernels* eight_lane_kernels() { return nullptr; }
#endif
