// The difference between two scenarios.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "derived/quantity_run.hpp"
#include "steadyrun/derived.hpp"

namespace steadyrun::detail {

Estimate compare_runs(const Quantity& quantity, const std::vector<Columns>& a,
                      const std::vector<Columns>& b, bool paired, const Config& config);

/// One rank's part in `compare_runs`, and the result from every rank's.
std::string pack_comparison(const Quantity& quantity, const std::vector<Columns>& a,
                            const std::vector<Columns>& b, bool paired, const Config& config);
Estimate pool_comparison(const Quantity& quantity, const std::vector<std::string_view>& ranks,
                         bool paired, const Config& config);

/// For independent estimates that were made with no tolerance.
Estimate difference_of(const Estimate& a, const Estimate& b, const Config& config);

/// Adds to the reason of a trustworthy difference whether it can be told from zero.
Estimate with_finding(Estimate difference);

/// Throws unless a and b have equally many `things`.
void require_pairs(std::size_t a, std::size_t b, const char* things);

}  // namespace steadyrun::detail
