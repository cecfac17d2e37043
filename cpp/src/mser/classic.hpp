// The classic rule (exponent 2, about the kept mean) in one pass at memory speed.
//
// The pass keeps the moments of each chunk of batches. No cut inside a chunk has fewer squares than
// the chunk's end has, or more batches than its start, which bounds the statistic from below; only
// chunks whose bound can win are read again.
#pragma once

#include <cstddef>
#include <vector>

#include "kernels/moments.hpp"
#include "mser/batches.hpp"

namespace steadyrun::detail {

/// Cuts count batches, and values are in the unit of `Batches::values`.
class ClassicMSER {
 public:
  ClassicMSER(const Batches& batches, int threads);

  /// False if a sample is not finite or a square overflowed. Nothing else may then be asked.
  [[nodiscard]] bool finite() const;

  /// The earliest minimum among cuts 0 .. candidates - 1.
  [[nodiscard]] std::size_t minimum(std::size_t candidates) const;
  /// The first of those cuts that the next one does not improve on, else the last.
  [[nodiscard]] std::size_t first_local_minimum(std::size_t candidates) const;

  [[nodiscard]] std::vector<double> curve(std::size_t candidates) const;
  [[nodiscard]] double statistic(std::size_t cut) const;
  [[nodiscard]] double kept_mean(std::size_t cut) const;

 private:
  [[nodiscard]] std::size_t start(std::size_t chunk) const;
  [[nodiscard]] double kept(std::size_t chunk) const;
  /// The statistic at each cut of one chunk.
  void scan(std::size_t chunk, std::vector<double>& out) const;

  const Batches& batches_;
  std::size_t chunk_size_ = 32;
  std::vector<Moments<double>>
      suffix_;  ///< Of all batches from each chunk on, and one more for the end.
};

}  // namespace steadyrun::detail
