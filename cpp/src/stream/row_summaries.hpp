#pragma once

#include <cstddef>
#include <vector>

#include "steadyrun/series.hpp"
#include "summary/block_series.hpp"
#include "summary/run.hpp"

namespace steadyrun::detail {

/// One `BlockSeries` for each column of a growing table. Single rows wait in a buffer until there
/// are enough for the vector kernels.
class RowSummaries {
 public:
  /// The first `warmup` rows are counted and not kept.
  RowSummaries(std::size_t width, std::size_t warmup, int threads);

  [[nodiscard]] std::size_t rows() const noexcept { return flushed_ + waiting_; }
  /// Whether a row that has been flushed holds a value that is not finite.
  [[nodiscard]] bool invalid() const noexcept { return invalid_; }

  /// How many rows `push` takes before `flush` must be called: at least one after a flush.
  [[nodiscard]] std::size_t make_room();
  /// Where the values of one more row go.
  [[nodiscard]] double* push() noexcept { return buffer_.data() + waiting_++ * width_; }
  void flush();

  /// Takes `count` rows of the columns, from row `first` on.
  void extend(const std::vector<SeriesView>& columns, std::size_t first, std::size_t count);

  /// A copy of one column's summary, the waiting rows included.
  [[nodiscard]] Run run(std::size_t column) const;

  /// Replaces the state. Throws `std::invalid_argument` if a summary is not of `rows` rows.
  void restore(std::size_t rows, std::vector<BlockSeries> series);

 private:
  [[nodiscard]] SeriesView waiting(std::size_t column) const;
  /// Drops what is still warm-up from samples that follow the flushed rows.
  [[nodiscard]] SeriesView kept(SeriesView next) const;
  void absorb(const std::vector<SeriesView>& columns, std::size_t first, std::size_t count);

  std::size_t width_;
  std::size_t warmup_;
  int threads_;
  std::vector<BlockSeries> series_;
  std::size_t flushed_ = 0;
  std::vector<double> buffer_;  ///< Row-major. Allocated at first use.
  std::size_t waiting_ = 0;
  bool invalid_ = false;
};

}  // namespace steadyrun::detail
