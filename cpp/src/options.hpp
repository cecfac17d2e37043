// Checking options, and reading them from text. Everything here throws `std::invalid_argument`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "steadyrun/config.hpp"
#include "steadyrun/mser.hpp"

namespace steadyrun::detail {

void validate(const Config& config);
void validate(const MSEROptions& options);
void validate_threads(int threads);
/// Throws unless the options suit replications.
void validate_for_replications(const Config& config);
void validate_for_quantities(const Config& config);

Method parse_method(std::string_view name);
NanPolicy parse_nan_policy(std::string_view name);
Center parse_center(std::string_view name);
Search parse_search(std::string_view name);

/// A number for a message, to `digits` significant digits, whatever the locale.
std::string number_text(double value, int digits = 3);
/// Text that differs for any two different numbers.
std::string exact_text(double value);

/// The first `most` names in quotes, and how many more there are.
std::string list_text(const std::vector<std::string>& names, std::size_t most);

Config without_tolerances(Config config);

}  // namespace steadyrun::detail
