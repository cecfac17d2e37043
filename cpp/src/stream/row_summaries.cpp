#include "stream/row_summaries.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "kernels/parallel.hpp"
#include "summary/columns.hpp"

namespace steadyrun::detail {
namespace {

constexpr std::size_t columns_per_task = 64;

// Empty series start at their final block length.
void extend_together(BlockSeries* series, std::size_t count, SeriesView first) {
  if (series->samples() == 0) {
    BlockSeries::start_columns(series, count, first);
  } else {
    BlockSeries::extend_columns(series, count, first);
  }
}

}  // namespace

RowSummaries::RowSummaries(std::size_t width, std::size_t warmup, int threads)
    : width_(width), warmup_(warmup), threads_(threads), series_(width) {}

std::size_t RowSummaries::make_room() {
  const std::size_t capacity = width_ == 1 ? 2048 : 256;
  buffer_.resize(capacity * width_);
  // Flushes then fall on multiples of the capacity, where the kernels take their longest leaves.
  const std::size_t position =
      flushed_ < warmup_ ? capacity - 1 - (warmup_ - flushed_ - 1) % capacity : flushed_ - warmup_;
  return capacity - position % capacity - waiting_;
}

SeriesView RowSummaries::waiting(std::size_t column) const {
  return waiting_ == 0
             ? SeriesView()
             : SeriesView(buffer_.data() + column, waiting_, static_cast<std::ptrdiff_t>(width_));
}

SeriesView RowSummaries::kept(SeriesView next) const {
  const std::size_t dropped = std::min(warmup_ - std::min(warmup_, flushed_), next.size());
  return next.slice(dropped, next.size() - dropped);
}

void RowSummaries::flush() {
  if (waiting_ == 0) {
    return;
  }
  std::vector<SeriesView> columns(width_);
  for (std::size_t i = 0; i < width_; ++i) {
    columns[i] = waiting(i);
  }
  absorb(columns, 0, waiting_);
  waiting_ = 0;
}

void RowSummaries::extend(const std::vector<SeriesView>& columns, std::size_t first,
                          std::size_t count) {
  flush();
  if (count > 0) {
    absorb(columns, first, count);
  }
}

void RowSummaries::absorb(const std::vector<SeriesView>& columns, std::size_t first,
                          std::size_t count) {
  const auto part = [&](std::size_t column) { return kept(columns[column].slice(first, count)); };
  if (series_[0].samples() == 0 && part(0).size() >= BlockSeries::capacity / 2) {
    series_ = BlockSeries::with_room(width_, BlockSeries::capacity);
  }
  const int workers = thread_count(threads_, count * width_);
  const std::size_t share = (width_ - 1) / static_cast<std::size_t>(workers) + 1;
  const std::size_t group = std::min(share, columns_per_task);
  parallel_for((width_ + group - 1) / group, workers, [&](std::size_t task) {
    const std::size_t start = task * group;
    const std::size_t size = std::min(group, width_ - start);
    if (are_neighbours(&columns[start], size)) {
      extend_together(&series_[start], size, part(start));
      return;
    }
    for (std::size_t i = start; i < start + size; ++i) {
      extend_together(&series_[i], 1, part(i));
    }
  });
  if (!quantities_.empty()) {
    std::vector<SeriesView> parts(width_);
    for (std::size_t i = 0; i < width_; ++i) {
      parts[i] = part(i);
    }
    parallel_for(quantities_.size(), thread_count(threads_, count * quantities_.size()),
                 [&](std::size_t i) { quantities_[i].extend(parts); });
  }
  flushed_ += count;
  look_for_invalid();
}

void RowSummaries::look_for_invalid() {
  invalid_ = std::any_of(series_.begin(), series_.end(),
                         [](const BlockSeries& series) { return series.invalid().has_value(); }) ||
             std::any_of(quantities_.begin(), quantities_.end(), [](const FollowedQuantity& one) {
               return one.summary().fault().has_value();
             });
}

bool RowSummaries::refuses(SeriesView row) {
  return std::any_of(quantities_.begin(), quantities_.end(),
                     [&](FollowedQuantity& one) { return one.refuses(row); });
}

QuantityRun RowSummaries::quantity_run(std::size_t quantity) const {
  std::vector<SeriesView> columns(width_);
  for (std::size_t i = 0; i < width_; ++i) {
    columns[i] = kept(waiting(i));
  }
  const FollowedQuantity& followed = quantities_[quantity];
  QuantityRun out;
  out.summary = followed.with(columns);
  out.samples = rows();
  out.skipped = std::min(warmup_, rows());
  for (const HiddenColumn& hidden : followed.plan().hidden) {
    out.hidden.push_back(run(followed.sources()[hidden.column]).summary);
  }
  return out;
}

Run RowSummaries::run(std::size_t column) const {
  Run run{series_[column], rows(), std::min(warmup_, rows()), {}};
  run.summary.extend(kept(waiting(column)));
  return run;
}

void RowSummaries::restore(std::size_t rows, std::vector<BlockSeries> series, ByteReader& in) {
  const auto require_whole = [&](std::size_t samples) {
    if (samples != rows - std::min(warmup_, rows)) {
      throw std::invalid_argument("a metric's sample count is not that of the run");
    }
  };
  for (const BlockSeries& column : series) {
    require_whole(column.samples());
  }
  for (FollowedQuantity& quantity : quantities_) {
    quantity.load(in);
    require_whole(quantity.summary().rows());
  }
  series_ = std::move(series);
  flushed_ = rows;
  waiting_ = 0;
  look_for_invalid();
}

}  // namespace steadyrun::detail
