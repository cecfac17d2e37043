#include "derived/quantity_run.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "kernels/parallel.hpp"
#include "options.hpp"

namespace steadyrun::detail {
namespace {

std::shared_ptr<QuantitySummary> summary_of(const std::shared_ptr<const Plan>& plan,
                                            const std::vector<SeriesView>& columns, bool travel) {
  auto summary = std::make_shared<QuantitySummary>(plan, travel);
  summary->extend(columns);
  return summary;
}

/// Summarises the run again, without the rows in which any column is NaN.
void omit_nan(const std::shared_ptr<const Plan>& plan, QuantityRun& run, bool travel) {
  std::vector<std::size_t> rows;
  for (std::size_t t = 0; t < run.columns[0].size(); ++t) {
    if (std::none_of(run.columns.begin(), run.columns.end(),
                     [t](const SeriesView& x) { return std::isnan(x[t]); })) {
      rows.push_back(t);
    }
  }
  auto copies = std::make_shared<std::vector<std::vector<double>>>(run.columns.size());
  for (std::size_t c = 0; c < copies->size(); ++c) {
    std::vector<double>& copy = (*copies)[c];
    copy.resize(rows.size());
    std::transform(rows.begin(), rows.end(), copy.begin(),
                   [&](std::size_t t) { return run.columns[c][t]; });
    run.columns[c] = copy;
  }
  run.copies = copies;
  run.summary = summary_of(plan, run.columns, travel);
  if (const std::optional<Fault>& fault = run.summary->fault()) {
    run.landmarks.push_back({fault->row, run.skipped + rows[fault->row]});
    return;
  }
  const std::size_t length = run.summary->block_length();
  for (std::size_t sample = length; sample < rows.size(); sample += length) {
    run.landmarks.push_back({sample, run.skipped + rows[sample]});
  }
}

}  // namespace

RunColumns select_runs(const Plan& plan, const std::vector<Columns>& runs, const Config& config) {
  validate_for_quantities(config);
  RunColumns selected;
  for (const Columns& run : runs) {
    try {
      selected.push_back(select_columns(plan, run));
    } catch (const std::invalid_argument& error) {
      const std::string which = "run " + std::to_string(selected.size()) + ": ";
      throw std::invalid_argument((runs.size() > 1 ? which : "") + error.what());
    }
  }
  return selected;
}

std::vector<QuantityRun> summarise_quantity(const std::shared_ptr<const Plan>& plan,
                                            const RunColumns& runs, const Config& config,
                                            bool travel) {
  std::size_t work = 0;
  for (const std::vector<SeriesView>& columns : runs) {
    work += columns.size() * columns[0].size();
  }
  std::vector<QuantityRun> out(runs.size());
  parallel_for(runs.size(), thread_count(config.threads, work), [&](std::size_t i) {
    QuantityRun& run = out[i];
    for (const SeriesView& x : runs[i]) {
      run.columns.push_back(after_warmup(x, config));
    }
    run.samples = runs[i][0].size();
    run.skipped = run.samples - run.columns[0].size();
    run.summary = summary_of(plan, run.columns, travel);
    if (run.summary->fault() && config.nan_policy == NanPolicy::omit) {
      omit_nan(plan, run, travel);
    }
    for (const HiddenColumn& hidden : plan->hidden) {
      run.hidden.push_back(BlockSeries::of(run.columns[hidden.column]));
    }
  });
  return out;
}

std::string pack_quantity_runs(const std::vector<QuantityRun>& runs) {
  ByteWriter out;
  for (const QuantityRun& run : runs) {
    // A `Run` with no summary of its own carries the counts.
    Run{{}, run.samples, run.skipped, run.landmarks}.save(out);
    run.summary->save(out);
    for (const BlockSeries& column : run.hidden) {
      column.save(out);
      column.save_prelude(out);
    }
  }
  return out.bytes();
}

void unpack_quantity_runs(const std::shared_ptr<const Plan>& plan, std::string_view bytes,
                          std::vector<QuantityRun>& runs) {
  for (ByteReader in(bytes); in.remaining() > 0;) {
    Run counts = Run::load(in);
    QuantityRun& run = runs.emplace_back();
    run.samples = counts.samples;
    run.skipped = counts.skipped;
    run.landmarks = std::move(counts.landmarks);
    run.summary = std::make_shared<QuantitySummary>(QuantitySummary::load(plan, in));
    while (run.hidden.size() < plan->hidden.size()) {
      run.hidden.emplace_back(BlockSeries::load(in)).load_prelude(in);
    }
  }
}

}  // namespace steadyrun::detail
