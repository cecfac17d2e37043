// From columns to the summary that the estimator of a quantity sees.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "derived/quantity_summary.hpp"
#include "steadyrun/config.hpp"
#include "summary/run.hpp"

namespace steadyrun::detail {

/// One replication, after `config.warmup` and `config.nan_policy`. The counts are as in `Run`.
struct QuantityRun {
  std::shared_ptr<const QuantitySummary> summary;
  std::size_t samples = 0;
  std::size_t skipped = 0;
  std::vector<Landmark> landmarks;
  std::vector<BlockSeries> hidden;  ///< For each of `Plan::hidden`.
  /// The summarised rows, where they can be read again. Otherwise the summary has digests.
  std::vector<SeriesView> columns;
  std::shared_ptr<const std::vector<std::vector<double>>> copies;  ///< Owns them, without NaNs.
};

/// Each run's columns, in the plan's order.
using RunColumns = std::vector<std::vector<SeriesView>>;

/// Throws for a bad option, or for columns that do not suit the plan.
RunColumns select_runs(const Plan& plan, const std::vector<Columns>& runs, const Config& config);

/// Runs that are to `travel` keep digests. Others refer to the columns.
std::vector<QuantityRun> summarise_quantity(const std::shared_ptr<const Plan>& plan,
                                            const RunColumns& runs, const Config& config,
                                            bool travel);

std::string pack_quantity_runs(const std::vector<QuantityRun>& runs);
/// Adds the packed runs to `runs`.
void unpack_quantity_runs(const std::shared_ptr<const Plan>& plan, std::string_view bytes,
                          std::vector<QuantityRun>& runs);

}  // namespace steadyrun::detail
