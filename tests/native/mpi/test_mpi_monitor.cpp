#include <limits>
#include <string>

#include "check.hpp"
#include "steadyrun/analyze.hpp"
#include "steadyrun/mpi.hpp"
#include "steadyrun/mpi_monitor.hpp"

namespace {

using namespace steadyrun;

/// Unequal lengths, and nothing on rank 0 unless it is alone.
std::vector<double> run_of(int rank, int size) {
  return noise(size == 1 ? 3000 : 3001 * static_cast<std::size_t>(rank), rank);
}

void ranks_pool_as_replications(int rank, int size) {
  Monitor monitor({"x"});
  monitor.extend(run_of(rank, size));
  std::vector<std::vector<double>> runs(size);
  for (int other = 0; other < size; ++other) {
    runs[other] = run_of(other, size);
  }
  const Estimate expected = analyze_replications({runs.begin(), runs.end()});
  for (int time = 0; time < 2; ++time) {
    const Estimate found = pool_monitors_mpi(monitor, MPI_COMM_WORLD).estimates.at(0);
    CHECK(found.mean == expected.mean && found.ci.high == expected.ci.high);
    CHECK(found.samples == expected.samples && found.reason == expected.reason);
  }
}

void ranks_pool_quantities(int rank, int size) {
  std::vector<std::vector<double>> runs(size);
  std::vector<std::vector<double>> others(size);
  std::vector<Columns> a;
  std::vector<Columns> b;
  for (int other = 0; other < size; ++other) {
    runs[other] = run_of(other, size);
    others[other] = noise(runs[other].size(), 100 + other);
    a.push_back({{"x", runs[other]}});
    b.push_back({{"x", others[other]}});
  }
  const auto same = [](const Estimate& found, const Estimate& expected) {
    return found.converged && found.ci.low == expected.ci.low && found.ci.high == expected.ci.high;
  };
  const char* const expression = "std(x) / quantile(x, 0.9)";
  const Estimate expected = analyze_derived_replications(expression, a);
  CHECK(same(analyze_derived_mpi(expression, {a[rank]}, MPI_COMM_WORLD), expected));
  Metric derived("derived");
  derived.expression = expression;
  Monitor monitor({Metric("x"), derived});
  monitor.extend(runs[rank]);
  CHECK(same(pool_monitors_mpi(monitor, MPI_COMM_WORLD).estimates.at(1), expected));
  for (const bool paired : {false, true}) {
    CHECK(same(compare_mpi("var(x)", {a[rank]}, {b[rank]}, MPI_COMM_WORLD, paired),
               compare("var(x)", a, b, paired)));
  }
  CHECK((size > 1) == throws([&] {
          (void)analyze_derived_mpi(rank == 1 ? "var(x)" : "std(x)", {a[rank]}, MPI_COMM_WORLD);
        }));
}

void ranks_stop_together(int rank, int size) {
  Monitor monitor({{"x", {}, 0.005}}, {}, {1000000, 0});
  MonitorReport report;
  while (!report.done) {
    const std::size_t count = *monitor.next_check() - monitor.samples();
    monitor.extend(noise(count, 10 * monitor.samples() + static_cast<std::size_t>(rank)));
    report = pool_monitors_mpi(monitor, MPI_COMM_WORLD);
    CHECK(report.done || report.required_samples > report.estimates[0].samples);
  }
  CHECK(report.converged && report.estimates[0].half_width <= 0.005);
  CHECK(report.estimates[0].samples == monitor.samples() * static_cast<std::size_t>(size));

  monitor.add(rank == size - 1 ? std::numeric_limits<double>::quiet_NaN() : 0);
  report = pool_monitors_mpi(monitor, MPI_COMM_WORLD);
  CHECK(report.done && !report.converged);
}

}  // namespace

int main(int count, char** arguments) {
  MPI_Init(&count, &arguments);
  int rank = 0;
  int size = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  CHECK(count == 2 && std::to_string(size) == arguments[1]);
  ranks_pool_as_replications(rank, size);
  ranks_pool_quantities(rank, size);
  ranks_stop_together(rank, size);
  const Monitor odd_one({rank == 1 ? "y" : "x"});
  CHECK(throws([&] { (void)pool_monitors_mpi(odd_one, MPI_COMM_WORLD); }) == (size > 1));
  MPI_Finalize();
  return report();
}
