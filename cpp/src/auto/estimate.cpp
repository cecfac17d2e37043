#include "auto/estimate.hpp"

#include <cmath>

#include "auto/cut.hpp"
#include "auto/error.hpp"
#include "auto/interval.hpp"
#include "auto/kept.hpp"
#include "auto/verdict.hpp"
#include "results.hpp"

namespace steadyrun::detail {
namespace {

/// The runs that have samples, in common units.
struct Input {
  Units units;
  std::vector<NormalisedBlocks> runs;
  std::vector<std::size_t> positions;  ///< Of each, as the caller counts them.
  std::size_t samples = 0;
};

Input input_of(const std::vector<const BlockSeries*>& runs) {
  Input input;
  std::vector<const BlockSeries*> used;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (runs[i]->samples() > 0) {
      used.push_back(runs[i]);
      input.positions.push_back(i);
      input.samples += runs[i]->samples();
    }
  }
  if (!used.empty()) {
    input.units = units_of(used);
  }
  input.runs.reserve(used.size());
  for (const BlockSeries* run : used) {
    input.runs.push_back(normalise(*run, input.units));
  }
  return input;
}

Evidence gather_evidence(const Input& input, const Cut& cut, const Kept& kept) {
  Evidence evidence;
  evidence.runs = input.runs.size();
  evidence.samples = input.samples;
  evidence.kept = kept.count;
  evidence.cut = cut;
  evidence.error = measure_error(kept);
  evidence.shape = measure_shape(kept, evidence.error.standard_error);
  evidence.drift = measure_drift(input.runs, kept, evidence.error.trend_noise);
  evidence.farthest_run = input.positions[kept.farthest_run];
  if (const auto stuck = find_stuck(input.runs, kept.parts)) {
    evidence.stuck = Stuck{input.positions[stuck->run], stuck->since};
  }
  if (const auto twins = find_twins(input.runs, kept.parts)) {
    evidence.twins = Twins{input.positions[twins->earlier], input.positions[twins->later]};
  }
  return evidence;
}

}  // namespace

Estimate auto_estimate(const std::vector<const BlockSeries*>& runs, const Config& config) {
  const Input input = input_of(runs);
  if (input.runs.empty()) {
    return empty_estimate(config);
  }
  const Cut cut = config.warmup ? Cut{} : find_cut(input.runs);
  const Kept kept = keep_after(input.runs, cut.samples);
  const double mean = input.units.position(kept.mean);
  if (kept.variance == 0) {
    return constant_estimate(mean, cut.samples, input.samples, config);
  }
  const Evidence evidence = gather_evidence(input, cut, kept);

  Estimate estimate = blank_estimate(input.samples, config);
  estimate.warmup = cut.samples;
  estimate.mean = mean;
  estimate.std = input.units.length(std::sqrt(kept.variance));
  estimate.standard_error = input.units.length(evidence.error.standard_error);
  const Reach reach = interval_reach(estimate.standard_error, evidence.error.dof, evidence.shape,
                                     config.confidence);
  set_interval(estimate, reach.below, reach.above);
  set_efficiency(estimate, kept.count);
  judge(estimate, evidence, config);
  return estimate;
}

}  // namespace steadyrun::detail
