#pragma once

#include <cstddef>
#include <vector>

#include "serial/bytes.hpp"
#include "steadyrun/monitor.hpp"
#include "stream/row_summaries.hpp"

namespace steadyrun {

struct Monitor::State {
  State(std::vector<Metric> named, const Config& options, const RunLimits& run_limits);

  [[nodiscard]] Config config_for(std::size_t metric) const;
  [[nodiscard]] Estimate estimate(std::size_t metric) const;
  [[nodiscard]] std::vector<Estimate> estimates() const;
  /// How many threads are worth starting for this many estimates.
  [[nodiscard]] int workers(std::size_t count) const;

  /// Whether the run is over without having converged.
  [[nodiscard]] bool cut_off() const;

  /// Under `NanPolicy::raise`, throws for the value of a metric that is `ahead` rows from the end.
  void refuse_if_asked(std::size_t metric, std::size_t ahead, double value) const;
  bool add_slowly(SeriesView row);
  /// Applies the stopping rule to the rows so far.
  void check();

  /// Everything in a checkpoint that stays the same during a run.
  void save_options(detail::ByteWriter& out) const;

  std::vector<Metric> metrics;
  Config config;
  RunLimits limits;
  detail::RowSummaries summaries;
  bool passed = false;  ///< The verdict of the latest check.

  // The members below only save time, and are not in a checkpoint.
  std::size_t quiet_rows = 0;  ///< Finite rows that can be buffered with nothing else to do,
  bool answer = false;         ///< and what `add` returns for them.
  std::size_t checked_at = 0;  ///< The row count of the latest check that this object made.
  std::size_t laggard = 0;     ///< The metric that failed last, and so is tried first.
};

}  // namespace steadyrun
