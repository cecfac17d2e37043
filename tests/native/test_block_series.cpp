#include <algorithm>
#include <limits>
#include <string>

#include "check.hpp"
#include "summary/block_series.hpp"

using steadyrun::SeriesView;
using namespace steadyrun::detail;

namespace {

std::string bytes_of(const BlockSeries& series) {
  ByteWriter out;
  series.save(out);
  return out.bytes();
}

BlockSeries in_chunks(SeriesView x, std::size_t chunk) {
  BlockSeries series;
  for (std::size_t first = 0; first < x.size(); first += chunk) {
    series.extend(x.slice(first, std::min(chunk, x.size() - first)));
  }
  return series;
}

void matches_two_passes(std::size_t size) {
  const std::vector<double> x = noise(size, size);
  long double mean = 0;
  long double squares = 0;
  for (const double value : x) {
    mean += value / static_cast<long double>(size);
  }
  for (const double value : x) {
    squares += (value - mean) * (value - mean);
  }
  const BlockSeries series = BlockSeries::of(x);
  CHECK(series.blocks().size() < BlockSeries::capacity);
  CHECK(series.blocks().size() * series.block_length() + series.tail_length() == size);
  CHECK(std::abs(mean_of(series.from(0)) - mean) < 1e-14);
  CHECK(close(series.from(0).squares, static_cast<double>(squares), 1e-12));
}

void arrival_changes_nothing(const std::vector<double>& x) {
  const std::string expected = bytes_of(BlockSeries::of(x));
  CHECK(bytes_of(BlockSeries::of(x, 3)) == expected);
  for (const std::size_t chunk : {1, 7, 256, 10000}) {
    CHECK(bytes_of(in_chunks(x, chunk)) == expected);
  }
  ByteReader in(expected);
  CHECK(bytes_of(BlockSeries::load(in)) == expected && in.remaining() == 0);
}

void columns_match_single_series() {
  constexpr std::size_t width = 75;
  constexpr std::size_t rows = 5003;
  std::vector<double> table = noise(width * rows, 1);
  table[width * 100] = std::numeric_limits<double>::infinity();
  const SeriesView first(table.data(), rows, width);
  const std::vector<BlockSeries> planned = BlockSeries::of_columns(first, width);
  std::vector<BlockSeries> grown(width);
  BlockSeries::extend_columns(grown.data(), width, first.slice(0, 1001));
  BlockSeries::extend_columns(grown.data(), width, first.slice(1001, rows - 1001));
  for (std::size_t i = 0; i < width; ++i) {
    const std::string expected = bytes_of(BlockSeries::of({table.data() + i, rows, width}));
    CHECK(bytes_of(planned[i]) == expected && bytes_of(grown[i]) == expected);
  }
}

}  // namespace

int main() {
  for (const std::size_t size : {1, 2, 1023, 1024, 1025, 70001, 600001}) {
    matches_two_passes(size);
    arrival_changes_nothing(noise(size, size));
  }
  for (const double scale : {1e-310, 1e-160, 1e-105, 1e105, 1.7e308}) {
    std::vector<double> x = noise(9001, 2);
    std::fill_n(x.begin() + 3000, 1000, 0.0);
    for (double& value : x) {
      value = 2 * value * scale;
    }
    arrival_changes_nothing(x);
  }
  std::vector<double> broken = noise(600001, 3);
  broken[400003] = std::numeric_limits<double>::quiet_NaN();
  arrival_changes_nothing(broken);
  CHECK(BlockSeries::of(broken).invalid()->index == 400003);
  columns_match_single_series();
  return report();
}
