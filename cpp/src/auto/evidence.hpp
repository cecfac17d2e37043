// Everything that the default method measures, before it passes a verdict.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "auto/checks/arrival.hpp"
#include "auto/checks/dependence.hpp"
#include "auto/checks/drift.hpp"
#include "auto/checks/runaway.hpp"
#include "auto/checks/shift.hpp"
#include "auto/checks/standstill.hpp"
#include "auto/cut.hpp"
#include "auto/error.hpp"
#include "auto/kept.hpp"
#include "auto/shape.hpp"
#include "summary/run.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {

/// The runs that have samples, in common units.
struct Input {
  Units units;
  std::vector<NormalisedBlocks> runs;
  std::vector<Ending> endings;
  std::vector<const Run*> sources;
  std::vector<std::size_t> positions;  ///< Of each, as the caller counts them.
  std::size_t samples = 0;

  /// The runs are valid.
  Input(const Run* all, std::size_t count);

  /// Whether every run stands still through its second half, and not all after a warm-up. That half
  /// then shows no steady state to cut by.
  [[nodiscard]] bool stops_early() const;
};

/// Runs are numbered as the caller counts them, and places are indices of the input.
struct Evidence {
  std::size_t runs = 0;
  std::size_t samples = 0;  ///< In all runs.
  std::size_t kept = 0;     ///< In all runs, after the cut.
  bool moved = false;       ///< By more than one jump.
  Cut cut;
  MeanError error;
  Shape shape;
  Drift drift;
  Shift shift;  ///< Its size is in the data's unit.
  Runaway runaway;
  Standstill standstill;
  std::optional<Ending> stop;             ///< Of a run that has stood still for long.
  std::optional<std::size_t> last_event;  ///< If a few events, all before here, are all there is.
  double running_average_departure = 0;
  bool never_falls = false;
  std::optional<double> distance_to_limit;  ///< In the data's unit, if the motion has died away.
  std::size_t farthest_run = 0;             ///< The one to name if the runs disagree.
  std::optional<Twins> twins;
  double neighbour_score = 0;

  /// The share of the pooled samples that a searched cut dropped.
  [[nodiscard]] double cut_share() const { return real(samples - kept) / real(samples); }
};

/// If the kept samples are all equal, only the counts and `moved` are set.
Evidence gather_evidence(const Input& input, const Cut& cut, const Kept& kept);

}  // namespace steadyrun::detail
