#pragma once

#include <cstddef>
#include <vector>

#include "kernels/kernels.hpp"
#include "steadyrun/series.hpp"
#include "summary/normalised.hpp"

namespace steadyrun::detail {

/// A series seen as whole batches. A batch's value is its sum of x - pivot, where the pivot is the
/// last sample used: every cut keeps it, so an offset cancels and a constant ending is exactly 0.
class Batches {
 public:
  /// Needs at least one whole batch. Reads the samples in place.
  Batches(SeriesView x, std::size_t batch_size);
  Batches(const Batches&) = delete;
  Batches& operator=(const Batches&) = delete;
  Batches(Batches&&) = delete;
  Batches& operator=(Batches&&) = delete;
  ~Batches() = default;

  /// True if the late samples differ by so little that squares may underflow.
  [[nodiscard]] bool looks_tiny() const;
  /// Switches to a copy, scaled by a power of two so that squared sums fit in a double. The samples
  /// must be finite.
  void rescale();

  [[nodiscard]] std::size_t count() const noexcept { return count_; }
  [[nodiscard]] std::size_t batch_size() const noexcept { return batch_size_; }

  void values(std::size_t first, std::size_t count, double* out) const;
  [[nodiscard]] std::vector<double> values() const;
  /// Sums of u and u^2 over some batches, where u = value - centre.
  [[nodiscard]] PowerSums moments(std::size_t first, std::size_t count, double centre) const;

  /// Turns a batch value divided by the batch size into the data's unit.
  [[nodiscard]] const Units& units() const noexcept { return units_; }

 private:
  SeriesView samples_;
  std::size_t batch_size_;
  std::size_t count_;
  double pivot_;
  Units units_;
  std::vector<double> rescaled_;
};

}  // namespace steadyrun::detail
