#include "auto/interval.hpp"

#include <algorithm>
#include <cmath>

#include "auto/tuning.hpp"
#include "distributions.hpp"

namespace steadyrun::detail {

// A run that has missed its rare excursions has both a low mean and a small standard error, so the
// interval reaches further on the side of the long tail, and a little less far on the other. A run
// that one excursion dominates has not missed it.
Reach interval_reach(double standard_error, double dof, const Shape& shape, double confidence) {
  using namespace tuning::interval;
  const double tail = (1 - confidence) / 2;
  const double z = normal_upper_quantile(tail);
  const double symmetric = student_upper_quantile(tail, dof) * standard_error;
  const double widening = widening_per_skew * std::abs(shape.skew);
  const double longer =
      symmetric * (1 + z * std::min(widening * (1 - shape.episode_share), most_widening));
  const double shorter =
      symmetric * (1 - std::min(z * widening * narrowing_per_widening, most_narrowing));
  return shape.skew > 0 ? Reach{shorter, longer} : Reach{longer, shorter};
}

}  // namespace steadyrun::detail
