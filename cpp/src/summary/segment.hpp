// A run that is summarised in parts, in any order and in any process.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "serial/bytes.hpp"
#include "summary/run.hpp"

namespace steadyrun::detail {

/// The summary of consecutive samples at a known place in a run. It holds whole subtrees of the one
/// merge tree, so segments join into the `Run` of `summarise_run` wherever they were cut.
///
/// Places count from the end of the fixed warm-up: `sample` without the omitted NaNs, `index` with.
class Segment {
 public:
  explicit Segment(Landmark start = {0, 0}) : start_(start), end_(start) {}

  void extend(SeriesView x, bool omit_nan);
  /// Extends each segment with its column, on at most `threads` threads.
  static void extend_each(const std::vector<Segment*>& segments,
                          const std::vector<SeriesView>& columns, bool omit_nan, int threads);
  /// Throws `std::invalid_argument` unless `next` starts where this ends, or one is invalid.
  void append(const Segment& next);

  /// How many samples it summarises.
  [[nodiscard]] std::size_t samples() const noexcept { return end_.sample - start_.sample; }
  /// It has met a sample that is not finite, and later ones change nothing.
  [[nodiscard]] bool is_invalid() const noexcept { return invalid_.has_value(); }

  /// The run of an input of `length` samples. Throws `std::invalid_argument` unless the segment
  /// covers all of them but the `skipped` first, or is invalid.
  [[nodiscard]] Run run(std::size_t length, std::size_t skipped) const;

  void save(ByteWriter& out) const;
  static Segment load(ByteReader& in);

 private:
  /// A power of two of samples, which starts at a multiple of its length.
  struct Piece {
    Block block;
    std::size_t length;
    Landmark start;
  };

  /// Extends `count` segments that end at one place, with neighbouring columns of a row-major
  /// table. A segment whose column is not all finite is left as it was, and marked in the result.
  static std::vector<bool> extend_finite(Segment* const* segments, std::size_t count,
                                         SeriesView first);
  void extend_with_gaps(SeriesView x, bool omit_nan);
  /// Takes the pieces that follow, up to `end`.
  void take(const std::vector<Piece>& pieces, Landmark end);
  void push(Piece piece);
  /// The first `samples` samples in blocks of `length`.
  [[nodiscard]] BlockSeries in_blocks(std::size_t length, std::size_t samples) const;

  Landmark start_;
  Landmark end_;
  std::vector<Piece> pieces_;
  std::optional<InvalidSample> invalid_;
};

}  // namespace steadyrun::detail
