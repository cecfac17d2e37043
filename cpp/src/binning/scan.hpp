// The two halves of a scan, between which ranks merge their summaries.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "binning/levels.hpp"
#include "steadyrun/binning.hpp"

namespace steadyrun::detail {

/// The samples behind `g_ips` where it is only a cross-check, so that its cost is bounded.
constexpr std::size_t cross_check_samples = std::size_t{1} << 14U;

/// Throws for a bad option.
void validate_binning(const BinningOptions& options);

/// How many of the last samples give the lags of a valid summary.
std::size_t lag_samples(const BinningSummary& summary, const BinningOptions& options);

/// Throws for a bad option. `rank` is only for naming the place of an invalid sample.
std::vector<BinningSummary> summarise(const std::vector<Observable>& observables,
                                      const BinningOptions& options,
                                      std::optional<std::size_t> rank = {});

/// The same summary gives the same bits on every machine.
template <class T>
BinningScan<T> scan_of(const BinningSummary& summary, const BinningOptions& options);

template <class T>
std::vector<BinningScan<T>> scans_of(const std::vector<BinningSummary>& summaries,
                                     const BinningOptions& options) {
  std::vector<BinningScan<T>> scans;
  scans.reserve(summaries.size());
  for (const BinningSummary& summary : summaries) {
    scans.push_back(scan_of<T>(summary, options));
  }
  return scans;
}

/// How many bin sizes the curve has, given the longest chain's length.
std::size_t curve_length(std::size_t longest, const BinningOptions& options);

inline Observable observable_of(SeriesView x) { return {x, {}}; }
inline Observable observable_of(ComplexSeriesView x) { return {x.real(), x.imag()}; }
template <class Series>
Observable observable_of(const std::pair<const std::string, Series>& entry) {
  return observable_of(entry.second);
}

template <class Container>
std::vector<Observable> observables_of(const Container& all) {
  std::vector<Observable> observables;
  observables.reserve(all.size());
  for (const auto& x : all) {
    observables.push_back(observable_of(x));
  }
  return observables;
}

template <class T>
std::map<std::string, BinningScan<T>> by_name(const std::map<std::string, std::vector<T>>& names,
                                              std::vector<BinningScan<T>> scans) {
  std::map<std::string, BinningScan<T>> named;
  auto scan = scans.begin();
  for (const auto& entry : names) {
    named.emplace(entry.first, std::move(*scan++));
  }
  return named;
}

}  // namespace steadyrun::detail
