#include "summary/run.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/parallel.hpp"
#include "options.hpp"

namespace steadyrun::detail {
namespace {

/// For a run that summarises `x` without its NaNs.
std::vector<Landmark> landmarks_of(SeriesView x, const Run& run) {
  const std::optional<BlockSeries> prelude = run.summary.prelude();
  std::vector<Landmark> landmarks;
  std::size_t sample = 0;
  for (std::size_t index = run.skipped; index < x.size(); ++index) {
    if (!std::isnan(x[index])) {
      if (has_landmark(sample, run.summary, prelude)) {
        landmarks.push_back({sample, index});
      }
      ++sample;
    }
  }
  return landmarks;
}

}  // namespace

void Landmark::save(ByteWriter& out) const {
  out.integer(sample);
  out.integer(index);
}

Landmark Landmark::load(ByteReader& in) {
  const auto sample = static_cast<std::size_t>(in.integer());
  return {sample, static_cast<std::size_t>(in.integer())};
}

std::size_t Run::input_index(std::size_t sample) const {
  const auto next =
      std::upper_bound(landmarks.begin(), landmarks.end(), sample,
                       [](std::size_t wanted, const Landmark& at) { return wanted < at.sample; });
  const Landmark before = next == landmarks.begin() ? Landmark{0, skipped} : *(next - 1);
  return before.index + (sample - before.sample);
}

void Run::save(ByteWriter& out) const {
  out.integer(samples);
  out.integer(skipped);
  summary.save(out);
  summary.save_prelude(out);
  out.integer(landmarks.size());
  for (const Landmark& landmark : landmarks) {
    landmark.save(out);
  }
}

Run Run::load(ByteReader& in) {
  Run run;
  run.samples = static_cast<std::size_t>(in.integer());
  run.skipped = static_cast<std::size_t>(in.integer());
  run.summary = BlockSeries::load(in);
  run.summary.load_prelude(in);
  for (std::uint64_t left = in.integer(); left > 0; --left) {
    run.landmarks.push_back(Landmark::load(in));
  }
  return run;
}

SeriesView after_warmup(SeriesView x, const Config& config) {
  const std::size_t skipped = std::min(config.warmup.value_or(0), x.size());
  return x.slice(skipped, x.size() - skipped);
}

std::vector<double> without_nan(SeriesView x) {
  std::vector<double> kept;
  kept.reserve(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!std::isnan(x[i])) {
      kept.push_back(x[i]);
    }
  }
  return kept;
}

Run summarise_run(SeriesView x, const Config& config) {
  const SeriesView remainder = after_warmup(x, config);
  Run run{BlockSeries::of(remainder, config.threads), x.size(), x.size() - remainder.size(), {}};
  if (run.summary.invalid() && config.nan_policy == NanPolicy::omit) {
    run.summary = BlockSeries::of(without_nan(remainder), config.threads);
    if (run.summary.invalid()) {
      // An infinity: summarise again with the NaNs in place as zeros, to give its true index.
      std::vector<double> filled(remainder.size());
      for (std::size_t i = 0; i < remainder.size(); ++i) {
        filled[i] = std::isnan(remainder[i]) ? 0 : remainder[i];
      }
      run.summary = BlockSeries::of(filled);
    } else {
      run.landmarks = landmarks_of(x, run);
    }
  }
  return run;
}

std::vector<Run> summarise_runs(const std::vector<SeriesView>& runs, const Config& config) {
  validate_for_replications(config);
  std::size_t samples = 0;
  for (const SeriesView& x : runs) {
    samples += x.size();
  }
  std::vector<Run> summaries(runs.size());
  parallel_for(runs.size(), thread_count(config.threads, samples),
               [&](std::size_t i) { summaries[i] = summarise_run(runs[i], config); });
  return summaries;
}

}  // namespace steadyrun::detail
