#include "derived/linearise.hpp"

#include <algorithm>
#include <cmath>

#include "derived/evaluate.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using Kind = Statistic::Kind;

/// Central differences, over a step far below the standard error and far above the rounding.
std::vector<Wide> numerical_gradient(const Plan& plan, const JointBlock& total,
                                     const std::vector<Wide>& means) {
  std::vector<Wide> slopes;
  for (std::size_t i = 0; i < means.size(); ++i) {
    const Wide error = sqrt(total.covariance(plan, i, i) / real(total.rows()));
    const Wide step = std::max(error * 0.01, abs(means[i]) * 0x1p-44);
    std::vector<Wide> above = means;
    std::vector<Wide> below = means;
    above[i] += step;
    below[i] += -step;
    slopes.push_back((value_at(plan, above) - value_at(plan, below)) / (above[i] - below[i]));
  }
  return slopes;
}

Wide between_blocks(const PooledBlocks& blocks, const DerivedSeries& series, std::size_t cut) {
  Wide sum;
  for (std::size_t b = 0; b < series.size(); ++b) {
    if (const PlacedBlock& placed = blocks.all()[b]; placed.first_row >= cut) {
      sum += series[b].mean * series[b].mean * real(placed.joint().rows());
    }
  }
  return sum;
}

/// w (x - mean) / mean(w), about the second half of the runs.
DerivedSeries weighted_deviations(const PooledBlocks& blocks, std::size_t term) {
  const Plan& plan = blocks.plan();
  const JointBlock late = blocks.merged_after(blocks.middle());
  const Wide weight = late.mean(plan, 0);
  DerivedSeries series(blocks.all().size());
  for (std::size_t b = 0; b < series.size() && !weight.is_zero(); ++b) {
    const JointBlock& block = blocks.all()[b].joint();
    const BlockMoments found = weighted_term(plan, block, term, late.term_mean(plan, term));
    series[b] = {found.mean / weight, found.squares / (weight * weight)};
  }
  return series;
}

}  // namespace

// w (x - origin) is the feature w d, and w times the anchor's distance from the origin.
BlockMoments weighted_term(const Plan& plan, const JointBlock& block, std::size_t term,
                           const Wide& origin) {
  const Wide distance = block.anchor(term) - origin;
  const Wide squares =
      block.comoment(plan, 1 + term, 1 + term) +
      distance * (2 * block.comoment(plan, 0, 1 + term) + distance * block.comoment(plan, 0, 0));
  return {block.mean(plan, 1 + term) + distance * block.mean(plan, 0), std::max(squares, Wide())};
}

Wide value_at(const Plan& plan, const std::vector<Wide>& statistics) {
  if (!plan.function) {
    return evaluate(plan.formula, statistics);
  }
  std::vector<double> means(statistics.size());
  std::transform(statistics.begin(), statistics.end(), means.begin(),
                 [](const Wide& mean) { return mean.in_units(); });
  return plan.function(means);
}

DerivedSeries term_series(const PooledBlocks& blocks, std::size_t term) {
  const Plan& plan = blocks.plan();
  // A short block's weighted mean is biased, so runs with blocks of other lengths would disagree.
  const auto differ = [](const QuantityRun& a, const QuantityRun& b) {
    return a.summary->block_length() != b.summary->block_length();
  };
  if (plan.weights && std::adjacent_find(blocks.runs().begin(), blocks.runs().end(), differ) !=
                          blocks.runs().end()) {
    return weighted_deviations(blocks, term);
  }
  const auto has_weight = [&](const PlacedBlock& placed) {
    return !placed.joint().mean(plan, 0).is_zero();
  };
  const auto last = std::find_if(blocks.all().rbegin(), blocks.all().rend(), has_weight);
  const Wide origin = last != blocks.all().rend() ? last->joint().anchor(term) : Wide();
  DerivedSeries series;
  series.reserve(blocks.all().size());
  for (const PlacedBlock& placed : blocks.all()) {
    const JointBlock& block = placed.joint();
    // A block with no weight shows its first value, which still tells of a warm-up.
    BlockMoments& moments = series.emplace_back(BlockMoments{block.anchor(term) - origin, 0});
    if (has_weight(placed)) {
      moments.mean += block.mean(plan, 1 + term) / block.mean(plan, 0);
      moments.squares = block.covariance(plan, term, term) * real(block.rows());
    }
  }
  return series;
}

