#pragma once

#include <atomic>
#include <cstddef>
#include <optional>
#include <vector>

#include "auto/assess.hpp"
#include "serial/bytes.hpp"
#include "steadyrun/monitor.hpp"
#include "stream/report.hpp"
#include "stream/row_summaries.hpp"

namespace steadyrun {

namespace detail {

/// Whether the run was found converged at one row count. Const calls may overlap, so it is atomic.
class Confirmation {
 public:
  Confirmation() = default;
  Confirmation(const Confirmation& other) : packed_(other.packed_.load()) {}
  Confirmation& operator=(const Confirmation&) = delete;
  ~Confirmation() = default;

  void set(std::size_t rows, bool converged) { packed_ = 2 * rows + (converged ? 1 : 0); }
  void forget() { packed_ = 0; }
  [[nodiscard]] std::optional<bool> at(std::size_t rows) const {
    const std::size_t packed = packed_;
    return packed / 2 == rows ? std::optional(packed % 2 == 1) : std::nullopt;
  }

 private:
  std::atomic<std::size_t> packed_{0};
};

}  // namespace detail

struct Monitor::State {
  State(std::vector<Metric> named, const Config& options, const RunLimits& run_limits);

  [[nodiscard]] Config config_for(std::size_t metric) const;
  [[nodiscard]] detail::Assessment assessment(std::size_t metric) const;
  [[nodiscard]] std::vector<detail::Assessment> assessments() const;
  [[nodiscard]] static detail::Assessment assess_pooled(const std::vector<const State*>& states,
                                                        std::size_t metric);
  /// Whether the latest check passed and `found`, which is of the rows so far, upholds it.
  [[nodiscard]] bool confirm(const std::vector<detail::Assessment>& found) const;
  [[nodiscard]] MonitorReport report(bool abandoned) const;
  [[nodiscard]] MonitorReport report_of(const std::vector<detail::Assessment>& found,
                                        const detail::Standing& standing) const;
  [[nodiscard]] static MonitorReport pool(const std::vector<Monitor>& monitors, bool abandoned);

  /// Sets `judged`.
  void choose_judged();
  /// Out of one item for each metric.
  template <class Item>
  [[nodiscard]] std::vector<Item> judged_of(const std::vector<Item>& all) const {
    std::vector<Item> picked;
    picked.reserve(judged.size());
    for (const std::size_t metric : judged) {
      picked.push_back(all[metric]);
    }
    return picked;
  }

  /// How many threads are worth starting for this many estimates.
  [[nodiscard]] int workers(std::size_t count) const;

  /// Whether the run is over without having converged.
  [[nodiscard]] bool cut_off() const;

  /// Under `NanPolicy::raise`, throws for the value of a metric that is `ahead` rows from the end.
  void refuse_if_asked(std::size_t metric, std::size_t ahead, double value) const;
  /// The same for what the quantities cannot use in the next rows.
  void refuse_faults(std::vector<SeriesView> columns) const;
  bool add_slowly(SeriesView row);
  /// Applies the stopping rule to the rows so far.
  void check();

  std::vector<Metric> metrics;
  Config config;
  RunLimits limits;
  detail::RowSummaries summaries;
  std::vector<std::size_t> judged;  ///< The metrics that can hold the run up.
  bool passed = false;              ///< The verdict of the latest check.

  // The members below only save time, and are not in a checkpoint.
  std::size_t quiet_rows = 0;  ///< Finite rows that can be buffered with nothing else to do,
  bool answer = false;         ///< and what `add` returns for them.
  std::size_t laggard = 0;     ///< Among `judged`: the one that failed last, and is tried first.
  mutable detail::Confirmation confirmation;
};

}  // namespace steadyrun
