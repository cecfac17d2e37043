#include "steadyrun/analyze.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "auto/assess.hpp"
#include "kernels/parallel.hpp"
#include "mser/intervals.hpp"
#include "options.hpp"
#include "results.hpp"
#include "summary/columns.hpp"
#include "summary/run.hpp"

namespace steadyrun {
namespace {

using detail::BlockSeries;

Estimate published(SeriesView x, const Config& config) {
  return x.empty() ? detail::empty_estimate(config) : detail::published_estimate(x, config);
}

/// The index in `x` of the sample that has `rank` others before it, not counting NaNs.
std::size_t index_among_numbers(SeriesView x, std::size_t rank) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!std::isnan(x[i]) && rank-- == 0) {
      return i;
    }
  }
  return x.size();
}

/// The published methods read the samples themselves, and can cut at any of them.
Estimate analyze_as_published(SeriesView x, const Config& config) {
  const SeriesView remainder = detail::after_warmup(x, config);
  Estimate estimate = published(remainder, config);
  const std::size_t skipped = x.size() - remainder.size();
  if (estimate.first_invalid && config.nan_policy == NanPolicy::omit) {
    estimate = published(detail::without_nan(remainder), config);
    if (estimate.first_invalid) {
      estimate.first_invalid = index_among_numbers(remainder, *estimate.first_invalid);
    } else if (estimate.warmup > 0) {
      estimate.warmup = index_among_numbers(remainder, estimate.warmup);
    }
  }
  if (estimate.first_invalid) {
    const std::size_t index = skipped + *estimate.first_invalid;
    estimate = detail::invalid_estimate(x.size(), {index, x[index]}, config);
    if (config.nan_policy == NanPolicy::raise) {
      throw std::invalid_argument(estimate.reason);
    }
    return estimate;
  }
  estimate.warmup += skipped;
  detail::restore_counts(estimate, x.size(), skipped, config);
  return estimate;
}

/// Passes the summaries' memory from one group to the next: fresh pages cost more than the pass.
class Spares {
 public:
  std::vector<BlockSeries> take() {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (spares_.empty()) {
      return {};
    }
    std::vector<BlockSeries> spare = std::move(spares_.back());
    spares_.pop_back();
    return spare;
  }

  void give(std::vector<BlockSeries> used) {
    const std::lock_guard<std::mutex> lock(mutex_);
    spares_.push_back(std::move(used));
  }

 private:
  std::mutex mutex_;
  std::vector<std::vector<BlockSeries>> spares_;
};

/// Whole rows if there are few metrics, since memory is read fastest in order. Otherwise whole
/// cache lines, and few enough for the summaries to stay in cache.
std::size_t widest_group(std::size_t metrics, int workers) {
  const auto parts = static_cast<std::size_t>(workers);
  return metrics > 256 ? 64 : (metrics + 8 * parts - 1) / (8 * parts) * 8;
}

/// The work in all the series, in samples: the estimator itself costs as much as reading 2^14.
std::size_t work_in(const std::vector<SeriesView>& series) {
  std::size_t work = 0;
  for (const SeriesView& x : series) {
    work += x.size() + (std::size_t{1} << 14U);
  }
  return work;
}

}  // namespace

Estimate analyze(SeriesView x, const Config& config) {
  detail::validate(config);
  return config.method == Method::automatic
             ? detail::assess(detail::summarise_run(x, config), config).estimate
             : analyze_as_published(x, config);
}

std::vector<Estimate> analyze_many(const std::vector<SeriesView>& metrics, const Config& config) {
  detail::validate(config);
  const int workers = detail::thread_count(config.threads, work_in(metrics));
  const std::size_t widest =
      config.method == Method::automatic ? widest_group(metrics.size(), workers) : 1;
  const std::vector<std::size_t> starts =
      detail::group_starts(metrics, widest, [](std::size_t) { return true; });

  std::vector<Estimate> estimates(metrics.size());
  Spares spares;
  detail::parallel_for(starts.size() - 1, workers, [&](std::size_t group) {
    const std::size_t first = starts[group];
    const std::size_t count = starts[group + 1] - first;
    if (count == 1) {
      estimates[first] = analyze(metrics[first], config);
      return;
    }
    const SeriesView remainder = detail::after_warmup(metrics[first], config);
    const std::size_t samples = metrics[first].size();
    auto summaries = BlockSeries::of_columns(remainder, count, spares.take());
    for (std::size_t i = 0; i < count; ++i) {
      detail::Run run{std::move(summaries[i]), samples, samples - remainder.size(), {}};
      estimates[first + i] = run.summary.invalid() && config.nan_policy == NanPolicy::omit
                                 ? analyze(metrics[first + i], config)
                                 : detail::assess(run, config).estimate;
      summaries[i] = std::move(run.summary);
    }
    spares.give(std::move(summaries));
  });
  return estimates;
}

Estimate analyze_replications(const std::vector<SeriesView>& runs, const Config& config) {
  return detail::assess(detail::summarise_runs(runs, config), config).estimate;
}

}  // namespace steadyrun
