#include "summary/block_series.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <utility>

#include "kernels/parallel.hpp"
#include "summary/columns.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

static_assert(block_times.size() > BlockSeries::capacity);

constexpr std::size_t longest_column_leaf = 128;  // its rows, and the next leaf's, stay in cache
constexpr std::size_t leaves_per_call = 256;
constexpr std::size_t leaves_per_tile = 1024;

void summarise(SeriesView x, std::size_t count, std::size_t length, std::ptrdiff_t across,
               Block* out, std::size_t step = 1) {
  with_slices(x, count, length, across, [=](const auto& kernel, const auto& in) {
    kernel.blocks(in, out, static_cast<std::ptrdiff_t>(step));
  });
}

/// Whether a kernel's summaries need no repair. Constant leaves may, unless they are single
/// samples.
bool are_sound(const Block* leaves, std::size_t count, std::size_t length) {
  if (length == 1) {  // 0 x is 0 for a finite x alone
    return sum_over(0, count, [&](std::size_t i) { return leaves[i].anchor * 0; }) == 0;
  }
  return std::all_of(leaves, leaves + count,
                     [](const Block& leaf) { return in_safe_range(leaf.squares); });
}

bool holds_only(const Block& block, double value) {
  return block.squares == 0 && block.anchor == value;
}

}  // namespace

void save_block(ByteWriter& out, const Block& block) {
  out.real(block.anchor);
  out.real(block.offset + 0.0);  // between zeros of both signs, a kernel gives -0 and `merge` 0
  out.real(block.squares);
  out.integer(static_cast<std::uint64_t>(std::int64_t{block.exponent}));
}

Block load_block(ByteReader& in) {
  const double anchor = in.real();
  const double offset = in.real();
  const double squares = in.real();
  const auto exponent = static_cast<std::int64_t>(in.integer());
  // The anchor is one of the samples, so its distance from the mean is among the squares.
  const bool spread_fits = (squares == 0 || in_safe_range(squares)) && offset * offset <= squares;
  if (!std::isfinite(anchor) || !spread_fits || exponent < -1200 || exponent > 1200) {
    throw std::invalid_argument("a block summary holds impossible values");
  }
  return {anchor, offset, squares, static_cast<int>(exponent)};
}

std::size_t BlockSeries::block_length_for(std::size_t samples) {
  std::size_t length = 1;
  while (samples >= capacity) {
    samples /= 2;
    length *= 2;
  }
  return length;
}

void BlockSeries::plan_for(std::size_t samples) {
  while (samples / block_length_ >= capacity) {
    block_length_ *= 2;
  }
}

BlockSeries BlockSeries::of(SeriesView x, int threads) {
  BlockSeries series;
  series.plan_for(x.size());
  const std::size_t length = series.block_length_;
  series.make_room(x.size() / length);
  if (const int workers = thread_count(threads, x.size()); workers > 1) {
    constexpr std::size_t blocks_per_task = 16;
    const std::size_t span = blocks_per_task * length;
    std::vector<BlockSeries> parts(x.size() / span);
    parallel_for(parts.size(), workers, [&](std::size_t task) {
      parts[task].block_length_ = length;
      parts[task].extend(x.slice(task * span, span));
    });
    for (const BlockSeries& part : parts) {
      if (part.invalid_) {
        break;
      }
      series.blocks_.insert(series.blocks_.end(), part.blocks_.begin(), part.blocks_.end());
      series.samples_ += span;
    }
  }
  series.extend(x.slice(series.samples_, x.size() - series.samples_));
  series.find_prelude(x);
  return series;
}

std::vector<BlockSeries> BlockSeries::of_columns(SeriesView first, std::size_t count,
                                                 std::vector<BlockSeries> spare) {
  if (spare.size() < count) {
    spare = with_room(count, first.size() / block_length_for(first.size()));
  }
  std::vector<BlockSeries> columns(count);
  for (std::size_t i = 0; i < count; ++i) {
    columns[i].blocks_ = std::move(spare[i].blocks_);
    columns[i].blocks_.clear();
  }
  start_columns(columns.data(), count, first);
  return columns;
}

