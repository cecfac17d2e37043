#pragma once

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "steadyrun/config.hpp"
#include "steadyrun/estimate.hpp"
#include "steadyrun/series.hpp"

namespace steadyrun {

/// A name and, if wanted, tolerances. A metric with neither tolerance takes those of the `Config`,
/// unless it holds weights. One that others read, and that is left with no tolerance, is reported
/// but does not hold the run up.
struct Metric {
  Metric(std::string name, std::optional<double> rtol = {}, std::optional<double> atol = {})
      : name(std::move(name)), rtol(rtol), atol(atol) {}
  Metric(const char* name) : Metric(std::string(name)) {}

  std::string name;
  std::optional<double> rtol;
  std::optional<double> atol;
  bool must_vary = false;  ///< It cannot converge by never having moved.
  /// Makes it a `Quantity` of the columns, with no place in a row. Such metrics come last.
  std::optional<std::string> expression;
  std::optional<std::string> weights;  ///< The column that holds its weights.
  std::optional<double> period;        ///< Makes it an angle, with a circular mean.
};

/// Bounds on the length of a run, in rows.
struct RunLimits {
  std::optional<std::size_t> max_samples;  ///< The run ends here, converged or not.
  std::size_t min_samples = 0;             ///< It does not converge before this. 0 means 1,024.
};

/// Where a run stands.
struct MonitorReport {
  std::vector<Estimate> estimates;  ///< In the order of the metrics.
  bool done = false;                ///< Converged, at `max_samples`, or ended by invalid data.
  bool converged = false;
  std::optional<std::size_t> required_samples;  ///< A forecast of the length at convergence.
  std::string reason;
};

/// Follows the metrics of a running simulation in bounded memory, and says when it can stop.
///
/// Every row is kept in the summaries, also after the run could have stopped. The stopping rule is
/// applied at row counts that are fixed in advance, so the state depends on the rows alone and not
/// on how they were grouped. A call that throws `std::invalid_argument` has changed nothing.
/// As with a standard container, only const calls may overlap.
class Monitor {
 public:
  /// `config.method` must be `automatic`, and `config.nan_policy` must not be `omit`.
  explicit Monitor(std::vector<Metric> metrics, const Config& config = {}, RunLimits limits = {});
  explicit Monitor(std::initializer_list<Metric> metrics, const Config& config = {},
                   RunLimits limits = {});
  explicit Monitor(const std::vector<std::string>& names, const Config& config = {},
                   RunLimits limits = {});
  Monitor(const Monitor& other);
  Monitor& operator=(const Monitor& other);
  /// A monitor that was moved from may only be assigned to or destroyed.
  Monitor(Monitor&& other) noexcept;
  Monitor& operator=(Monitor&& other) noexcept;
  ~Monitor();

  /// Takes one value for each column. True if the run can stop, as of the latest check.
  bool add(SeriesView row);
  bool add(std::initializer_list<double> row) { return add(SeriesView(row.begin(), row.size())); }
  bool add(double value);

  /// Takes whole rows, one after another, and returns `done()`.
  bool extend(SeriesView rows);
  /// The same for one series a column, all of one length.
  bool extend_columns(const std::vector<SeriesView>& columns);

  /// The latest check passed, and the rows since then have not overturned it.
  [[nodiscard]] bool converged() const;
  /// Converged, at `max_samples`, or ended by a value that is not finite.
  [[nodiscard]] bool done() const;
  [[nodiscard]] std::size_t samples() const noexcept;
  /// The row count at the next check. Empty from `max_samples` on.
  [[nodiscard]] std::optional<std::size_t> next_check() const noexcept;

  /// With the tolerances that are in force.
  [[nodiscard]] const std::vector<Metric>& metrics() const noexcept;
  /// How many values a row has: the metrics that have no expression.
  [[nodiscard]] std::size_t columns() const noexcept;
  [[nodiscard]] const Config& config() const noexcept;
  [[nodiscard]] const RunLimits& limits() const noexcept;
  /// Lets a run that has reached `max_samples` go on, or shortens one.
  void set_max_samples(std::optional<std::size_t> max_samples);
  /// Changes `Metric::must_vary` for the metric at that position.
  void set_must_vary(std::size_t metric, bool must_vary);

  /// What `analyze` gives for each metric. A status differs only where a metric holds the run up:
  /// at `max_samples` it becomes `too_short`, as does one that must vary and has not.
  [[nodiscard]] std::vector<Estimate> result() const;
  [[nodiscard]] Estimate result(std::string_view name) const;
  [[nodiscard]] MonitorReport report() const;
  /// The report of a run that the caller ends here, as at a time limit. Unless it has converged,
  /// its statuses are as at `max_samples`.
  [[nodiscard]] MonitorReport final_report() const;
  /// Pools the monitors of independent runs as replications, and applies the stopping rule to them
  /// now. They need the same metrics and options. Counts are totals, but `limits` hold for each.
  [[nodiscard]] static MonitorReport pool(const std::vector<Monitor>& monitors);
  /// `pool` for runs that the caller ends here, as `final_report` is for one.
  [[nodiscard]] static MonitorReport final_pool(const std::vector<Monitor>& monitors);

  /// A checkpoint, which any later version loads on any machine.
  [[nodiscard]] std::string save() const;
  /// Throws `std::invalid_argument` for a cut or altered checkpoint. `threads` is as in `Config`.
  [[nodiscard]] static Monitor load(std::string_view checkpoint, int threads = 0);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace steadyrun
