// Binning summaries as the bytes that ranks exchange.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "binning/summary.hpp"

namespace steadyrun::detail {

std::string pack(const std::vector<BinningSummary>& summaries);
std::vector<BinningSummary> unpack_summaries(std::string_view bytes);
/// Merges two packed lists of one length, item by item.
std::string merge_packed(std::string_view a, std::string_view b);

}  // namespace steadyrun::detail
