#include "mser/intervals.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "distributions.hpp"
#include "mser/batches.hpp"
#include "results.hpp"
#include "steadyrun/mser.hpp"
#include "summary/block_series.hpp"

namespace steadyrun::detail {
namespace {

constexpr std::size_t first_batch = 5;
constexpr std::size_t fewest_batches = 10;

/// Means of larger batches of the kept values, from centred running sums: O(1) a batch.
class Rebatcher {
 public:
  explicit Rebatcher(std::vector<double> values) : sums_(std::move(values)) {
    for (const double value : sums_) {
      mean_ += value;
    }
    mean_ /= static_cast<double>(sums_.size());
    double running = 0;
    for (double& value : sums_) {
      running += value - mean_;
      value = running;
    }
  }

  struct Spread {
    double squares;     ///< Centred, of the batch means.
    double successive;  ///< Of the differences between neighbours.
  };

  [[nodiscard]] Spread spread(std::size_t size, std::size_t count) const {
    const double centre = sums_[size * count - 1] / static_cast<double>(count);
    double previous = sums_[size - 1];
    Spread total{(previous - centre) * (previous - centre), 0};
    for (std::size_t j = 1; j < count; ++j) {
      const double sum = sums_[(j + 1) * size - 1] - sums_[j * size - 1];
      total.squares += (sum - centre) * (sum - centre);
      total.successive += (sum - previous) * (sum - previous);
      previous = sum;
    }
    const auto scale = static_cast<double>(size);
    return {total.squares / (scale * scale), total.successive / (scale * scale)};
  }

  [[nodiscard]] std::size_t size() const { return sums_.size(); }
  [[nodiscard]] double mean() const { return mean_; }

 private:
  std::vector<double> sums_;
  double mean_ = 0;
};

struct Batching {
  std::size_t size;
  std::size_t count;
  bool sufficient;
};

Batching fixed_count(std::size_t values, std::size_t count) {
  return values >= count ? Batching{values / count, count, true} : Batching{1, values, false};
}

/// Equations 3.12 to 3.20: grow the batches until von Neumann's test finds them independent.
Batching independent_batches(const Rebatcher& kept) {
  constexpr double critical = 0.8416;  // the normal 0.8 quantile
  for (std::size_t size = 1; kept.size() / size >= fewest_batches; size = (6 * size + 4) / 5) {
    const std::size_t count = kept.size() / size;
    const Rebatcher::Spread spread = kept.spread(size, count);
    const auto k = static_cast<double>(count);
    if (spread.squares == 0 || std::abs(1 - spread.successive / (2 * spread.squares)) <=
                                   critical * std::sqrt((k - 2) / (k * k - 1))) {
      return {size, count, true};
    }
  }
  Batching last_resort = fixed_count(kept.size(), fewest_batches);
  last_resort.sufficient = false;
  return last_resort;
}

MSERResult published_cut(SeriesView x, const Config& config) {
  if (config.warmup || x.size() < 4 * first_batch) {
    MSERResult none;
    none.converged = true;
    return none;
  }
  MSEROptions options;
  options.batch_size = first_batch;
  options.search = config.method == Method::mser5 ? Search::full : Search::half;
  options.center = config.method == Method::mser5y_lq ? Center::last_quarter : Center::mean;
  options.threads = config.threads;
  return mser(x, options);
}

void judge_published(Estimate& estimate, const MSERResult& cut, const Batching& batching,
                     const Config& config) {
  const double ratio = precision_ratio(estimate, config);
  const bool failed = !cut.converged && config.method == Method::mser5;
  if (ratio > 1 && batching.count >= fewest_batches && !failed) {
    // Equation 3.24: the number of batches of this size that the precision needs.
    const double batches = std::ceil(ratio * ratio * static_cast<double>(batching.count));
    const double samples = batches * static_cast<double>(batching.size * first_batch);
    set_imprecise(estimate, config, estimate.warmup + run_length(samples));
    if (!cut.converged) {
      set_status(estimate, Status::not_steady, cut.reason);
    }
  } else if (!cut.converged) {
    set_status(estimate, Status::not_steady, cut.reason);
  } else if (!batching.sufficient) {
    estimate.required_samples = std::max<std::size_t>(2 * estimate.samples, 200);
    set_status(estimate, Status::too_short,
               "There are too few independent batches to trust the interval: run longer.");
  } else {
    set_status(estimate, Status::ok, "The warm-up ends in the first half of the run.");
  }
}

}  // namespace

Estimate published_estimate(SeriesView x, const Config& config) {
  const MSERResult cut = published_cut(x, config);
  const SeriesView steady = x.slice(cut.truncation_point, x.size() - cut.truncation_point);
  const BlockSeries summary = BlockSeries::of(steady, config.threads);
  if (const auto& bad = summary.invalid()) {
    return invalid_estimate(x.size(), *bad, config);  // MSER cuts nothing from such a series
  }
  const Block total = summary.from(0);
  if (total.squares == 0 && cut.converged) {
    return constant_estimate(total.anchor, cut.truncation_point, x.size(), config);
  }

  Estimate estimate = blank_estimate(x.size(), config);
  estimate.warmup = cut.truncation_point;
  estimate.mean = mean_of(total);
  estimate.std =
      std::ldexp(std::sqrt(total.squares / static_cast<double>(steady.size() - 1)), total.exponent);
  Batching batching{1, 0, false};
  if (steady.size() >= 2 * first_batch) {
    Batches batches(steady, first_batch);
    if (total.exponent != 0) {
      batches.rescale();
    }
    const Rebatcher kept(batches.values());
    batching =
        config.method == Method::mser5 ? fixed_count(kept.size(), 20) : independent_batches(kept);
    const auto k = static_cast<double>(batching.count);
    const double error =
        std::sqrt(kept.spread(batching.size, batching.count).squares / (k * (k - 1)));
    estimate.mean = batches.units().position(kept.mean() / first_batch);
    estimate.standard_error = batches.units().length(error / first_batch);
    const double reach =
        student_upper_quantile((1 - config.confidence) / 2, k - 1) * estimate.standard_error;
    set_interval(estimate, reach, reach);
    set_efficiency(estimate, kept.size() * first_batch);
  }
  judge_published(estimate, cut, batching, config);
  return estimate;
}

}  // namespace steadyrun::detail
