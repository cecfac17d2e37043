// From a series to the summary that estimators see.
#pragma once

#include <cstddef>
#include <vector>

#include "steadyrun/config.hpp"
#include "summary/block_series.hpp"

namespace steadyrun::detail {

/// One replication, after `config.warmup` and `config.nan_policy`.
struct Run {
  BlockSeries summary;
  std::size_t samples = 0;  ///< The input's length.
  std::size_t skipped = 0;  ///< Samples of fixed warm-up.

  void save(ByteWriter& out) const;
  static Run load(ByteReader& in);
};

Run summarise_run(SeriesView x, const Config& config);

/// Checks the options, then summarises each run, on threads.
std::vector<Run> summarise_runs(const std::vector<SeriesView>& runs, const Config& config);

/// The part of `x` after `config.warmup`, which may be nothing.
SeriesView after_warmup(SeriesView x, const Config& config);

std::vector<double> without_nan(SeriesView x);

}  // namespace steadyrun::detail
