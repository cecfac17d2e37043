// A quantity from end to end: a common cut, the linearised series, and the default method on that.
// Arrays, replications, monitors and ranks all come through here.
#pragma once

#include <vector>

#include "auto/assess.hpp"
#include "derived/quantity_run.hpp"

namespace steadyrun::detail {

/// As `assess`. The evidence is that of the linearised series.
Assessment assess_quantity(const Plan& plan, const std::vector<QuantityRun>& runs,
                           const Config& config);

/// The quantity in each run alone, after the cut. NaN where there is none. No run has a fault.
std::vector<double> values_by_run(const Plan& plan, const std::vector<QuantityRun>& runs,
                                  const Cut& cut);

/// The angle that is a whole number of periods from `angle`, and at least `lowest`.
double wrapped(double angle, double lowest, double period);

}  // namespace steadyrun::detail