Tangent::Tangent(const PooledBlocks& pooled, const KeptRows& rows,
                 const std::vector<QuantileFit>& quantiles)
    : blocks(pooled), kept(rows), fits(quantiles) {
  const Plan& plan = blocks.plan();
  auto fit = fits.begin();
  for (const Statistic& s : plan.statistics) {
    if (s.kind == Kind::quantile) {
      statistics.emplace_back((fit++)->value);
    } else {
      statistics.push_back(s.kind == Kind::mean ? kept.total.term_mean(plan, s.term)
                                                : kept.total.covariance(plan, s.term, s.other));
    }
  }
  value = value_at(plan, statistics);
  slopes = plan.function ? numerical_gradient(plan, kept.total, statistics)
                         : gradient(plan.formula, statistics);
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    const auto is_still = [&](std::size_t term) {
      return kept.total.covariance(plan, term, term).is_zero();
    };
    if (is_still(plan.statistics[i].term) || is_still(plan.statistics[i].other)) {
      slopes[i] = 0;
    }
  }
}

// With e = x - mean(x), a mean has the influence w e / mean(w), and a covariance c has
// w (e e' - c) / mean(w). In a block e = d + s, where s is the anchor's distance from the mean.
DerivedSeries Tangent::influence_of_moments(const std::vector<Wide>& factors) const {
  const Plan& plan = blocks.plan();
  const JointBlock& total = kept.total;
  const std::size_t features = plan.features();
  const Wide mean_weight = total.mean(plan, 0);
  DerivedSeries series(blocks.all().size());
  std::vector<Wide> of_feature(features);
  for (std::size_t b = 0; b < series.size(); ++b) {
    const JointBlock& block = blocks.all()[b].joint();
    const auto distance = [&](std::size_t term) {
      return (block.anchor(term) - total.anchor(term)) - total.mean(plan, 1 + term) / mean_weight;
    };
    std::fill(of_feature.begin(), of_feature.end(), Wide());
    for (std::size_t i = 0; i < factors.size(); ++i) {
      const Statistic& s = plan.statistics[i];
      if (factors[i].is_zero() || s.kind == Kind::quantile) {
        continue;
      }
      const Wide factor = factors[i] / mean_weight;
      if (s.kind == Kind::mean) {
        of_feature[1 + s.term] += factor;
        of_feature[0] += factor * distance(s.term);
      } else {
        of_feature[plan.product_feature(s.term, s.other)] += factor;
        of_feature[1 + s.term] += factor * distance(s.other);
        of_feature[1 + s.other] += factor * distance(s.term);
        of_feature[0] += factor * (distance(s.term) * distance(s.other) - statistics[i]);
      }
    }
    BlockMoments& moments = series[b];
    Wide apart;
    for (std::size_t f = 0; f < features; ++f) {
      if (!of_feature[f].is_zero()) {
        moments.mean += of_feature[f] * block.mean(plan, f);
        apart += of_feature[f] * of_feature[f] * block.comoment(plan, f, f);
        for (std::size_t g = 0; g < f; ++g) {
          moments.squares += 2 * of_feature[f] * of_feature[g] * block.comoment(plan, f, g);
        }
      }
    }
    moments.squares += apart;
    moments.squares = moments.squares < apart * 1e-13 ? Wide() : moments.squares;  // only rounding
  }
  return series;
}

// Block means keep every cross-correlation. A digest cannot tell how its quantile goes with the
// rest inside a block, so the spread there, which sets no error bar, is scaled as the means' is.
DerivedSeries Tangent::influence(const std::vector<Wide>& factors) const {
  DerivedSeries series = influence_of_moments(factors);
  if (fits.empty()) {
    return series;
  }
  Wide apart = between_blocks(blocks, series, kept.cut.samples);
  for (std::size_t q = 0; q < fits.size(); ++q) {
    const Wide factor = factors[blocks.plan().quantiles[q]] * fits[q].slope;
    for (std::size_t b = 0; b < series.size(); ++b) {
      series[b].mean += factor * fits[q].exceedance[b].mean;
      series[b].squares += factor * factor * fits[q].exceedance[b].squares;
    }
    apart += factor * factor * between_blocks(blocks, fits[q].exceedance, kept.cut.samples);
  }
  if (!apart.is_zero()) {
    const Wide scale = between_blocks(blocks, series, kept.cut.samples) / apart;
    for (BlockMoments& moments : series) {
      moments.squares = moments.squares * scale;
    }
  }
  return series;
}

}  // namespace steadyrun::detail
