#include "summary/segment.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "kernels/parallel.hpp"
#include "summary/columns.hpp"

namespace steadyrun::detail {
namespace {

/// A prelude's blocks, with the still ones that follow them.
constexpr std::size_t prelude_span = 2 * BlockSeries::prelude_blocks;

/// True if a piece of `length` samples may start at `sample`, in a run whose blocks are at least
/// `block_length` long. Early pieces stay short enough for any prelude that they could lie in.
bool may_start(std::size_t length, std::size_t sample, std::size_t block_length) {
  return length <= block_length && (sample & (length - 1)) == 0 &&
         prelude_span * (length / 2) <= sample;
}

/// The longest piece that may start at `sample`, of a segment that ends at `end`.
std::size_t longest_piece(std::size_t sample, std::size_t end, std::size_t block_length) {
  std::size_t length = block_length;
  while (length > end - sample || !may_start(length, sample, block_length)) {
    length /= 2;
  }
  return length;
}

}  // namespace

void Segment::extend(SeriesView x, bool omit_nan) { extend_each({this}, {x}, omit_nan, 1); }

void Segment::extend_each(const std::vector<Segment*>& segments,
                          const std::vector<SeriesView>& columns, bool omit_nan, int threads) {
  if (segments.size() != columns.size()) {
    throw std::invalid_argument("each segment needs one column");
  }
  constexpr std::size_t widest_group = 64;
  const std::vector<std::size_t> starts = group_starts(columns, widest_group, [&](std::size_t i) {
    return segments[i - 1]->end_ == segments[i]->end_;
  });
  std::size_t samples = 0;
  for (const SeriesView& x : columns) {
    samples += x.size();
  }
  parallel_for(starts.size() - 1, thread_count(threads, samples), [&](std::size_t group) {
    const std::size_t first = starts[group];
    const std::vector<bool> left =
        extend_finite(&segments[first], starts[group + 1] - first, columns[first]);
    for (std::size_t i = 0; i < left.size(); ++i) {
      if (left[i]) {
        segments[first + i]->extend_with_gaps(columns[first + i], omit_nan);
      }
    }
  });
}

std::vector<bool> Segment::extend_finite(Segment* const* segments, std::size_t count,
                                         SeriesView first) {
  const Landmark from = segments[0]->end_;
  const Landmark end{from.sample + first.size(), from.index + first.size()};
  const std::size_t block_length = BlockSeries::block_length_for(end.sample);
  std::vector<std::vector<Piece>> pieces(count);
  std::vector<bool> left(count);
  for (std::size_t done = 0; done < first.size();) {
    const std::size_t length = longest_piece(from.sample + done, end.sample, block_length);
    std::size_t span = length;
    while (done + span < first.size() &&
           longest_piece(from.sample + done + span, end.sample, block_length) == length) {
      span += length;
    }
    const std::vector<BlockSeries> parts =
        BlockSeries::in_blocks_of(length, first.slice(done, span), count);
    for (std::size_t i = 0; i < count; ++i) {
      left[i] = left[i] || parts[i].invalid();
      std::size_t at = done;
      for (const Block& block : parts[i].blocks()) {
        pieces[i].push_back({block, length, {from.sample + at, from.index + at}});
        at += length;
      }
    }
    done += span;
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (segments[i]->invalid_) {
      left[i] = false;
    } else if (!left[i]) {
      segments[i]->take(pieces[i], end);
    }
  }
  return left;
}

void Segment::extend_with_gaps(SeriesView x, bool omit_nan) {
  const Landmark from = end_;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (omit_nan ? std::isinf(x[i]) : !std::isfinite(x[i])) {
      invalid_ = InvalidSample{from.index + i, x[i]};
      pieces_.clear();
      return;
    }
  }
  Segment closed(from);
  closed.extend(without_nan(x), false);
  std::size_t sample = from.sample;
  auto piece = closed.pieces_.begin();
  for (std::size_t i = 0; piece != closed.pieces_.end(); ++i) {
    if (!std::isnan(x[i]) && piece->start.sample == sample++) {
      (piece++)->start.index = from.index + i;
    }
  }
  take(closed.pieces_, {closed.end_.sample, from.index + x.size()});
}