void BlockSeries::start_columns(BlockSeries* series, std::size_t count, SeriesView first) {
  for (std::size_t i = 0; i < count; ++i) {
    series[i].plan_for(first.size());
    series[i].make_room(first.size() / series[i].block_length_);
  }
  extend_columns(series, count, first);
  for (std::size_t i = 0; i < count; ++i) {
    series[i].find_prelude(column(first, i));
  }
}

std::vector<BlockSeries> BlockSeries::with_room(std::size_t count, std::size_t blocks) {
  std::vector<Blocks> room = room_for_blocks(count, blocks);
  std::vector<BlockSeries> series(count);
  for (std::size_t i = 0; i < count; ++i) {
    series[i].blocks_ = std::move(room[i]);
  }
  return series;
}

std::vector<BlockSeries> BlockSeries::in_blocks_of(std::size_t length, SeriesView first,
                                                   std::size_t count) {
  std::vector<BlockSeries> columns(count);
  for (BlockSeries& series : columns) {
    series.block_length_ = length;
    series.blocks_.reserve(first.size() / length);
  }
  extend_columns(columns.data(), count, first);
  return columns;
}

BlockSeries BlockSeries::of_blocks(Blocks blocks, std::size_t samples) {
  BlockSeries series;
  series.samples_ = samples;
  series.plan_for(samples);
  if (series.tail_length() > 0) {
    series.pieces_.push_back(blocks.back());
    blocks.pop_back();
  }
  series.blocks_ = std::move(blocks);
  return series;
}

std::size_t BlockSeries::next_leaf(std::size_t available, std::size_t longest) const {
  std::size_t length = std::min(block_length_, longest);
  while (length > available || (samples_ & (length - 1)) != 0) {
    length /= 2;
  }
  return length;
}

void BlockSeries::accept(Block* leaves, std::size_t count, std::size_t length,
                         const SeriesView& x) {
  if (invalid_ || !are_sound(leaves, count, length)) {
    for (std::size_t i = 0; i < count; ++i) {
      accept(leaves[i], x, i * length, length);
    }
    return;
  }
  push(leaves, count, length);
}

void BlockSeries::push(Block* leaves, std::size_t count, std::size_t length) {
  if (length == block_length_ && blocks_.size() + count < capacity) {
    make_room(count);
    blocks_.insert(blocks_.end(), leaves, leaves + count);
    samples_ += count * length;
    return;
  }
  // Leaves that pair up are merged a level at a time, which is quicker than a carry for each.
  std::size_t next = 0;
  while (next < count && (length >= block_length_ || (samples_ & length) != 0)) {
    push(leaves[next++], length);
  }
  const std::size_t pairs = (count - next) / 2;
  for (std::size_t i = 0; i < pairs; ++i, next += 2) {
    leaves[i] = merge(leaves[next], leaves[next + 1], length);
  }
  if (pairs > 0) {
    push(leaves, pairs, 2 * length);
  }
  if (next < count) {
    push(leaves[next], length);
  }
}

void BlockSeries::make_room(std::size_t more) {
  if (blocks_.size() + more > blocks_.capacity()) {
    blocks_.reserve(std::min(2 * (blocks_.size() + more), capacity));
  }
}

void BlockSeries::extend(SeriesView x) {
  std::array<Block, leaves_per_call> leaves;
  std::size_t done = 0;
  while (done < x.size() && !invalid_) {
    const std::size_t left = x.size() - done;
    // Shorter leaves for a short input, so that it still fills the vector lanes.
    const std::size_t longest = left >= 8 * longest_leaf ? longest_leaf : 32;
    const std::size_t length = next_leaf(left, longest);
    const bool aligned = length == std::min(block_length_, longest);
    const std::size_t count = aligned ? std::min(left / length, leaves_per_call) : 1;
    summarise(x.slice(done, left), count, length, static_cast<std::ptrdiff_t>(length) * x.stride(),
              leaves.data());
    accept(leaves.data(), count, length, x.slice(done, left));
    done += count * length;
  }
  samples_ += x.size() - done;
  plan_for(samples_);
}

