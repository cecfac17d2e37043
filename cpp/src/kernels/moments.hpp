// The one merge of moments. It has internal linkage, like everything that the AVX kernels compile.
#pragma once

#include <type_traits>

#ifdef __GNUC__
#define STEADYRUN_INLINE inline __attribute__((always_inline))
#else
#define STEADYRUN_INLINE __forceinline
#endif

namespace steadyrun::detail {

/// A mean and the sum of squared distances from it: numbers, vectors of them, or a complex mean.
template <class Mean, class Real = Mean>
struct Moments {
  Mean mean;
  Real squares;
};

/// Chan's update, for na values with the moments `a` and nb more whose mean lies `gap` above. The
/// gap moves the mean by gap * nb / n, and adds |gap|^2 * na * nb / n to the squares. `share` is
/// nb / n and `weight` is na * nb / n.
template <class Mean, class Real>
static STEADYRUN_INLINE Moments<Mean, Real> merge_moments(const Moments<Mean, Real>& a,
                                                          const Mean& gap, const Real& b_squares,
                                                          double share, double weight) {
  Real gap_squared;
  if constexpr (std::is_same_v<Mean, Real>) {
    gap_squared = gap * gap;
  } else {
    gap_squared = gap.real() * gap.real() + gap.imag() * gap.imag();
  }
  return {a.mean + gap * share, (a.squares + b_squares) + gap_squared * weight};
}

}  // namespace steadyrun::detail
