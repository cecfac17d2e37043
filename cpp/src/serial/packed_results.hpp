// Results as the bytes that one rank shares with the others.
#pragma once

#include <string>
#include <string_view>

#include "steadyrun/estimate.hpp"
#include "steadyrun/monitor.hpp"

namespace steadyrun::detail {

std::string pack_estimate(const Estimate& estimate);
Estimate unpack_estimate(std::string_view bytes);

std::string pack_report(const MonitorReport& report);
MonitorReport unpack_report(std::string_view bytes);

}  // namespace steadyrun::detail
