#include "auto/assess.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "auto/interval.hpp"
#include "auto/verdict.hpp"
#include "results.hpp"

namespace steadyrun::detail {
namespace {

/// Its counts are of the summarised samples, but for the warm-up.
Assessment assess_valid(const Input& input, const Config& config, const Guidance* guidance) {
  Cut cut;
  if (guidance != nullptr && guidance->cut) {
    cut = *guidance->cut;
  } else if (!config.warmup && !input.stops_early()) {
    cut = find_cut(input.runs);
  }
  const Kept kept = keep_after(input.runs, cut.samples);
  const double mean = input.units.position(kept.mean);
  Assessment out{blank_estimate(input.samples, config), gather_evidence(input, cut, kept)};
  Estimate& estimate = out.estimate;
  if (kept.variance == 0) {
    estimate = constant_estimate(mean, cut.samples, input.samples, config);
  } else {
    const Evidence& evidence = out.evidence;
    estimate.mean = mean;
    estimate.std = input.units.length(std::sqrt(kept.variance));
    estimate.standard_error = input.units.length(evidence.error.standard_error);
    const Reach reach = interval_reach(estimate.standard_error, evidence.error.dof, evidence.shape,
                                       config.confidence);
    set_interval(estimate, reach.below, reach.above);
    set_efficiency(estimate, kept.count);
  }
  if (guidance != nullptr && guidance->shape) {
    guidance->shape(estimate, out.evidence);
  }
  if (kept.variance > 0) {
    out.settled = judge(estimate, out.evidence, config);
  }
  // Where runs have different gaps the latest place counts, so that x[warmup:] is steady in each.
  estimate.warmup = 0;
  for (const KeptPart& part : kept.parts) {
    estimate.warmup = std::max(estimate.warmup, input.sources[part.run]->input_index(cut.samples));
  }
  return out;
}

Assessment assess_all(const Run* runs, std::size_t count, const Config& config,
                      const Guidance* guidance) {
  std::size_t samples = 0;
  std::size_t skipped = 0;
  for (std::size_t i = 0; i < count; ++i) {
    samples += runs[i].samples;
    skipped += runs[i].skipped;
  }
  Assessment out;
  for (std::size_t i = 0; i < count; ++i) {
    if (const auto& bad = runs[i].summary.invalid()) {
      out.estimate = invalid_estimate(samples, {bad->index + runs[i].skipped, bad->value}, config);
      if (count > 1) {
        out.estimate.reason = "Run " + std::to_string(i) + ": " + out.estimate.reason;
      }
      if (config.nan_policy == NanPolicy::raise) {
        throw std::invalid_argument(out.estimate.reason);
      }
      return out;
    }
  }
  if (Input input(runs, count); input.runs.empty()) {
    out.estimate = empty_estimate(config);
    out.estimate.warmup = std::min(config.warmup.value_or(0), samples);
  } else {
    for (Ending& ending : input.endings) {
      ending = guidance != nullptr && ending.trembles ? Ending{} : ending;
    }
    out = assess_valid(input, config, guidance);
  }
  restore_counts(out.estimate, samples, skipped, config);
  return out;
}

}  // namespace

Assessment assess(const std::vector<Run>& runs, const Config& config, const Guidance* guidance) {
  return assess_all(runs.data(), runs.size(), config, guidance);
}

Assessment assess(const Run& run, const Config& config) {
  return assess_all(&run, 1, config, nullptr);
}

}  // namespace steadyrun::detail
