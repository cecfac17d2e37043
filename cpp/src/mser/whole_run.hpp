#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "serial/bytes.hpp"
#include "steadyrun/mser.hpp"
#include "summary/block_series.hpp"
#include "summary/normalised.hpp"

namespace steadyrun::detail {

/// MSER over a whole run in bounded memory: the batch means go into a `BlockSeries`, and one
/// backward pass gives the exact statistic at each of its block boundaries.
class WholeRunMSER {
 public:
  explicit WholeRunMSER(std::size_t batch_size);

  void extend(SeriesView x);

  [[nodiscard]] MSERResult result() const;
  /// Whether `result()` has converged with a statistic of at most `threshold`. Exits early, in
  /// constant time, when bounds from the last pass leave no doubt.
  [[nodiscard]] bool passes(double threshold);

  void save(ByteWriter& out) const;
  /// The state after `samples` samples. Throws `std::invalid_argument` for an impossible one.
  void load(ByteReader& in, std::size_t samples);

 private:
  /// Of normalised batch means.
  struct Sums {
    double sum = 0;
    double squares = 0;
    bool all_zero = true;
  };

  /// One backward pass. Cuts are counted in blocks.
  struct Scan {
    Units units;
    double factor = 1;  ///< From the data's unit to normalised values.
    std::size_t batches = 0;
    std::size_t block_length = 1;
    std::vector<double> means;    ///< Of everything from each cut on.
    std::vector<double> squares;  ///< Centred, likewise.
    std::size_t best = 0;
    double least_before_last = 0;  ///< The smallest statistic, leaving out the last candidate.

    explicit Scan(const BlockSeries& series);
    [[nodiscard]] bool converged() const;
    /// The smallest statistic, in the data's unit.
    [[nodiscard]] double value() const;
    /// The last cut in the first half of a run of this many batches.
    [[nodiscard]] std::size_t last_candidate(std::size_t count) const;
    /// The statistic at a cut once `added` more batch means with these sums have come.
    [[nodiscard]] double statistic(std::size_t cut, std::size_t added, const Sums& sums) const;
  };

  void take_one(double value);
  /// Takes whole batches, and returns how many samples it took: fewer if one is not finite.
  std::size_t take_batches(SeriesView x);
  void sum_waiting();
  void flush();
  [[nodiscard]] BlockSeries all_means() const;
  [[nodiscard]] std::optional<bool> verdict_from_bounds(double threshold);

  std::size_t batch_size_;
  double scale_;  ///< A power of two that keeps the sum of a batch from overflowing.
  std::size_t samples_ = 0;
  std::optional<InvalidSample> invalid_;
  // The unfinished batch: its length, then its first sample and the sum of differences, scaled.
  std::size_t filled_ = 0;
  double anchor_ = 0;
  double sum_ = 0;
  BlockSeries series_;
  std::vector<double> buffer_;
  std::size_t waiting_ = 0;  ///< Batch means in the buffer, which are not yet in the series.

  // The members below only save time, and are not in a checkpoint.
  std::optional<Scan> scan_;
  Sums since_scan_;
  std::size_t summed_ = 0;  ///< Waiting batch means that are in those sums.
};

}  // namespace steadyrun::detail
