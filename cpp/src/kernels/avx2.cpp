#include "kernels/kernels.hpp"

#if defined(__AVX2__) && defined(__GNUC__)
#include <immintrin.h>

#include "kernels/binning_loops.hpp"
#include "kernels/loops.hpp"

namespace steadyrun::detail {
namespace {

struct Avx2 {
  using Vector = double __attribute__((vector_size(32)));
  static constexpr Index width = 4;
  static STEADYRUN_INLINE Vector load(const double* p) { return _mm256_loadu_pd(p); }
  static STEADYRUN_INLINE Vector load(const float* p) { return _mm256_cvtps_pd(_mm_loadu_ps(p)); }

  /// Two samples from each of two lanes.
  static STEADYRUN_INLINE Vector load_twos(const double* p, Index step) {
    return _mm256_loadu2_m128d(p + step, p);
  }
  static STEADYRUN_INLINE Vector load_twos(const float* p, Index step) {
    const __m128 low = _mm_castsi128_ps(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(p)));
    return _mm256_cvtps_pd(_mm_loadh_pi(low, reinterpret_cast<const __m64*>(p + step)));
  }

  template <class T>
  static STEADYRUN_INLINE void pairs(const T* p, Index across, Vector& first, Vector& second) {
    const Vector even = load_twos(p, 2 * across);
    const Vector odd = load_twos(p + across, 2 * across);
    first = _mm256_unpacklo_pd(even, odd);
    second = _mm256_unpackhi_pd(even, odd);
  }
};

}  // namespace

const Kernels* avx2_kernels() { return kernels_of<Avx2>("avx2", binning_kernels_of<Avx2>()); }

}  // namespace steadyrun::detail
#else
const steadyrun::detail::Kernels* steadyrun::detail::avx2_kernels() { return nullptr; }
#endif
