#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "serial/bytes.hpp"
#include "steadyrun/series.hpp"
#include "summary/block.hpp"

namespace steadyrun::detail {

struct InvalidSample {
  std::size_t index;
  double value;
};

void save_block(ByteWriter& out, const Block& block);
/// Throws `std::invalid_argument` for a block that no samples could give.
Block load_block(ByteReader& in);

/// A whole run in bounded memory: fewer than `capacity` blocks of one length, a power of two that
/// doubles as the run grows. The state depends on the samples alone, not on how they arrived.
class BlockSeries {
 public:
  static constexpr std::size_t capacity = 1024;
  static constexpr std::size_t prelude_blocks = 32;

  /// The length of the blocks of a run of `samples` samples.
  static std::size_t block_length_for(std::size_t samples);

  /// Summarises a whole series, on at most `threads` threads (0: OpenMP's default).
  static BlockSeries of(SeriesView x, int threads = 1);
  /// The same for `count` neighbouring columns of a row-major table, given the first. The result
  /// takes over the memory of `spare`.
  static std::vector<BlockSeries> of_columns(SeriesView first, std::size_t count,
                                             std::vector<BlockSeries> spare = {});

  /// From ready summaries of `samples` samples: the whole blocks, then the tail if there is one.
  /// The result cannot be extended or saved.
  static BlockSeries of_blocks(std::vector<Block> blocks, std::size_t samples);

  /// Fastest when the lengths so far are multiples of a large power of two.
  void extend(SeriesView x);
  /// Extends `series[0]` .. `series[count - 1]`, all of one length so far, with neighbouring
  /// columns of a row-major table, given the first.
  static void extend_columns(BlockSeries* series, std::size_t count, SeriesView first);

  [[nodiscard]] std::size_t samples() const noexcept { return samples_; }
  [[nodiscard]] std::size_t block_length() const noexcept { return block_length_; }
  /// The first sample that is not finite. From then on samples are counted and nothing is kept.
  [[nodiscard]] const std::optional<InvalidSample>& invalid() const noexcept { return invalid_; }

  // The members below need a series that is not invalid.
  [[nodiscard]] const std::vector<Block>& blocks() const noexcept { return blocks_; }
  [[nodiscard]] std::size_t tail_length() const noexcept { return samples_ % block_length_; }
  /// The samples after the last whole block. There must be some.
  [[nodiscard]] Block tail() const;
  /// Everything from block `first` on, the tail too. There must be something.
  [[nodiscard]] Block from(std::size_t first) const;

  /// A run that has long stood still has its whole motion in a few blocks. This is its start in
  /// shorter ones: over half of `prelude_blocks` up to its last move, unless they are single
  /// samples, and still ones up to twice that many. Empty if the run's own blocks are fine enough.
  [[nodiscard]] std::optional<BlockSeries> prelude() const;

  /// The prelude is saved apart, since the first checkpoints have none.
  void save_prelude(ByteWriter& out) const;
  void load_prelude(ByteReader& in);
  void save(ByteWriter& out) const;
  /// Throws `std::invalid_argument` for a state that no samples could give.
  static BlockSeries load(ByteReader& in);

 private:
  friend class Segment;
  /// Gives the run's first `samples` samples in blocks of `length`.
  using Start = std::function<BlockSeries(std::size_t length, std::size_t samples)>;

  /// `of_columns` in blocks of `length`, of which there are fewer than `capacity`.
  static std::vector<BlockSeries> in_blocks_of(std::size_t length, SeriesView first,
                                               std::size_t count);
  /// Starts at the block length that `samples` will end with, which spares the merging on the way.
  void plan_for(std::size_t samples);
  [[nodiscard]] std::size_t next_leaf(std::size_t available, std::size_t longest) const;
  /// Leaves as much again to spare, up to `capacity`: a stream then seldom moves its blocks.
  void make_room(std::size_t more);
  /// Takes a kernel's summaries of the first `count` slices of `length` samples in `x`.
  void accept(const Block* leaves, std::size_t count, std::size_t length, const SeriesView& x);
  /// Takes a kernel's summary of `x[first : first + length]`.
  void accept(Block leaf, const SeriesView& x, std::size_t first, std::size_t length);
  void push(Block leaf, std::size_t length);
  /// How many whole blocks come before the last one's value is held for good.
  [[nodiscard]] std::size_t blocks_before_standstill() const;
  [[nodiscard]] bool needs_prelude() const;
  /// Gives a summary of all `x` the prelude that it would have kept on the way.
  void find_prelude(SeriesView x);
  void find_prelude(const Start& start_in);

  std::size_t samples_ = 0;
  std::size_t block_length_ = 1;
  std::vector<Block> blocks_;
  std::vector<Block> pieces_;  ///< The tail: one piece for each bit of its length, longest first.
  std::optional<InvalidSample> invalid_;
  std::vector<Block> prelude_;  ///< Out of date unless `needs_prelude()`.
  std::size_t prelude_block_length_ = 0;
};

}  // namespace steadyrun::detail
