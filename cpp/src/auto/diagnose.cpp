#include "auto/diagnose.hpp"

#include <cmath>
#include <stdexcept>
#include <string>

#include "auto/assess.hpp"
#include "auto/verdict.hpp"
#include "summary/sums.hpp"

namespace steadyrun {
namespace {

using detail::real;
using detail::Test;

struct Wording {
  const char* name;
  bool at_least;
  const char* meaning;
};

Wording wording_of(Test test) {
  switch (test) {
    case Test::events:
      return {"events", true, "Changes of value in the second half"};
    case Test::runaway:
      return {"runaway", false, "The end's distance from the level, over the farthest before"};
    case Test::standstill:
      return {"standstill", false, "The longest standstill, over the next longest"};
    case Test::fade:
      return {"fade", true, "How many times its motion shrank before it stopped"};
    case Test::twins:
      return {"identical_runs", false, "Whether two runs are identical"};
    case Test::neighbours:
      return {"neighbouring_runs", false, "Correlation of neighbouring runs, as a z-score"};
    case Test::running_average:
      return {"running_average", true, "Departure from a running average's 1 / t steps"};
    case Test::settling:
      return {"settling", false, "How far off the limit may be, against the tolerance"};
    case Test::shift:
      return {"shift", false, "A step in the second half, as a z-score"};
    case Test::trend:
      return {"trend", false, "The slope after the warm-up, as a z-score"};
    case Test::agreement:
      return {"agreement", false, "Scatter of the runs' means over their noise, as a z-score"};
    case Test::warmup:
      return {"warmup", false, "The warm-up's share of the run"};
    case Test::hidden_trend:
      return {"hidden_trend", false, "The slope with the warm-up left in, in standard errors"};
    case Test::effective_size:
      return {"effective_samples", true, "Independent samples"};
    case Test::slow_size:
      return {"slow_samples", true, "Independent samples of the slowest fluctuations"};
    case Test::run_length:
      return {"run_length", true, "The same, in the longest run alone"};
    case Test::episode:
      return {"episode", false, "The largest episode's share of the variation"};
    default:
      return {"precision", false, "The half-width, against the tolerance"};
  }
}

/// The variance within the halves of the runs and between their means, as in Gelman et al.,
/// Bayesian Data Analysis, third edition, section 11.4. Halves end between blocks.
double split_r_hat(const detail::Input& input, std::size_t cut) {
  std::vector<double> means;
  double within = 0;
  double samples = 0;
  for (const detail::NormalisedBlocks& run : input.runs) {
    const std::size_t first = std::min(cut / run.block_length, run.means.size());
    const std::size_t blocks = (run.means.size() - first) / 2;
    const double length = real(run.block_length);
    if (blocks * run.block_length < 2) {
      continue;
    }
    for (const std::size_t start : {first, run.means.size() - blocks}) {
      const auto average = [&](const auto& term) {
        return detail::sum_over(start, start + blocks, term) / real(blocks);
      };
      const double mean = average([&](std::size_t j) { return run.means[j]; });
      const double squares = average([&](std::size_t j) {
        return run.squares[j] + length * detail::square(run.means[j] - mean);
      });
      means.push_back(mean);
      within += squares / (length - 1 / real(blocks));
      samples += real(blocks) * length;
    }
  }
  const double halves = real(means.size());
  const double mean =
      detail::sum_over(0, means.size(), [&](std::size_t i) { return means[i]; }) / halves;
  const double between = detail::sum_over(0, means.size(), [&](std::size_t i) {
    return detail::square(means[i] - mean) / (halves - 1);
  });
  return std::sqrt(1 - halves / samples + between / (within / halves));
}

}  // namespace

Diagnosis diagnose(const std::vector<SeriesView>& runs, const Config& config) {
  if (config.method != Method::automatic) {
    throw std::invalid_argument("method must be 'auto' to show the checks, got '" +
                                std::string(to_string(config.method)) + "'");
  }
  return detail::diagnose_runs(detail::summarise_runs(runs, config), config);
}

Diagnosis detail::diagnose_runs(const std::vector<Run>& summaries, const Config& config) {
  const detail::Assessment found = detail::assess(summaries, config);
  Diagnosis diagnosis;
  diagnosis.estimate = found.estimate;
  if (found.evidence.error.standard_error == 0) {
    return diagnosis;
  }
  for (const auto& finding : detail::findings_of(found.estimate, found.evidence, config)) {
    const Wording wording = wording_of(finding.test);
    diagnosis.checks.push_back({wording.name, wording.meaning, finding.statistic, finding.threshold,
                                wording.at_least, finding.passed});
  }
  diagnosis.r_hat = split_r_hat({summaries.data(), summaries.size()}, found.evidence.cut.samples);
  return diagnosis;
}

}  // namespace steadyrun
