// When a monitor looks at its data.
#pragma once

#include <cstddef>
#include <optional>

#include "steadyrun/monitor.hpp"

namespace steadyrun::detail {

/// `min_samples`, or its default if that is 0.
std::size_t earliest_stop(const RunLimits& limits);

/// The first check after `samples` rows. There are eight to each doubling, and one at
/// `max_samples`, which is the last.
std::optional<std::size_t> check_after(std::size_t samples, const RunLimits& limits);

/// The last check at or before `samples` rows, or 0.
std::size_t check_up_to(std::size_t samples, const RunLimits& limits);

}  // namespace steadyrun::detail
