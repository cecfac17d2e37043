#include "derived/curvature.hpp"

#include <algorithm>
#include <cmath>

#include "derived/evaluate.hpp"
#include "derived/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// Each batch's part in the error of a mean. Their dot products estimate covariances.
using Batches = std::vector<Wide>;

Batches batches_of(const Tangent& tangent, const DerivedSeries& series) {
  const std::size_t rows = tangent.kept.total.rows();
  Batches batches(tuning::derived::covariance_batches);
  std::size_t before = 0;
  for (std::size_t b = 0; b < series.size(); ++b) {
    if (const PlacedBlock& placed = tangent.blocks.all()[b];
        placed.first_row >= tangent.kept.cut.samples) {
      const auto batch = static_cast<std::size_t>(real(before) / real(rows) * real(batches.size()));
      batches[std::min(batch, batches.size() - 1)] +=
          series[b].mean * (real(placed.joint().rows()) / real(rows));
      before += placed.joint().rows();
    }
  }
  return batches;
}

Wide dot(const Batches& a, const Batches& b) {
  Wide sum;
  for (std::size_t i = 0; i < a.size(); ++i) {
    sum += a[i] * b[i];
  }
  return sum;
}

void add_multiple(std::vector<Wide>& sum, const Wide& factor, const std::vector<Wide>& part) {
  for (std::size_t i = 0; i < sum.size(); ++i) {
    sum[i] += factor * part[i];
  }
}

std::vector<Wide> regression(const std::vector<Batches>& all, const Batches& on, const Wide& unit) {
  std::vector<Wide> slopes;
  slopes.reserve(all.size());
  for (const Batches& one : all) {
    slopes.push_back(unit.is_zero() ? unit : dot(one, on) / unit);
  }
  return slopes;
}

}  // namespace

Curvature::Curvature(const Tangent& tangent) : tangent_(tangent) {
  const std::size_t count = tangent.statistics.size();
  std::vector<Batches> all;
  Batches linear(tuning::derived::covariance_batches);
  Wide apart;
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<Wide> alone(count);
    alone[i] = 1;
    all.push_back(batches_of(tangent, tangent.influence(alone)));
    add_multiple(linear, tangent.slopes[i], all[i]);
    apart += tangent.slopes[i] * tangent.slopes[i] * dot(all[i], all[i]);
  }
  cancels_ = count > 1 && dot(linear, linear) < apart * 1e-26;
  along_ = regression(all, linear, cancels_ ? Wide() : dot(linear, linear));
  for (std::size_t i = 0; i < count; ++i) {
    Batches rest = all[i];
    add_multiple(rest, -along_[i], linear);
    const Wide variance = dot(rest, rest);
    const bool is_rounding = variance < dot(all[i], all[i]) * 1e-20;
    across_.push_back(regression(all, rest, is_rounding ? Wide() : sqrt(variance)));
  }
}

Curvature::Probed Curvature::probe(double standard_error, const Reach& errors) const {
  constexpr int angles = 32;
  const Plan& plan = tangent_.blocks.plan();
  const double sideways = errors.below / 2 + errors.above / 2;
  Wide size = abs(tangent_.value);
  for (std::size_t i = 0; i < along_.size(); ++i) {
    size += abs(tangent_.slopes[i] * tangent_.statistics[i]);
  }
  const double rounding = (size * 0x1p-48).in_units();
  Probed out;
  double farthest = 0;
  const auto visit = [&](double linear, double aside, const Direction& across) {
    std::vector<Wide> moved = tangent_.statistics;
    add_multiple(moved, linear, along_);
    add_multiple(moved, aside, across);
    const Continued found = plan.function ? Continued{value_at(plan, moved)}
                                          : evaluate_from(plan.formula, tangent_.statistics, moved);
    const double change = (found.value - tangent_.value).in_units();
    if (found.crossed_a_pole || !std::isfinite(change)) {
      out.reach.below = found.crossed_a_pole || linear <= 0 ? HUGE_VAL : out.reach.below;
      out.reach.above = found.crossed_a_pole || linear >= 0 ? HUGE_VAL : out.reach.above;
      farthest = HUGE_VAL;
      return;
    }
    const double departure = std::abs(change - linear) > rounding ? change - linear : 0;
    farthest = std::max(farthest, std::abs(departure));
    out.reach.below = std::max(out.reach.below, -(linear + departure));
    out.reach.above = std::max(out.reach.above, linear + departure);
  };
  for (const Direction& across : across_) {
    for (int k = 0; k < angles; ++k) {
      const double cosine = std::cos(2 * pi * k / angles);
      visit(cosine * standard_error * (cosine > 0 ? errors.above : errors.below),
            std::sin(2 * pi * k / angles) * sideways, across);
    }
  }
  out.departure = farthest > 0 ? farthest / (sideways * standard_error) : 0;
  return out;
}

}  // namespace steadyrun::detail
