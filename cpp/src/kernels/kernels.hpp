// The hot loops, compiled once for each instruction set. Every version does the same arithmetic in
// the same order, so results do not depend on the processor.
#pragma once

#include <cstddef>

namespace steadyrun::detail {

/// Summarises some samples: their mean is anchor + offset * 2^exponent and their centred sum of
/// squares is squares * 4^exponent. The anchor is the first sample, so a large mean costs no
/// digits. The exponent is 0 unless the squares would overflow or underflow.
struct Block {
  double anchor;
  double offset;
  double squares;
  int exponent;
};

/// Equal-length slices of samples: sample t of slice s is data[s * across + t * along].
template <class T>
struct Slices {
  const T* data;
  std::size_t count;
  std::size_t length;
  std::ptrdiff_t across;
  std::ptrdiff_t along;
};

/// A leaf is what a kernel summarises in one go.
constexpr std::size_t longest_leaf = 256;

struct PowerSums {
  double sum;
  double squares;
};

template <class T>
struct KernelsFor {
  /// One Block a slice, `step` apart, by pairwise merges at exponent 0. The length is a power of
  /// two, up to `longest_leaf`.
  void (*blocks)(const Slices<T>&, Block* out, std::ptrdiff_t step);
  /// Each slice's sum of x - pivot. The slices follow one another.
  void (*batch_sums)(const Slices<T>&, double pivot, double* out);
  /// Sums of u and u^2, where u is such a sum less `centre`.
  PowerSums (*batch_moments)(const Slices<T>&, double pivot, double centre);
  /// The first slice as neighbouring doubles.
  void (*copy)(const Slices<T>&, double* out);
};

/// A chunk is `chunk_lanes` slices of 2^`lane_levels` samples, one after another.
constexpr std::size_t chunk_lanes = 4;
constexpr std::size_t lane_levels = 8;
constexpr std::size_t chunk_length = chunk_lanes << lane_levels;

struct LaneSums {
  /// By level j: the squared differences between the sums of paired bins of 2^j samples.
  double gaps[lane_levels][chunk_lanes];
  double totals[chunk_lanes];
};

/// Two neighbouring columns of a row-major table, such as the parts of a complex series.
struct TwoColumns {
  const double* first;
  std::ptrdiff_t stride;
};

constexpr std::size_t lags_at_once = 32;

/// The loops of the binning scan.
struct BinningKernels {
  /// Adds a chunk of x - anchor to `gaps`, and sets `totals`.
  void (*add_chunk)(const double* x, double anchor, LaneSums& sums);
  /// The same for both columns, into `sums[0]` and `sums[1]`. It prefetches as many values as it
  /// reads, from `ahead` values past `x.first`.
  void (*add_two_chunks)(TwoColumns x, const double* anchors, std::ptrdiff_t ahead, LaneSums* sums);
  /// Sets out[k] to the sum of early[t] * late[t + k] over t < count, for k < `lags_at_once`.
  void (*lag_products)(const double* early, const double* late, std::size_t count, double* out);
};

constexpr std::size_t curve_lanes = 16;
constexpr std::size_t most_curves = 256;

/// One number for each curve.
struct alignas(64) CurveValues {
  double of[most_curves];
};

/// Spectral curves against the bands so far: see auto/long_run.cpp.
struct alignas(64) CurveFits {
  double flattened[most_curves];   ///< The sum of the powers, each over the curve.
  double log_weight[most_curves];  ///< The log prior, less half the sum of the curve's logs.
  std::size_t count;               ///< A multiple of `curve_lanes`.
};

/// Sums over the curves of 1, log V and its square, each times a weight over exp(log_scale).
struct CurveSums {
  double log_scale;
  double total;
  double sum;
  double squares;
};

/// The loops of the default method.
struct EstimatorKernels {
  /// Sets x[j] to the mean of itself and x[j + shift], for j < count.
  void (*widen)(double* x, std::size_t count, std::size_t shift);
  /// The transform of auto/cosines.hpp, in place. `spare` has room for `size` values.
  void (*cosines)(double* x, std::size_t size, const double* secants, double* spare);
  /// Replaces at most `most_curves` positive normal values by their logs, to 1e-10.
  void (*logs)(double* x, std::size_t count);
  /// Adds a band that holds `powers` powers with this sum.
  void (*add_band)(CurveFits& fits, const CurveValues& inverse, const CurveValues& logarithm,
                   double sum, double powers);
  /// By Whittle's likelihood. The sums are 0 if no log weight reaches `ignored_below`.
  CurveSums (*weigh)(const CurveFits& fits, double powers, double ignored_below);
};

struct Extremes {
  double least;
  double greatest;
  double sum;  ///< Not finite if any value is not.
};

/// Of the features w, w d and w d^2, where d is x - anchor.
struct SquareSums {
  double sums[2];      ///< Of the last two.
  double products[6];  ///< The lower triangle of their dot products. Without weights, w's are 0.
};

/// The loops of derived quantities, over `count` > 0 neighbouring values.
struct JointKernels {
  Extremes (*extremes)(const double* x, std::size_t count);
  /// Sets `out` to x - anchor, times the factors unless those are null, and returns its sum.
  double (*deviations)(const double* x, double anchor, const double* factors, std::size_t count,
                       double* out);
  double (*dot)(const double* a, const double* b, std::size_t count);
  /// What `deviations` and `dot` give for one term and its square, in one pass. `w` may be null.
  SquareSums (*square_sums)(const double* x, double anchor, const double* w, std::size_t count);
};

struct Kernels {
  const char* name;
  KernelsFor<double> doubles;
  KernelsFor<float> floats;
  BinningKernels binning;
  EstimatorKernels estimator;
  JointKernels joint;
};

/// The best set for this processor, or the one that STEADYRUN_SIMD names if it can run.
const Kernels& kernels();

// Null where the compiler did not target that instruction set.
const Kernels* baseline_kernels();
const Kernels* avx2_kernels();
const Kernels* avx512_kernels();

}  // namespace steadyrun::detail
