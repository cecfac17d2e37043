// Every entry of every kernel table gives the baseline's bits.
#include <cstring>
#include <map>
#include <string>

#include "check.hpp"
#include "kernels/kernels.hpp"

using namespace steadyrun::detail;

const Kernels* eight_lane_kernels();

namespace {

using Values = std::vector<double>;
/// By the table's entry, all that it gave.
using Outputs = std::map<std::string, Values>;

void append(Values& out, const Values& more) { out.insert(out.end(), more.begin(), more.end()); }

/// Sizes differ widely, so that a sum in another order rounds differently, for floats too.
template <class T = double>
std::vector<T> samples(std::size_t count, std::uint64_t seed) {
  std::vector<T> x;
  for (const double value : noise(count, seed)) {
    x.push_back(static_cast<T>(std::ldexp(value, -static_cast<int>(x.size() * 7 % 41))));
  }
  return x;
}

template <class T>
void run_summaries(const KernelsFor<T>& kernel, const std::string& type, Outputs& out) {
  const std::vector<T> x = samples<T>(1U << 16U, 1);
  const T* const middle = x.data() + x.size() / 2 + 1;
  for (const std::ptrdiff_t count : {1, 2, 3, 4, 7, 8, 9, 16, 21}) {
    const auto slices = [&](std::ptrdiff_t length, std::ptrdiff_t across, std::ptrdiff_t along) {
      return Slices<T>{middle, static_cast<std::size_t>(count), static_cast<std::size_t>(length),
                       across, along};
    };
    for (std::ptrdiff_t n = 1; n <= std::ptrdiff_t{longest_leaf}; n *= 2) {
      // A series, columns without and with gaps, a strided series and a reversed one.
      for (const Slices<T>& in : {slices(n, n, 1), slices(n, 1, count), slices(n, 1, count + 3),
                                  slices(n, 3 * n, 3), slices(n, -n, -1)}) {
        std::vector<Block> blocks(2 * in.count);
        kernel.blocks(in, blocks.data(), 2);
        for (const Block& b : blocks) {
          append(out[type + " blocks"], {b.anchor, b.offset, b.squares, 1.0 * b.exponent});
        }
      }
    }
    for (const std::ptrdiff_t n : {1, 2, 3, 5, 8, 37}) {
      for (const std::ptrdiff_t stride : {1, 3, -1}) {
        const Slices<T> in = slices(n, n * stride, stride);
        Values sums(in.count);
        kernel.batch_sums(in, 0.1, sums.data());
        append(out[type + " batch_sums"], sums);
        const PowerSums powers = kernel.batch_moments(in, 0.1, -0.3);
        append(out[type + " batch_moments"], {powers.sum, powers.squares});
        Values copied(in.length);
        kernel.copy(in, copied.data());
        append(out[type + " copy"], copied);
      }
    }
  }
}

void run_binning(const BinningKernels& kernel, Outputs& out) {
  const Values x = samples(5 * chunk_length, 2);
  const double anchors[] = {0.1, -0.2};
  LaneSums sums[3] = {};
  for (const std::ptrdiff_t stride : {2, 5}) {
    kernel.add_chunk(x.data() + stride, anchors[0], sums[0]);
    kernel.add_two_chunks({x.data() + 1, stride}, anchors, 64, sums + 1);
  }
  for (std::size_t i = 0; i < 3; ++i) {
    Values flat(sizeof(LaneSums) / sizeof(double));
    std::memcpy(flat.data(), &sums[i], sizeof(LaneSums));
    append(out[i == 0 ? "add_chunk" : "add_two_chunks"], flat);
  }
  for (const std::size_t count : {1, 7, 1000}) {
    Values products(lags_at_once);
    kernel.lag_products(x.data(), x.data() + 3, count, products.data());
    append(out["lag_products"], products);
  }
}

void run_curves(const EstimatorKernels& kernel, std::size_t count, Outputs& out) {
  CurveValues inverse{};
  const Values x = noise(count, count);
  for (std::size_t i = 0; i < count; ++i) {
    inverse.of[i] = std::exp(8 * x[i]);
  }
  CurveValues logarithm = inverse;
  kernel.logs(logarithm.of, count - 3);
  append(out["logs"], {logarithm.of, logarithm.of + count});
  CurveFits fits{{}, {}, count};
  for (const double powers : {1.0, 7.0, 300.0}) {
    kernel.add_band(fits, inverse, logarithm, 1.1 * powers, powers);
    append(out["add_band"], {fits.flattened, fits.flattened + count});
    append(out["add_band"], {fits.log_weight, fits.log_weight + count});
    for (const double ignored_below : {-1e300, 1e300}) {
      const CurveSums sums = kernel.weigh(fits, powers, ignored_below);
      append(out["weigh"], {sums.log_scale, sums.total, sums.sum, sums.squares});
    }
  }
}

void run_estimator(const EstimatorKernels& kernel, Outputs& out) {
  for (const std::size_t count : {1, 7, 8, 9, 100}) {
    for (const std::size_t shift : {1, 2, 4, 8, 32}) {
      Values x = samples(count + shift, 3);
      kernel.widen(x.data(), count, shift);
      append(out["widen"], x);
    }
  }
  for (std::size_t size = 2; size <= 1024; size *= 2) {
    Values x = samples(size, 4);
    Values spare(size);
    kernel.cosines(x.data(), size, noise(size, 5).data(), spare.data());
    append(out["cosines"], x);
  }
  for (std::size_t count = curve_lanes; count <= most_curves; count += curve_lanes) {
    run_curves(kernel, count, out);
  }
}

void run_joint(const JointKernels& kernel, Outputs& out) {
  for (std::size_t count = 1; count <= longest_leaf; ++count) {
    const Values x = samples(count, count);
    const Values factors = noise(count, 6);
    const Extremes found = kernel.extremes(x.data(), count);
    append(out["extremes"], {found.least, found.greatest, found.sum});
    out["dot"].push_back(kernel.dot(x.data(), factors.data(), count));
    for (const double* by : {factors.data(), static_cast<const double*>(nullptr)}) {
      Values gaps(count + 1);
      gaps[count] = kernel.deviations(x.data(), 0.1, by, count, gaps.data());
      append(out["deviations"], gaps);
      const SquareSums fused = kernel.square_sums(x.data(), 0.1, by, count);
      append(out["square_sums"], Values(std::begin(fused.sums), std::end(fused.sums)));
      append(out["square_sums"], Values(std::begin(fused.products), std::end(fused.products)));
      CHECK(fused.sums[0] == gaps[count]);
      CHECK(fused.products[2] == kernel.dot(gaps.data(), gaps.data(), count));
    }
  }
}

Outputs outputs_of(const Kernels& set) {
  Outputs out;
  run_summaries(set.doubles, "double", out);
  run_summaries(set.floats, "float", out);
  run_binning(set.binning, out);
  run_estimator(set.estimator, out);
  run_joint(set.joint, out);
  return out;
}

void matches_the_baseline(const Kernels& set) {
  const Outputs expected = outputs_of(*baseline_kernels());
  // A table is its name and its entries, so this fails until a new entry is run here.
  CHECK(expected.size() == sizeof(Kernels) / sizeof(void*) - 1);
  CHECK(set.doubles.blocks != baseline_kernels()->doubles.blocks);
  for (const auto& [entry, found] : outputs_of(set)) {
    const bool same =
        std::memcmp(found.data(), expected.at(entry).data(), found.size() * sizeof(double)) == 0;
    check(same, (entry + " of " + set.name).c_str(), __FILE__, __LINE__);
  }
  std::printf("compared %s with the baseline\n", set.name);
}

/// Asks the processor and not the build, which might have lost a set.
std::vector<const Kernels*> wider_sets() {
  std::vector<const Kernels*> sets;
#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32)
  if (__builtin_cpu_supports("avx2")) {
    sets.push_back(avx2_kernels());
  }
  if (__builtin_cpu_supports("avx512f")) {
    sets.push_back(avx512_kernels());
  }
#endif
  return sets;
}

}  // namespace

int main(int argc, char** argv) {
  const bool emulated = argc > 1 && argv[1] == std::string("eight_lanes");
  const std::vector<const Kernels*> sets =
      emulated ? std::vector{eight_lane_kernels()} : wider_sets();
  if (sets.empty()) {
    return skipped("only the baseline kernels run on this processor and system");
  }
  for (const Kernels* set : sets) {
    CHECK(set != nullptr);
    if (set != nullptr) {
      matches_the_baseline(*set);
    }
  }
  CHECK(emulated || &kernels() == sets.back());
  return report();
}
