#include <algorithm>
#include <limits>
#include <string>

#include "check.hpp"
#include "steadyrun/analyze.hpp"
#include "steadyrun/efficient_mser.hpp"
#include "steadyrun/monitor.hpp"
#include "stream/schedule.hpp"

namespace {

using namespace steadyrun;

void checks_depend_on_the_count_alone() {
  for (const RunLimits& limits : {RunLimits{}, RunLimits{5000, 777}, RunLimits{100, 0}}) {
    std::size_t latest = 0;
    for (std::size_t rows = 1; rows < 20000; ++rows) {
      if (detail::check_after(rows - 1, limits) == rows) {
        CHECK(rows >= limits.min_samples && (latest == 0 || 8 * rows <= 9 * latest));
        latest = rows;
      }
      CHECK(detail::check_up_to(rows, limits) == latest);
    }
  }
}

void rows_in_any_grouping_give_one_state(std::size_t width, std::optional<std::size_t> warmup) {
  constexpr std::size_t count = 9001;
  const std::vector<double> rows = noise(count * width, width);
  std::vector<std::string> names(width);
  for (std::size_t i = 0; i < width; ++i) {
    names[i] = std::to_string(i);
  }
  Config config;
  config.atol = 0.02;
  config.warmup = warmup;
  Monitor whole(names, config);
  Monitor mixed = whole;
  whole.extend(rows);

  std::mt19937_64 engine(width);
  while (mixed.samples() < count) {
    const std::size_t size = std::min<std::size_t>(engine() % 700, count - mixed.samples());
    const SeriesView part = SeriesView(rows).slice(mixed.samples() * width, size * width);
    if (engine() % 2 == 0) {
      mixed.extend(part);
    } else {
      for (std::size_t row = 0; row < size; ++row) {
        mixed.add(part.slice(row * width, width));
      }
    }
    if (engine() % 4 == 0) {
      mixed = Monitor::load(mixed.save());
    }
  }
  CHECK(mixed.save() == whole.save());
  const SeriesView last(&rows[width - 1], count, static_cast<std::ptrdiff_t>(width));
  const Estimate expected = analyze(last, config);
  const Estimate found = mixed.result(names.back());
  CHECK(found.mean == expected.mean && found.ci.low == expected.ci.low);
  CHECK(found.warmup == expected.warmup && found.reason == expected.reason);
}

void bad_calls_change_nothing() {
  Config config;
  config.nan_policy = NanPolicy::raise;
  Monitor monitor({"energy", "pressure"}, config);
  monitor.add({1, 2});
  const std::string before = monitor.save();
  const std::vector<double> late_nan{1, 2, 3, std::numeric_limits<double>::quiet_NaN()};
  CHECK(throws([&] { monitor.add(1); }));
  CHECK(throws([&] { monitor.add({1, 2, 3}); }));
  CHECK(throws([&] { monitor.add({late_nan[2], late_nan[3]}); }));
  CHECK(throws([&] { monitor.extend(late_nan); }));
  CHECK(throws([&] { monitor.extend(noise(5, 1)); }));
  CHECK(throws([&] { monitor.extend_columns({noise(5, 1), noise(4, 1)}); }));
  CHECK(throws([&] { monitor.set_max_samples(0); }));
  CHECK(throws([&] { (void)monitor.result("volume"); }));
  CHECK(throws([&] { (void)Monitor::pool({monitor, Monitor({"energy", "volume"}, config)}); }));
  CHECK(monitor.save() == before);
}

void one_result_is_that_of_the_list() {
  for (const std::size_t limit : {60, 150, 5000}) {
    Monitor monitor({{"loose", {}, 1.0}, {"tight", {}, 1e-6}}, {}, {limit, 0});
    CHECK(monitor.extend(noise(2 * limit, 4)) && !monitor.converged());
    CHECK(monitor.result("loose").reason == monitor.result()[0].reason);
    CHECK(monitor.result("tight").reason == monitor.result()[1].reason);
  }
}

/// `add` may answer from bounds, while `result` always makes the whole pass.
void early_exits_agree_with_a_full_pass(std::uint64_t seed) {
  std::vector<double> x = noise(12000, seed);
  const double scale = seed % 5 == 4 ? 1e-160 : 1;
  double walk = 0;
  for (std::size_t t = 0; t < x.size(); ++t) {
    const auto time = static_cast<double>(t);
    walk += x[t];
    const double shapes[] = {x[t],
                             walk,
                             x[t] + 1e-3 * time,
                             t < 3000 ? 0 : x[t] + 1,
                             x[t] + 9 * std::exp(-time / 900),
                             t < 2500 ? time : 0};
    x[t] = scale * shapes[seed % 6];
  }
  EfficientMSEROptions options;
  options.batch_size = 1 + seed % 4;
  options.check_interval = 23;
  if (seed % 7 < 3) {
    options.threshold = 2e-5;
  }
  if (seed >= 30) {
    options.window = 801;
  }
  EfficientMSER detector(options);
  std::size_t disagreements = 0;
  for (const double value : x) {
    const bool answer = detector.add(value);
    disagreements += detector.samples() % 23 == 0 && answer != detector.result().converged ? 1 : 0;
  }
  CHECK(disagreements == 0);
  EfficientMSER at_once(options);
  at_once.extend(x);
  CHECK(at_once.save() == detector.save());
}

}  // namespace

int main() {
  checks_depend_on_the_count_alone();
  for (const std::size_t width : {1, 2, 9, 70}) {
    rows_in_any_grouping_give_one_state(width, std::nullopt);
    rows_in_any_grouping_give_one_state(width, 2500);
  }
  bad_calls_change_nothing();
  one_result_is_that_of_the_list();
  for (std::uint64_t seed = 0; seed < 42; ++seed) {
    early_exits_agree_with_a_full_pass(seed);
  }
  return report();
}