void Segment::append(const Segment& next) {
  if (invalid_) {
    return;
  }
  if (next.invalid_) {
    invalid_ = next.invalid_;
    pieces_.clear();
  } else if (next.start_ == end_) {
    take(next.pieces_, next.end_);
  } else {
    throw std::invalid_argument("a segment does not start where the one before it ends");
  }
}

void Segment::take(const std::vector<Piece>& pieces, Landmark end) {
  const bool blocks_grow =
      BlockSeries::block_length_for(end.sample) > BlockSeries::block_length_for(end_.sample);
  end_ = end;
  if (blocks_grow) {
    for (const Piece& piece : std::exchange(pieces_, {})) {
      push(piece);
    }
  }
  for (const Piece& piece : pieces) {
    push(piece);
  }
}

void Segment::push(Piece piece) {
  const std::size_t block_length = BlockSeries::block_length_for(end_.sample);
  while (!pieces_.empty() && pieces_.back().length == piece.length &&
         may_start(2 * piece.length, pieces_.back().start.sample, block_length)) {
    const Piece& before = pieces_.back();
    piece = {merge(before.block, piece.block, piece.length), 2 * piece.length, before.start};
    pieces_.pop_back();
  }
  pieces_.push_back(piece);
}

BlockSeries Segment::in_blocks(std::size_t length, std::size_t samples) const {
  BlockSeries series;
  series.block_length_ = length;
  for (auto piece = pieces_.begin(); series.samples_ < samples; ++piece) {
    series.push(piece->block, piece->length);
  }
  return series;
}

Run Segment::run(std::size_t length, std::size_t skipped) const {
  Run run{{}, length, skipped, {}};
  BlockSeries& summary = run.summary;
  if (invalid_) {
    summary.samples_ = length - skipped;
    summary.plan_for(summary.samples_);
    summary.invalid_ = invalid_;
    return run;
  }
  if (start_.index != 0 || skipped + end_.index != length) {
    throw std::invalid_argument("the segments do not cover the series");
  }
  summary = in_blocks(BlockSeries::block_length_for(samples()), samples());
  summary.find_prelude(
      [&](std::size_t block_length, std::size_t count) { return in_blocks(block_length, count); });
  if (end_.sample != end_.index) {
    const std::optional<BlockSeries> prelude = summary.prelude();
    for (const Piece& piece : pieces_) {
      if (has_landmark(piece.start.sample, summary, prelude)) {
        run.landmarks.push_back({piece.start.sample, skipped + piece.start.index});
      }
    }
  }
  return run;
}

void Segment::save(ByteWriter& out) const {
  start_.save(out);
  out.integer(invalid_ ? 1 : 0);
  if (invalid_) {
    out.integer(invalid_->index);
    out.real(invalid_->value);
    return;
  }
  end_.save(out);
  for (const Piece& piece : pieces_) {
    out.integer(piece.length);
    out.integer(piece.start.index);
    save_block(out, piece.block);
  }
}

Segment Segment::load(ByteReader& in) {
  Segment segment(Landmark::load(in));
  if (in.integer() != 0) {
    const auto index = static_cast<std::size_t>(in.integer());
    segment.invalid_ = InvalidSample{index, in.real()};
    return segment;
  }
  segment.end_ = Landmark::load(in);
  const std::size_t end = segment.end_.sample;
  if (end < segment.start_.sample) {
    throw std::invalid_argument("a segment ends before it starts");
  }
  for (std::size_t sample = segment.start_.sample; sample < end;) {
    const std::size_t length = longest_piece(sample, end, BlockSeries::block_length_for(end));
    if (in.integer() != length) {
      throw std::invalid_argument("a segment's pieces do not fit its place");
    }
    const auto index = static_cast<std::size_t>(in.integer());
    segment.pieces_.push_back({load_block(in), length, {sample, index}});
    sample += length;
  }
  return segment;
}

}  // namespace steadyrun::detail
