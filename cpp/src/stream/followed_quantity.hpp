// A monitored metric that is more than a plain mean.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "derived/quantity_run.hpp"
#include "steadyrun/monitor.hpp"

namespace steadyrun::detail {

bool is_plain(const Metric& metric);

class FollowedQuantity {
 public:
  /// For `metrics[metric]`, which reads the first `columns` of them. Throws if it cannot.
  FollowedQuantity(const std::vector<Metric>& metrics, std::size_t columns, std::size_t metric);

  [[nodiscard]] std::size_t metric() const { return metric_; }
  [[nodiscard]] const Plan& plan() const { return *plan_; }
  /// The position in a row of each of the plan's columns.
  [[nodiscard]] const std::vector<std::size_t>& sources() const { return sources_; }
  [[nodiscard]] const QuantitySummary& summary() const { return summary_; }

  /// These take every column of the monitor.
  void extend(const std::vector<SeriesView>& columns);
  [[nodiscard]] std::optional<Fault> first_fault(const std::vector<SeriesView>& columns) const;
  /// The summary as it would be with these rows too. It lasts until this one changes.
  [[nodiscard]] std::shared_ptr<const QuantitySummary> with(
      const std::vector<SeriesView>& columns) const;

  /// `first_fault` for one finite row, without its allocations.
  [[nodiscard]] bool refuses(SeriesView row);

  void load(ByteReader& in) { summary_ = QuantitySummary::load(plan_, in); }

 private:
  [[nodiscard]] std::vector<SeriesView> own(const std::vector<SeriesView>& columns) const;

  std::size_t metric_;
  std::shared_ptr<const Plan> plan_;
  std::vector<std::size_t> sources_;
  QuantitySummary summary_;
  Leaf one_row_;
  std::vector<SeriesView> cells_;
};

}  // namespace steadyrun::detail
