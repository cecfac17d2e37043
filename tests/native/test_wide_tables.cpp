// Tables wide enough for their summaries to share one piece of memory and to be filled in tiles.
#include <cstddef>
#include <limits>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "check.hpp"
#include "steadyrun/steadyrun.hpp"

using namespace steadyrun;

namespace {

constexpr std::size_t width = 203;

/// Noise, but for a constant column, a huge one, a tiny one, one that stops, and one with a NaN.
std::vector<double> table(std::size_t rows, std::uint64_t seed) {
  std::vector<double> cells = noise(rows * width, seed);
  for (std::size_t t = 0; t < rows; ++t) {
    double* row = &cells[t * width];
    row[3] = 7;
    row[64] *= 1e300;
    row[65] *= 1e-300;
    row[130] = t < 20 ? row[130] : 0;
  }
  cells[(rows - 100) * width + 128] = std::numeric_limits<double>::quiet_NaN();
  return cells;
}

SeriesView rows_of(const std::vector<double>& cells, std::size_t first, std::size_t last) {
  return {cells.data() + first * width, (last - first) * width};
}

Monitor empty_monitor() {
  std::vector<std::string> names;
  while (names.size() < width) {
    names.push_back(std::to_string(names.size()));
  }
  return Monitor(names);
}

Monitor monitor_of(const std::vector<double>& cells, std::size_t rows) {
  Monitor monitor = empty_monitor();
  monitor.extend(rows_of(cells, 0, rows));
  return monitor;
}

/// Single rows never start a shared piece.
std::string saved_row_by_row(const std::vector<double>& cells, std::size_t rows) {
  Monitor monitor = empty_monitor();
  for (std::size_t t = 0; t < rows; ++t) {
    monitor.add(rows_of(cells, t, t + 1));
  }
  return monitor.save();
}

bool agree(const Estimate& a, const Estimate& b) {
  return a.status == b.status && a.first_invalid == b.first_invalid &&
         (a.first_invalid || (a.mean == b.mean && a.standard_error == b.standard_error));
}

void copies_and_moves_go_their_own_ways() {
  constexpr std::size_t rows = 2500;
  const std::vector<double> cells = table(rows, 1);
  const std::vector<double> others = table(rows, 2);
  const std::string expected = saved_row_by_row(cells, rows);

  auto original = std::make_unique<Monitor>(monitor_of(cells, 700));
  Monitor copy = *original;
  Monitor assigned = monitor_of(others, 900);
  assigned = *original;
  copy.extend(rows_of(cells, 700, 800));
  original->extend(rows_of(others, 700, 800));  // where `copy` would see it, were blocks shared
  original.reset();
  copy.extend(rows_of(cells, 800, rows));
  assigned.extend(rows_of(cells, 700, rows));
  CHECK(copy.save() == expected);
  CHECK(assigned.save() == expected);

  Monitor moved = monitor_of(others, 600);
  moved = monitor_of(cells, 1023);
  moved.extend(rows_of(cells, 1023, rows));
  CHECK(moved.save() == expected);

  const MonitorReport pooled = Monitor::pool({moved, monitor_of(others, rows)});
  for (std::size_t i = 0; i < width; ++i) {
    const auto column = [&](const auto& all) { return SeriesView(&all[i], rows, width); };
    CHECK(agree(pooled.estimates[i], analyze_replications({column(cells), column(others)})));
  }
}

void columns_agree_with_their_own_analysis_in_either_direction() {
  constexpr std::size_t rows = 4001;
  const std::vector<double> cells = table(rows, 3);
  Config config;
  config.threads = 1;  // one group, which is wide enough for a shared piece
  for (const std::ptrdiff_t direction : {1, -1}) {
    std::vector<SeriesView> columns;
    columns.reserve(width);
    for (std::size_t i = 0; i < width; ++i) {
      columns.emplace_back(&cells[(direction > 0 ? 0 : (rows - 1) * width) + i], rows,
                           direction * static_cast<std::ptrdiff_t>(width));
    }
    const std::vector<Estimate> together = analyze_many(columns, config);
    for (std::size_t i = 0; i < width; ++i) {
      CHECK(agree(together[i], analyze(columns[i])));
    }
  }
}

void must_vary_overturns_a_check_only_for_a_metric_that_never_moved() {
  constexpr std::size_t rows = 4096;
  const std::vector<double> x = noise(rows, 4);
  const std::vector<double> still(rows);
  Monitor monitor({"x", "still"});
  CHECK(monitor.extend_columns({x, still}));
  monitor.set_must_vary(0, true);
  CHECK(monitor.converged() && monitor.result("x").status == Status::ok);
  monitor.set_must_vary(1, true);
  CHECK(!monitor.converged() && !monitor.report().converged);
  CHECK(monitor.result("still").status == Status::too_short);
  monitor.set_must_vary(1, false);
  CHECK(monitor.result("still").status == Status::constant);
}

}  // namespace

int main() {
  copies_and_moves_go_their_own_ways();
  columns_agree_with_their_own_analysis_in_either_direction();
  must_vary_overturns_a_check_only_for_a_metric_that_never_moved();
  return report();
}