void BlockSeries::extend_columns(BlockSeries* series, std::size_t count, SeriesView first) {
  if (count == 1) {
    series->extend(first);
    return;
  }
  if (count < 8) {
    // Too few columns to fill the lanes, so each takes its turn on rows that stay in cache.
    constexpr std::size_t rows_per_turn = 8 * longest_leaf;
    for (std::size_t done = 0; done < first.size(); done += rows_per_turn) {
      const SeriesView rows = first.slice(done, std::min(rows_per_turn, first.size() - done));
      for (std::size_t i = 0; i < count; ++i) {
        series[i].extend(column(rows, i));
      }
    }
    return;
  }
  // A series takes several leaves at a time, since stores to many vectors in turn are slow.
  std::array<Block, leaves_per_tile> tile;
  for (std::size_t done = 0; done < first.size();) {
    const std::size_t left = first.size() - done;
    const std::size_t length = series[0].next_leaf(left, longest_column_leaf);
    const bool aligned = length == std::min(series[0].block_length_, longest_column_leaf);
    const std::size_t width = std::min(count, leaves_per_call);
    const std::size_t leaves = aligned ? std::min(left / length, tile.size() / width) : 1;
    for (std::size_t start = 0; start < count; start += width) {
      const std::size_t columns = std::min(count - start, width);
      const SeriesView rows = column(first.slice(done, left), start);
      for (std::size_t leaf = 0; leaf < leaves; ++leaf) {
        summarise(rows.slice(leaf * length, length), columns, length, 1, &tile[leaf], leaves);
      }
      for (std::size_t i = 0; i < columns; ++i) {
        series[start + i].accept(&tile[i * leaves], leaves, length, column(rows, i));
      }
    }
    done += leaves * length;
  }
}

void BlockSeries::accept(Block leaf, const SeriesView& x, std::size_t first, std::size_t length) {
  if (!invalid_ && (in_safe_range(leaf.squares) || repair(leaf, x.slice(first, length)))) {
    push(leaf, length);
    return;
  }
  if (!invalid_) {
    const std::size_t bad = first_non_finite(x.slice(first, length)).value_or(0);
    invalid_ = InvalidSample{samples_ + bad, x[first + bad]};
    blocks_.clear();
    pieces_.clear();
  }
  samples_ += length;
  plan_for(samples_);
}

void BlockSeries::push(Block leaf, std::size_t length) {
  const std::size_t before = samples_;
  samples_ += length;
  // Carry as in binary addition.
  for (; length < block_length_ && (before & length) != 0; length *= 2) {
    leaf = merge(pieces_.back(), leaf, length);
    pieces_.pop_back();
  }
  if (length < block_length_) {
    pieces_.push_back(leaf);
    return;
  }
  make_room(1);
  blocks_.push_back(leaf);
  if (blocks_.size() == capacity) {
    if (const std::size_t moving = blocks_before_standstill();
        moving == 0 || moving > prelude_blocks) {
      prelude_.clear();
    } else if (prelude_.empty()) {
      prelude_.assign(blocks_.begin(), blocks_.begin() + prelude_blocks);
      prelude_block_length_ = block_length_;
    }
    for (std::size_t i = 0; i < capacity / 2; ++i) {
      blocks_[i] = merge(blocks_[2 * i], blocks_[2 * i + 1], block_length_);
    }
    blocks_.resize(capacity / 2);
    block_length_ *= 2;
  }
}

std::size_t BlockSeries::blocks_before_standstill() const {
  std::size_t count = blocks_.size();
  while (count > 0 && holds_only(blocks_[count - 1], blocks_.back().anchor)) {
    --count;
  }
  return count;
}

bool BlockSeries::needs_prelude() const {
  if (invalid_ || block_length_ == 1) {
    return false;
  }
  const std::size_t moving = blocks_before_standstill();
  return moving > 0 && moving <= prelude_blocks / 2 &&
         (tail_length() == 0 || holds_only(tail(), blocks_.back().anchor));
}

void BlockSeries::find_prelude(SeriesView x) {
  find_prelude([&x](std::size_t length, std::size_t samples) {
    return in_blocks_of(length, x.slice(0, samples), 1).front();
  });
}

