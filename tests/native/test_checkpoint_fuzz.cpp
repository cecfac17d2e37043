// Seeded fuzzing of the loaders. The first argument, if any, is the number of rounds.
#include <cstdlib>
#include <limits>
#include <string>

#include "check.hpp"
#include "serial/checkpoint.hpp"
#include "steadyrun/efficient_mser.hpp"
#include "steadyrun/monitor.hpp"

namespace {

using namespace steadyrun;
using detail::CheckpointKind;

std::string edge_field(std::mt19937_64& engine) {
  using Limits = std::numeric_limits<double>;
  const double reals[] = {-1,
                          0.5,
                          1e-300,
                          0x1p699,
                          Limits::max(),
                          Limits::lowest(),
                          0x1p-699,
                          1e300,
                          Limits::infinity(),
                          Limits::quiet_NaN(),
                          Limits::denorm_min()};
  const std::uint64_t power = std::uint64_t{1} << (engine() % 64);
  const std::uint64_t integers[] = {0,          1,     2,        1200, ~std::uint64_t{1199},
                                    UINT64_MAX, power, power - 1};
  detail::ByteWriter out;
  if (engine() % 2 == 0) {
    out.real(reals[engine() % std::size(reals)]);
  } else {
    out.integer(integers[engine() % std::size(integers)]);
  }
  return out.bytes();
}

/// The texts in the samples are whole words of 8 bytes, so every field starts at a multiple of 8.
std::string mutated(std::string bytes, std::mt19937_64& engine) {
  for (std::uint64_t changes = 1 + engine() % 3; changes > 0 && !bytes.empty(); --changes) {
    const std::size_t reach =
        engine() % 2 == 0 ? std::min<std::size_t>(200, bytes.size()) : bytes.size();
    const std::size_t at = engine() % reach;
    switch (engine() % 8) {
      case 0:
        bytes.resize(at);
        break;
      case 1:
        bytes.insert(at / 8 * 8, edge_field(engine));
        break;
      case 2:
      case 3:
        bytes[at] =
            static_cast<char>(static_cast<unsigned char>(bytes[at]) ^ (1U << (engine() % 8)));
        break;
      default:
        bytes.replace(at / 8 * 8, 8, edge_field(engine));
    }
  }
  return bytes;
}

void use(Monitor& monitor) {
  const std::size_t width = monitor.columns();
  (void)Monitor::pool({monitor, monitor});
  monitor.add(noise(width, 1));
  monitor.extend(noise(300 * width, 2));
  CHECK(monitor.result().size() == monitor.metrics().size());
}

void use(EfficientMSER& detector) {
  for (const double value : noise(120, 1)) {
    detector.add(value);
  }
  detector.extend(noise(300, 2));
  CHECK(detector.result().total_samples == detector.samples());
}

/// Saving turns a block's offset of -0 into 0, and may change nothing else.
bool is_saved_as(std::string_view loaded, std::string_view saved) {
  detail::ByteReader before(loaded);
  detail::ByteReader after(saved);
  bool same = loaded.size() == saved.size();
  while (same && before.remaining() >= 8) {
    const std::uint64_t was = before.integer();
    const std::uint64_t is = after.integer();
    same = is == was || (was == std::uint64_t{1} << 63U && is == 0);
  }
  const std::size_t compared = loaded.size() - before.remaining();
  return same && loaded.substr(compared) == saved.substr(compared);
}

template <class Kind>
void fuzz(const Kind& sample, CheckpointKind kind, long rounds) {
  const std::string whole = sample.save();
  const std::string body(detail::open_checkpoint(kind, whole));
  std::mt19937_64 engine(whole.size());
  long accepted = 0;
  for (long round = 0; round < rounds; ++round) {
    const std::string damaged = mutated(whole, engine);
    CHECK(damaged == whole || throws([&] { (void)Kind::load(damaged); }));

    // With the length and the checksum repaired, the damage reaches the parser.
    const std::string repaired =
        detail::seal_checkpoint(kind, mutated(body, engine), detail::version_of(whole));
    std::optional<Kind> loaded;
    if (!throws([&] { loaded = Kind::load(repaired); })) {
      ++accepted;
      // What no longer needs version 2 is written as version 1.
      const std::string again = loaded->save();
      CHECK(detail::version_of(again) < detail::version_of(repaired) ||
            (detail::version_of(again) == detail::version_of(repaired) &&
             is_saved_as(detail::open_checkpoint(kind, repaired),
                         detail::open_checkpoint(kind, again))));
      use(*loaded);
    }
  }
  CHECK(accepted > rounds / 50 && accepted < rounds);
}

}  // namespace

int main(int count, char** arguments) {
  const long rounds = count > 1 ? std::strtol(arguments[1], nullptr, 10) : 1500;
  CHECK(detail::crc32("123456789") == 0xCBF43926U);  // the standard's check value

  for (const std::size_t rows : {0, 5, 150, 4103}) {
    Config config;
    config.atol = 0.1;
    config.warmup = rows == 5 ? std::optional<std::size_t>(2) : std::nullopt;
    Monitor monitor({"pressure", {"enthalpy", 0.01}}, config, {100000, 10});
    std::vector<double> values = noise(2 * rows, rows);
    if (rows == 150) {
      values[41] = std::numeric_limits<double>::infinity();
    }
    monitor.extend(values);
    fuzz(monitor, CheckpointKind::monitor, rounds);

    EfficientMSEROptions options;
    options.window = rows == 150 ? std::optional<std::size_t>(60) : std::nullopt;
    EfficientMSER detector(options);
    detector.extend(values);
    fuzz(detector, CheckpointKind::efficient_mser, rounds);
  }

  Monitor frozen({"pressure"});
  frozen.set_must_vary(0, true);
  std::vector<double> values = noise(50, 1);
  values.resize(4096, values.back());
  frozen.extend(values);
  CHECK(detail::version_of(frozen.save()) == 2);
  fuzz(frozen, CheckpointKind::monitor, rounds);

  Metric derived("quantity");
  derived.expression = "var(pressure)/quantile(pressure,.5)     ";
  derived.weights = "duration";
  Monitor weighted({Metric("pressure"), Metric("duration"), derived});
  values = noise(std::size_t{2} * 1027, 2);
  for (double& value : values) {
    value += 1;
  }
  weighted.extend(values);
  fuzz(weighted, CheckpointKind::monitor, rounds / 5);
  return report();
}
