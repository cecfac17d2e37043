#include "auto/pool.hpp"

#include <stdexcept>
#include <string>

#include "auto/estimate.hpp"
#include "results.hpp"

namespace steadyrun::detail {
namespace {

Estimate invalid_run(std::size_t run, std::size_t runs, std::size_t samples,
                     const InvalidSample& bad, const Config& config) {
  Estimate estimate = invalid_estimate(samples, bad, config);
  if (runs > 1) {
    estimate.reason = "Run " + std::to_string(run) + ": " + estimate.reason;
  }
  return estimate;
}

}  // namespace

Estimate estimate_summary(const BlockSeries& summary, const Config& config) {
  const auto& bad = summary.invalid();
  return bad ? invalid_estimate(summary.samples(), *bad, config)
             : auto_estimate({&summary}, config);
}

Estimate pool_runs(const std::vector<Run>& runs, const Config& config) {
  std::size_t samples = 0;
  std::size_t skipped = 0;
  std::vector<const BlockSeries*> summaries;
  for (const Run& run : runs) {
    samples += run.samples;
    skipped += run.skipped;
    summaries.push_back(&run.summary);
  }
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (const auto& bad = runs[i].summary.invalid()) {
      Estimate estimate =
          invalid_run(i, runs.size(), samples, {bad->index + runs[i].skipped, bad->value}, config);
      if (config.nan_policy == NanPolicy::raise) {
        throw std::invalid_argument(estimate.reason);
      }
      return estimate;
    }
  }
  Estimate estimate = auto_estimate(summaries, config);
  restore_counts(estimate, samples, skipped, config);
  return estimate;
}

}  // namespace steadyrun::detail