void BlockSeries::find_prelude(const Start& start_in) {
  for (std::size_t length = needs_prelude() ? block_length_ / 2 : 0; length > 0; length /= 2) {
    const BlockSeries start = start_in(length, (prelude_blocks + 1) * length);
    prelude_.assign(start.blocks_.begin(), start.blocks_.end() - 1);
    prelude_block_length_ = length;
    if (start.blocks_before_standstill() > prelude_blocks / 2) {
      return;
    }
  }
}

std::optional<BlockSeries> BlockSeries::prelude() const {
  if (prelude_.empty() || !needs_prelude()) {
    return std::nullopt;
  }
  BlockSeries start;
  start.block_length_ = prelude_block_length_;
  start.blocks_ = prelude_;
  start.blocks_.resize(2 * prelude_blocks, block_of(blocks_.back().anchor));
  start.samples_ = start.blocks_.size() * start.block_length_;
  return start;
}

void BlockSeries::save_prelude(ByteWriter& out) const {
  const bool held = !prelude_.empty() && needs_prelude();
  out.integer(held ? prelude_block_length_ : 0);
  for (std::size_t i = 0; held && i < prelude_blocks; ++i) {
    save_block(out, prelude_[i]);
  }
}

void BlockSeries::load_prelude(ByteReader& in) {
  const std::uint64_t length = in.integer();
  if (length == 0) {
    return;
  }
  if (!needs_prelude() || length >= block_length_ || (length & (length - 1)) != 0) {
    throw std::invalid_argument("a prelude does not fit its series");
  }
  prelude_block_length_ = static_cast<std::size_t>(length);
  while (prelude_.size() < prelude_blocks) {
    prelude_.push_back(load_block(in));
  }
}

Block BlockSeries::tail() const {
  if (pieces_.size() == 1) {
    return pieces_[0];
  }
  Block total{};
  std::size_t merged = 0;
  auto piece = pieces_.rbegin();
  for (std::size_t length = 1; length < block_length_; length *= 2) {
    if ((samples_ & length) != 0) {
      total = merged == 0 ? *piece : merge(*piece, length, total, merged);
      merged += length;
      ++piece;
    }
  }
  return total;
}

Block BlockSeries::from(std::size_t first) const {
  Block total = tail();
  std::size_t merged = tail_length();
  for (std::size_t i = blocks_.size(); i-- > first; merged += block_length_) {
    total = merged == 0 ? blocks_[i] : merge(total, merged, blocks_[i], block_length_);
  }
  return total;
}

void BlockSeries::save(ByteWriter& out) const {
  out.integer(samples_);
  out.integer(invalid_ ? 1 : 0);
  if (invalid_) {
    out.integer(invalid_->index);
    out.real(invalid_->value);
  }
  for (const Blocks* part : {&blocks_, &pieces_}) {
    for (const Block& block : *part) {
      save_block(out, block);
    }
  }
}

BlockSeries BlockSeries::load(ByteReader& in) {
  const std::uint64_t samples = in.integer();
  const std::uint64_t invalid = in.integer();
  if (samples > SIZE_MAX / 4 || invalid > 1) {
    throw std::invalid_argument("a series has an impossible sample count or flag");
  }
  BlockSeries series;
  series.samples_ = static_cast<std::size_t>(samples);
  series.plan_for(series.samples_);
  if (invalid == 1) {
    const std::uint64_t index = in.integer();
    const double value = in.real();
    if (index >= samples || std::isfinite(value)) {
      throw std::invalid_argument("a series marks an impossible sample as invalid");
    }
    series.invalid_ = InvalidSample{static_cast<std::size_t>(index), value};
    return series;
  }
  for (std::size_t i = 0; i < series.samples_ / series.block_length_; ++i) {
    series.blocks_.push_back(load_block(in));
  }
  for (std::size_t bits = series.tail_length(); bits != 0; bits &= bits - 1) {
    series.pieces_.push_back(load_block(in));
  }
  return series;
}

}  // namespace steadyrun::detail
