#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "binning/lags.hpp"
#include "binning/scan.hpp"
#include "kernels/parallel.hpp"
#include "options.hpp"

namespace steadyrun {
namespace detail {
namespace {

constexpr std::size_t widest_group = 16;

/// Other chains can only add valid points, so a chain that has enough of its own rules it out.
bool may_fall_back(const BinningSummary& summary, const BinningOptions& options) {
  const std::size_t valid =
      std::min(curve_length(summary.longest, options), summary.levels.size() - 1);
  return valid <= static_cast<std::size_t>(options.plateau_len);
}

/// Where each group that is read side by side begins, and where the last one ends.
std::vector<std::size_t> side_by_side_starts(const std::vector<Observable>& observables) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < observables.size(); ++i) {
    const SeriesView& x = observables[i].real;
    const bool is_column = std::abs(x.stride()) > (observables[i].imag ? 2 : 1);
    if (i == 0 || !is_column || i - starts.back() == widest_group ||
        x.size() != observables[i - 1].real.size()) {
      starts.push_back(i);
    }
  }
  starts.push_back(observables.size());
  return starts;
}

template <class T, class Container>
std::vector<BinningScan<T>> scan_all(const Container& all, const BinningOptions& options) {
  return scans_of<T>(summarise(observables_of(all), options), options);
}

}  // namespace

void validate_binning(const BinningOptions& options) {
  if (!(options.epsilon > 0) || std::isinf(options.epsilon)) {
    throw std::invalid_argument("epsilon must be positive and finite, got " +
                                number_text(options.epsilon, 6));
  }
  if (options.plateau_len < 1) {
    throw std::invalid_argument("plateau_len must be at least 1, got " +
                                std::to_string(options.plateau_len));
  }
  validate_threads(options.threads);
}

std::size_t lag_samples(const BinningSummary& summary, const BinningOptions& options) {
  if (!options.enable_ips || summary.longest == 0) {
    return 0;
  }
  return may_fall_back(summary, options) ? summary.longest
                                         : std::min(summary.longest, cross_check_samples);
}

std::vector<BinningSummary> summarise(const std::vector<Observable>& observables,
                                      const BinningOptions& options,
                                      std::optional<std::size_t> rank) {
  validate_binning(options);
  std::size_t samples = 0;
  for (const Observable& observable : observables) {
    samples += observable.real.size();
  }
  const std::vector<std::size_t> starts = side_by_side_starts(observables);
  const std::size_t groups = starts.size() - 1;
  const int threads = thread_count(options.threads, samples);
  // With few groups, the threads share each one instead.
  const int group_threads = groups >= static_cast<std::size_t>(threads) ? threads : 1;

  std::vector<BinningSummary> summaries(observables.size());
  parallel_for(groups, group_threads, [&](std::size_t group) {
    const std::size_t first = starts[group];
    auto own = summarise_levels(&observables[first], starts[group + 1] - first, options.threads);
    std::move(own.begin(), own.end(), &summaries[first]);
  });
  const int lag_threads = options.enable_ips ? thread_count(options.threads, 8 * samples) : 1;
  parallel_for(summaries.size(), lag_threads, [&](std::size_t i) {
    BinningSummary& summary = summaries[i];
    if (summary.invalid) {
      summary.invalid_rank = rank;
    } else if (const std::size_t count = lag_samples(summary, options); count > 0) {
      summarise_lags(summary, observables[i], count);
    }
  });
  return summaries;
}

}  // namespace detail

using detail::Complex;

BinningScan<double> BinningSEScan(SeriesView x, const BinningOptions& options) {
  return std::move(BinningSEScanMany(std::vector{x}, options)[0]);
}

BinningScan<Complex> BinningSEScan(ComplexSeriesView x, const BinningOptions& options) {
  return std::move(BinningSEScanMany(std::vector{x}, options)[0]);
}

std::vector<BinningScan<double>> BinningSEScanMany(const std::vector<SeriesView>& observables,
                                                   const BinningOptions& options) {
  return detail::scan_all<double>(observables, options);
}

std::vector<BinningScan<Complex>> BinningSEScanMany(
    const std::vector<ComplexSeriesView>& observables, const BinningOptions& options) {
  return detail::scan_all<Complex>(observables, options);
}

template <class T>
std::map<std::string, BinningScan<T>> BinningSEScanMany(
    const std::map<std::string, std::vector<T>>& observables, const BinningOptions& options) {
  return detail::by_name(observables, detail::scan_all<T>(observables, options));
}

template std::map<std::string, BinningScan<double>> BinningSEScanMany(
    const std::map<std::string, std::vector<double>>&, const BinningOptions&);
template std::map<std::string, BinningScan<Complex>> BinningSEScanMany(
    const std::map<std::string, std::vector<Complex>>&, const BinningOptions&);

}  // namespace steadyrun
