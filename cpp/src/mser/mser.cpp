#include "steadyrun/mser.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>

#include "mser/batches.hpp"
#include "mser/classic.hpp"
#include "mser/rule.hpp"
#include "mser/variants.hpp"
#include "options.hpp"
#include "results.hpp"
#include "summary/block.hpp"

namespace steadyrun {
namespace {

using detail::Batches;
using detail::ClassicMSER;
using detail::Ranking;

std::size_t candidate_count(std::size_t batches, Search search) {
  return detail::last_candidate(batches, search) + 1;
}

bool is_classic(const MSEROptions& options) {
  return options.exponent == 2 && options.center == Center::mean;
}

/// Makes the classic rule's pass, a second time at another scale if need be. The other rules take
/// their scale and their means from it. Empty if a sample is not finite.
std::optional<ClassicMSER> classic_of(SeriesView x, Batches& batches, const MSEROptions& options) {
  const std::size_t used = batches.count() * batches.batch_size();
  if (detail::first_non_finite(x.slice(used, x.size() - used))) {
    return std::nullopt;
  }
  if (!batches.looks_tiny()) {
    ClassicMSER rule(batches, options.threads);
    if (rule.finite()) {
      return rule;
    }
  }
  if (detail::first_non_finite(x)) {
    return std::nullopt;
  }
  batches.rescale();
  return ClassicMSER(batches, options.threads);
}

double in_data_unit(double statistic, const Batches& batches) {
  const auto size = static_cast<double>(batches.batch_size());
  return std::ldexp(statistic / (size * size), 2 * batches.units().exponent);
}

void rank_variant(const Batches& batches, const ClassicMSER& summary, Center center,
                  Ranking& ranking) {
  if (center == Center::mean) {
    detail::rank_about_kept_mean(batches, ranking);
    return;
  }
  const std::size_t quarter = std::max<std::size_t>(batches.count() / 4, 1);
  detail::rank_about_centre(batches, summary.kept_mean(batches.count() - quarter), ranking);
}

struct Choice {
  std::size_t cut;   ///< In batches.
  double statistic;  ///< In the data's unit.
};

Choice choose(const Batches& batches, const ClassicMSER& summary, const MSEROptions& options) {
  const std::size_t candidates = candidate_count(batches.count(), options.search);
  if (is_classic(options)) {
    const std::size_t cut = options.search == Search::first_local
                                ? summary.first_local_minimum(candidates)
                                : summary.minimum(candidates);
    return {cut, in_data_unit(summary.statistic(cut), batches)};
  }
  Ranking ranking(batches, options, candidates);
  rank_variant(batches, summary, options.center, ranking);
  return {ranking.cut(), ranking.statistic()};
}

std::string why_unusable(SeriesView x, std::size_t batch_size) {
  if (const auto bad = detail::first_non_finite(x)) {
    return detail::invalid_reason({*bad, x[*bad]});
  }
  if (x.empty()) {
    return detail::empty_estimate({}).reason;
  }
  return "Too few samples: MSER needs at least two batches of " + std::to_string(batch_size) +
         ", and there are " + std::to_string(x.size()) + " samples.";
}

}  // namespace

MSERResult mser(SeriesView x, const MSEROptions& options) {
  detail::validate(options);
  MSERResult result;
  result.total_samples = x.size();
  result.batch_size = options.batch_size;
  result.batch_count = x.size() / options.batch_size;
  if (result.batch_count >= 2) {
    Batches batches(x, options.batch_size);
    if (const auto rule = classic_of(x, batches, options)) {
      const auto [cut, statistic] = choose(batches, *rule, options);
      result.mser_value = statistic;
      result.mean =
          batches.units().position(rule->kept_mean(cut) / static_cast<double>(options.batch_size));
      detail::set_cut(result, cut, options.search);
      return result;
    }
  }
  result.reason = why_unusable(x, options.batch_size);
  return result;
}

MSERCurve mser_curve(SeriesView x, const MSEROptions& options) {
  detail::validate(options);
  MSERCurve curve;
  if (x.size() / options.batch_size < 2) {
    return curve;
  }
  Batches batches(x, options.batch_size);
  const std::size_t candidates = candidate_count(batches.count(), options.search);
  const auto rule = classic_of(x, batches, options);
  if (!rule) {
    curve.statistic.assign(candidates, std::numeric_limits<double>::quiet_NaN());
  } else if (is_classic(options)) {
    curve.statistic = rule->curve(candidates);
    for (double& statistic : curve.statistic) {
      statistic = in_data_unit(statistic, batches);
    }
  } else {
    curve.statistic.resize(candidates);
    Ranking ranking(batches, options, candidates, curve.statistic.data());
    rank_variant(batches, *rule, options.center, ranking);
  }
  curve.cuts.resize(candidates);
  for (std::size_t cut = 0; cut < candidates; ++cut) {
    curve.cuts[cut] = cut * options.batch_size;
  }
  return curve;
}

}  // namespace steadyrun
