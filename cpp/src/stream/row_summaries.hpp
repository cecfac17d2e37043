#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "steadyrun/series.hpp"
#include "stream/followed_quantity.hpp"
#include "summary/block_series.hpp"
#include "summary/run.hpp"

namespace steadyrun::detail {

/// One `BlockSeries` for each column of a growing table, and the quantities that are derived from
/// them. Single rows wait in a buffer until there are enough for the vector kernels.
class RowSummaries {
 public:
  /// The first `warmup` rows are counted and not kept.
  RowSummaries(std::size_t width, std::size_t warmup, int threads);

  /// Before the first row.
  void follow(FollowedQuantity quantity) { quantities_.push_back(std::move(quantity)); }
  [[nodiscard]] const std::vector<FollowedQuantity>& quantities() const { return quantities_; }
  /// Whether any quantity cannot use this row, whose values are finite.
  [[nodiscard]] bool refuses(SeriesView row);

  [[nodiscard]] std::size_t width() const noexcept { return width_; }
  [[nodiscard]] std::size_t rows() const noexcept { return flushed_ + waiting_; }
  /// Whether a row that has been flushed holds a value that cannot be used.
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

  /// The same for one of `quantities()`. It lasts until the next row is taken.
  [[nodiscard]] QuantityRun quantity_run(std::size_t quantity) const;

  /// Replaces the state, and reads that of the quantities.
  /// Throws `std::invalid_argument` if a summary is not of `rows` rows.
  void restore(std::size_t rows, std::vector<BlockSeries> series, ByteReader& in);

 private:
  [[nodiscard]] SeriesView waiting(std::size_t column) const;
  /// Drops what is still warm-up from samples that follow the flushed rows.
  [[nodiscard]] SeriesView kept(SeriesView next) const;
  void absorb(const std::vector<SeriesView>& columns, std::size_t first, std::size_t count);
  void look_for_invalid();

  std::size_t width_;
  std::size_t warmup_;
  int threads_;
  std::vector<BlockSeries> series_;
  std::vector<FollowedQuantity> quantities_;
  std::size_t flushed_ = 0;
  std::vector<double> buffer_;  ///< Row-major. Allocated at first use.
  std::size_t waiting_ = 0;
  bool invalid_ = false;
};

}  // namespace steadyrun::detail
