#include "derived/parts.hpp"

#include <algorithm>
#include <cmath>

#include "derived/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {

void heed_parts(const Tangent& tangent, const std::vector<Assessment>& terms,
                const std::vector<Wide>& units, double standard_error, Reach& reach, Shape& shape) {
  const Plan& plan = tangent.blocks.plan();
  if (plan.statistics.size() < 2 || plan.weights || plan.period || !(standard_error > 0)) {
    return;
  }
  // Sums of squares, in units of the quantity's variance.
  double variance = 0;
  double skew = 0;
  Reach apart{0, 0};
  for (std::size_t i = 0; i < plan.statistics.size(); ++i) {
    if (plan.statistics[i].kind != Statistic::Kind::mean) {
      return;
    }
    const Assessment& part = terms[plan.statistics[i].term];
    const Estimate& own = part.estimate;
    const double slope =
        (tangent.slopes[i] * units[plan.statistics[i].term] / standard_error).in_units();
    const double down = square(slope * reach_of(own).below);
    const double up = square(slope * reach_of(own).above);
    apart = {apart.below + (slope > 0 ? down : up), apart.above + (slope > 0 ? up : down)};
    variance += square(slope * own.standard_error);
    skew += square(slope * own.standard_error * part.evidence.shape.possible_skew);
  }
  if (!(variance > 0) || !std::isfinite(apart.below + apart.above)) {
    return;
  }
  constexpr double cancelled = tuning::derived::cancelled_variance;
  const double uncancelled = std::clamp((cancelled - variance) / (cancelled - 1), 0.0, 1.0);
  const auto raise = [&](double& own, double squares, double unit) {
    own += uncancelled * std::max(std::sqrt(squares / variance) * unit - own, 0.0);
  };
  raise(reach.below, apart.below, standard_error);
  raise(reach.above, apart.above, standard_error);
  raise(shape.possible_skew, skew, 1);
}

}  // namespace steadyrun::detail
