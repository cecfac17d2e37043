// A verdict in words: what was seen, where, and what to do.
#pragma once

#include <string>

#include "auto/verdict.hpp"

namespace steadyrun::detail {

std::string reason_for_trust(bool settled);

/// For a test that failed, other than that of precision.
std::string reason_for(const Finding& failed, const Estimate& estimate, const Evidence& evidence,
                       const Config& config);

}  // namespace steadyrun::detail
