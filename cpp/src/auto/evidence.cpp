#include "auto/evidence.hpp"

#include <algorithm>

#include "auto/checks/cumulative.hpp"
#include "auto/checks/settling.hpp"

namespace steadyrun::detail {
namespace {

bool any_arrived(const Input& input, Arrival arrival) {
  return std::any_of(input.endings.begin(), input.endings.end(),
                     [&](const Ending& ending) { return ending.arrival == arrival; });
}

/// A standstill is a fault unless every run settled into it, or it only follows a few events.
void weigh_standstill(const Input& input, const Kept& kept, Evidence& evidence) {
  Standstill& found = evidence.standstill;
  found = find_standstill(input.runs, kept.parts);
  const bool stops_early = input.stops_early();
  const bool stands_out = found.stuck && !found.stuck->until && !found.stuck->trembles;
  const std::size_t suspect = stands_out ? found.stuck->run : input.runs.size();
  for (std::size_t i = 0; i < input.runs.size(); ++i) {
    const Ending& ending = input.endings[i];
    if (ending.arrival == Arrival::frozen && (stops_early || ending.trembles || i == suspect)) {
      found.stuck = Stuck{i, ending.since, {}, ending.trembles};
      evidence.stop = ending;
      return;
    }
  }
  if (stops_early) {
    found.stuck.reset();
    for (std::size_t i = 0; i < input.runs.size(); ++i) {
      const std::size_t since = input.sources[i]->input_index(input.endings[i].since);
      evidence.last_event = std::max(evidence.last_event.value_or(0), since);
    }
  } else if (stands_out && input.endings[suspect].arrival == Arrival::settled) {
    evidence.distance_to_limit = distance_to_limit(input.runs, kept, true);
    if (evidence.distance_to_limit) {
      evidence.stop = input.endings[suspect];
      found.stuck.reset();
    }
  }
}

void count_as_the_caller(const Input& input, Evidence& e) {
  const auto locate = [&](std::size_t& run, std::size_t& sample) {
    sample = input.sources[run]->input_index(sample);
    run = input.positions[run];
  };
  locate(e.shift.run, e.shift.at);
  locate(e.runaway.run, e.runaway.since);
  locate(e.shape.episode_run, e.shape.episode_at);
  if (std::optional<Stuck>& stuck = e.standstill.stuck) {
    if (stuck->until) {
      stuck->until = input.sources[stuck->run]->input_index(*stuck->until);
    }
    locate(stuck->run, stuck->since);
  }
  if (e.twins) {
    e.twins = Twins{input.positions[e.twins->earlier], input.positions[e.twins->later]};
  }
  e.farthest_run = input.positions[e.farthest_run];
  e.shift.size = input.units.length(e.shift.size);
  if (e.distance_to_limit) {
    e.distance_to_limit = input.units.length(*e.distance_to_limit);
  }
}

}  // namespace

Input::Input(const Run* all, std::size_t count) {
  std::vector<const BlockSeries*> summaries;
  for (std::size_t i = 0; i < count; ++i) {
    if (all[i].summary.samples() > 0) {
      summaries.push_back(&all[i].summary);
      sources.push_back(&all[i]);
      positions.push_back(i);
      samples += all[i].summary.samples();
    }
  }
  if (!summaries.empty()) {
    units = units_of(summaries);
  }
  runs.reserve(summaries.size());
  for (const BlockSeries* summary : summaries) {
    runs.push_back(normalise(*summary, units));
    endings.push_back(ending_of(*summary, runs.back()));
  }
}

bool Input::stops_early() const {
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (endings[i].arrival == Arrival::moving || 2 * endings[i].since > runs[i].samples) {
      return false;
    }
  }
  return any_arrived(*this, Arrival::frozen) || any_arrived(*this, Arrival::events);
}

Evidence gather_evidence(const Input& input, const Cut& cut, const Kept& kept) {
  Evidence e;
  e.runs = input.runs.size();
  e.samples = input.samples;
  e.kept = kept.count;
  e.cut = cut;
  e.moved = kept.variance > 0 || any_arrived(input, Arrival::settled);
  if (kept.variance == 0) {
    return e;
  }
  e.error = measure_error(kept);
  e.shape = measure_shape(kept, e.error.standard_error);
  e.shape.episode_at += cut.samples;
  e.drift = measure_drift(input.runs, kept, e.error);
  e.shift = find_shift(kept, cut.samples, e.error, e.drift);
  e.runaway = find_runaway(input.runs, kept);
  e.distance_to_limit = distance_to_limit(input.runs, kept, false);
  weigh_standstill(input, kept, e);
  // The median run speaks for all, since one of many may follow the law by chance.
  std::vector<double> departures;
  departures.reserve(e.runs);
  for (std::size_t i = 0; i < e.runs; ++i) {
    departures.push_back(departure_from_running_average(input.runs[i], input.sources[i]->skipped));
  }
  std::sort(departures.begin(), departures.end());
  e.running_average_departure = departures[e.runs / 2];
  e.never_falls = std::all_of(input.runs.begin(), input.runs.end(), never_falls);
  e.farthest_run = kept.farthest_run;
  e.twins = find_twins(input.runs, kept.parts);
  e.twins = e.twins ? e.twins : find_continuation(input.sources);
  e.neighbour_score = neighbour_score(kept);
  count_as_the_caller(input, e);
  return e;
}

}  // namespace steadyrun::detail
