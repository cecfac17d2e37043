// From a series to the summary that estimators see.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "steadyrun/config.hpp"
#include "summary/block_series.hpp"

namespace steadyrun::detail {

/// A sample's index among those summarised, and in the input.
struct Landmark {
  std::size_t sample;
  std::size_t index;

  bool operator==(const Landmark& other) const {
    return sample == other.sample && index == other.index;
  }
  void save(ByteWriter& out) const;
  static Landmark load(ByteReader& in);
};

/// One replication, after `config.warmup` and `config.nan_policy`.
struct Run {
  BlockSeries summary;
  std::size_t samples = 0;  ///< The input's length.
  std::size_t skipped = 0;  ///< Samples of fixed warm-up.

  /// Where NaNs were omitted: the summarised samples at which blocks begin, in rising order.
  std::vector<Landmark> landmarks;

  /// The index in the input of the summarised sample that begins a block.
  [[nodiscard]] std::size_t input_index(std::size_t sample) const;

  void save(ByteWriter& out) const;
  static Run load(ByteReader& in);
};

/// True if a block of the summary, or of its prelude, begins at `sample` and is not the first.
inline bool has_landmark(std::size_t sample, const BlockSeries& summary,
                         const std::optional<BlockSeries>& prelude) {
  const BlockSeries& finest = prelude && sample < prelude->samples() ? *prelude : summary;
  return sample > 0 && (sample & (finest.block_length() - 1)) == 0;
}

Run summarise_run(SeriesView x, const Config& config);

/// Checks the options, then summarises each run, on threads.
std::vector<Run> summarise_runs(const std::vector<SeriesView>& runs, const Config& config);

/// The part of `x` after `config.warmup`, which may be nothing.
SeriesView after_warmup(SeriesView x, const Config& config);

std::vector<double> without_nan(SeriesView x);

}  // namespace steadyrun::detail
