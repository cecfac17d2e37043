// Each entry point starts threads, and gives what one thread does. A process runs the one case that
// its argument names, since OpenMP keeps its threads for later calls.
#include <atomic>
#include <chrono>
#include <cstring>
#include <filesystem>
#include <map>
#include <string>
#include <thread>

#include "check.hpp"
#include "kernels/parallel.hpp"
#include "serial/packed_results.hpp"
#include "steadyrun/steadyrun.hpp"
#include "summary/segment.hpp"

using namespace steadyrun;
using detail::pack_estimate;

namespace {

constexpr std::size_t width = 16;
constexpr std::size_t rows = 40'000;

SeriesView series() {
  static const std::vector<double> x = noise(width * rows, 1);
  return x;
}

std::vector<SeriesView> columns() {
  std::vector<SeriesView> all;
  all.reserve(width);
  for (std::size_t i = 0; i < width; ++i) {
    all.emplace_back(series().doubles() + i, rows, width);
  }
  return all;
}

std::string bytes_of(double value) { return {reinterpret_cast<const char*>(&value), sizeof value}; }

std::string many(const Config& config) {
  std::string bytes;
  for (const Estimate& estimate : analyze_many(columns(), config)) {
    bytes += pack_estimate(estimate);
  }
  return bytes;
}

std::string derived(const Config& config) {
  std::vector<Columns> runs;
  for (const SeriesView& x : columns()) {
    runs.push_back({{"x", x}});
  }
  return pack_estimate(analyze_derived_replications("var(x)", runs, config)) +
         pack_estimate(analyze_derived_replications("quantile(x, 0.9)", runs, config));
}

std::string truncation(const Config& config) {
  MSEROptions options;
  options.threads = config.threads;
  return bytes_of(mser(series(), options).mser_value);
}

std::string scans(const std::vector<SeriesView>& observables, const Config& config) {
  BinningOptions options;
  options.threads = config.threads;
  std::string bytes;
  for (const BinningScan<double>& scan : BinningSEScanMany(observables, options)) {
    bytes += bytes_of(scan.standard_error) + bytes_of(scan.g_ips);
  }
  return bytes;
}

std::string monitored(Config config) {
  std::vector<Metric> metrics;
  for (std::size_t i = 0; i < 3 * width; ++i) {
    metrics.emplace_back("m" + std::to_string(i));
    if (i >= width) {
      metrics.back().expression = "var(m" + std::to_string(i % width) + ")";
    }
  }
  config.atol = 0.1;
  // Without early checks, a chunk is long enough to share.
  Monitor monitor(metrics, config, {{}, rows / 2});
  monitor.extend(series());
  return detail::pack_report(monitor.report()) +
         detail::pack_report(Monitor::pool({monitor, monitor}));
}

/// As an MPI rank summarises its rows.
std::string segments(const Config& config) {
  std::vector<detail::Segment> parts(2);
  detail::Segment::extend_each({parts.data(), &parts[1]}, {series(), series()}, false,
                               config.threads);
  detail::ByteWriter out;
  for (const detail::Segment& part : parts) {
    part.save(out);
  }
  return out.bytes();
}

/// Calls `task` on two threads at once. The counter is relaxed, so it orders nothing.
void on_two_threads(const std::function<void(std::size_t)>& task) {
  std::atomic<int> arrived{0};
  std::atomic<int> met{0};
  detail::parallel_for(2, 2, [&](std::size_t index) {
    arrived.fetch_add(1, std::memory_order_relaxed);
    for (int i = 0; i < 10'000 && arrived.load(std::memory_order_relaxed) < 2; ++i) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    met.fetch_add(arrived.load(std::memory_order_relaxed) - 1, std::memory_order_relaxed);
    task(index);
  });
  CHECK(met == 2);
}

void the_first_failure_is_rethrown() {
  CHECK(throws<std::range_error>([] {
    on_two_threads([](std::size_t index) {
      index == 0 ? throw std::range_error("first") : throw std::domain_error("second");
    });
  }));
}

using Case = std::string (*)(const Config&);

void threads_change_nothing(Case run) {
  Config config;
  config.threads = 1;
  const std::string expected = run(config);
#ifdef __linux__
  const auto running = [] {
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
  };
  const auto before = running();
#endif
  config.threads = 3;
  CHECK(run(config) == expected);
#ifdef __linux__
  CHECK(running() > before);
#endif
}

}  // namespace

int main(int argc, char** argv) {
  if (!detail::has_openmp()) {
    return skipped("the library was built without OpenMP");
  }
  const std::map<std::string, Case> cases = {
      {"analyze", [](const Config& c) { return pack_estimate(analyze(series(), c)); }},
      {"many", many},
      {"runs", [](const Config& c) { return pack_estimate(analyze_replications(columns(), c)); }},
      {"derived", derived},
      {"mser", truncation},
      {"scan", [](const Config& c) { return scans({series()}, c); }},
      {"scans", [](const Config& c) { return scans(columns(), c); }},
      {"monitor", [](const Config& c) { return monitored(c); }},
      {"segments", segments},
  };
  if (argc == 1) {
    on_two_threads([](std::size_t /*index*/) {});
    the_first_failure_is_rethrown();
  } else if (argv[1] == std::string("race")) {
    // Through memset, which a set-up that ignores too much would miss.
    std::string shared = argv[0];
    on_two_threads([&](std::size_t index) {
      std::this_thread::sleep_for(index * std::chrono::milliseconds(50));
      std::memset(shared.data(), 0, shared.size());
    });
  } else {
    threads_change_nothing(cases.at(argv[1]));
  }
  return report();
}
