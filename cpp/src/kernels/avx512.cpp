#include "kernels/kernels.hpp"

#if defined(__AVX512F__) && defined(__GNUC__)
#include <immintrin.h>

#include "kernels/loops.hpp"

namespace steadyrun::detail {
namespace {

struct Avx512 {
  using Vector = double __attribute__((vector_size(64)));
  static constexpr Index width = 8;
  // Masked forms with every bit set: the plain ones trip a false warning in GCC 12's headers.
  static constexpr __mmask8 all = 0xFF;
  static STEADYRUN_INLINE Vector load(const double* p) { return _mm512_loadu_pd(p); }
  static STEADYRUN_INLINE Vector load(const float* p) {
    return _mm512_maskz_cvtps_pd(all, _mm256_loadu_ps(p));
  }

  /// Two samples from each of four lanes.
  static STEADYRUN_INLINE Vector four_lanes(const double* p, Index step) {
    const __m256d low = _mm256_loadu2_m128d(p + step, p);
    const __m256d high = _mm256_loadu2_m128d(p + 3 * step, p + 2 * step);
    return _mm512_maskz_insertf64x4(all, _mm512_castpd256_pd512(low), high, 1);
  }
  static STEADYRUN_INLINE __m256 spread_pair(const float* p) {
    double pair = 0;
    __builtin_memcpy(&pair, p, sizeof pair);
    return _mm256_castpd_ps(_mm256_set1_pd(pair));
  }
  static STEADYRUN_INLINE Vector four_lanes(const float* p, Index step) {
    const __m256 low = _mm256_blend_ps(spread_pair(p), spread_pair(p + step), 0x0C);
    const __m256 high = _mm256_blend_ps(spread_pair(p + 2 * step), spread_pair(p + 3 * step), 0xC0);
    return _mm512_maskz_cvtps_pd(all, _mm256_blend_ps(low, high, 0xF0));
  }

  template <class T>
  static STEADYRUN_INLINE void pairs(const T* p, Index across, Vector& first, Vector& second) {
    const Vector even = four_lanes(p, 2 * across);
    const Vector odd = four_lanes(p + across, 2 * across);
    first = _mm512_maskz_unpacklo_pd(all, even, odd);
    second = _mm512_maskz_unpackhi_pd(all, even, odd);
  }
};

}  // namespace

// A chunk of the binning scan has only four lanes, as has an early pass of the cosine transform.
const Kernels* avx512_kernels() {
  using Four = double __attribute__((vector_size(32)));
  return kernels_of<Avx512, Four>("avx512", avx2_kernels()->binning);
}

}  // namespace steadyrun::detail
#else
const steadyrun::detail::Kernels* steadyrun::detail::avx512_kernels() { return nullptr; }
#endif
