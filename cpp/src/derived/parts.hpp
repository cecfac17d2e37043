// What the means in a quantity know about its error that the linearised series does not show.
#pragma once

#include <vector>

#include "auto/assess.hpp"
#include "auto/interval.hpp"
#include "derived/linearise.hpp"

namespace steadyrun::detail {

/// Independent means that lean opposite ways, as in the difference of two queues, hide each other's
/// lean, though either may have missed its excursions. So the `reach` and the possible skew become
/// at least what the means' own add up to, as far as their errors do not cancel. `terms` has each
/// term's own assessment, in its entry of `units`.
void heed_parts(const Tangent& tangent, const std::vector<Assessment>& terms,
                const std::vector<Wide>& units, double standard_error, Reach& reach, Shape& shape);

}  // namespace steadyrun::detail
