// Summaries that the caller moves between processes, each sealed with its options.
//
// A pack is a signature, a checksum of the library's version, its kind, its size, the options, the
// summary, and a checksum of all that. The fields are those of a checkpoint.
#include <array>
#include <cstdlib>
#include <new>
#include <utility>

#include "binning/scan.hpp"
#include "c_api/convert.hpp"
#include "c_api/joined.hpp"
#include "c_api/scan.hpp"
#include "options.hpp"
#include "serial/checkpoint.hpp"
#include "serial/packed_binning.hpp"
#include "serial/packed_runs.hpp"

using namespace steadyrun;
using namespace steadyrun::c_api;
using detail::ByteReader;
using detail::ByteWriter;

namespace {

constexpr std::string_view signature = "\x89STPACK\n";
constexpr std::size_t checksum_size = 8;

/// Every option that a result depends on, as a number. -1 stands for none.
using Settings = std::array<double, 5>;

struct Kind {
  std::uint64_t code;
  const char* maker;
  std::array<const char*, Settings().size()> settings;
};

constexpr Kind runs_kind{
    1, "steadyrun_pack_runs", {"confidence", "warmup", "rtol", "atol", "nan_policy"}};
constexpr Kind chain_kind{2,
                          "steadyrun_pack_chain",
                          {"b_max", "epsilon", "plateau_len", "enable_ips", "confirm_plateau"}};

/// Exact up to 2^53, and beyond 2^63 no run is long enough to tell two counts apart.
double as_setting(std::size_t count) { return static_cast<double>(std::min(count, SIZE_MAX / 2)); }

Settings settings_of(const Config& config) {
  return {config.confidence, config.warmup ? as_setting(*config.warmup) : -1,
          config.rtol.value_or(-1), config.atol.value_or(-1),
          static_cast<double>(config.nan_policy)};
}

Config config_from(const Settings& settings) {
  const auto [confidence, warmup, rtol, atol, nan_policy] = settings;
  Config config;
  config.confidence = confidence;
  config.warmup = warmup < 0 ? std::nullopt : std::optional(static_cast<std::size_t>(warmup));
  config.rtol = rtol < 0 ? std::nullopt : std::optional(rtol);
  config.atol = atol < 0 ? std::nullopt : std::optional(atol);
  config.nan_policy = static_cast<NanPolicy>(static_cast<int>(nan_policy));
  config.threads = 1;
  return config;
}

Settings settings_of(const BinningOptions& options) {
  return {as_setting(options.b_max), options.epsilon, static_cast<double>(options.plateau_len),
          options.enable_ips ? 1.0 : 0.0, options.confirm_plateau ? 1.0 : 0.0};
}

BinningOptions binning_options_from(const Settings& settings) {
  const auto [b_max, epsilon, plateau_len, enable_ips, confirm_plateau] = settings;
  return {static_cast<std::size_t>(b_max), epsilon, static_cast<int>(plateau_len), enable_ips != 0,
          confirm_plateau != 0};
}

struct Contents {
  Settings settings{};
  std::string summary;
};

std::string seal(const Kind& kind, const Contents& contents) {
  ByteWriter fields;
  fields.integer(detail::crc32(STEADYRUN_VERSION));
  fields.integer(kind.code);
  fields.integer(detail::checkpoint_header_size + 8 * contents.settings.size() +
                 contents.summary.size() + checksum_size);
  for (const double setting : contents.settings) {
    fields.real(setting);
  }
  const std::string covered = std::string(signature) + fields.bytes() + contents.summary;
  ByteWriter checksum;
  checksum.integer(detail::crc32(covered));
  return covered + checksum.bytes();
}

std::pair<Settings, std::string_view> unseal(const Kind& kind, std::string_view pack) {
  const std::string_view covered = pack.substr(0, pack.size() - checksum_size);
  if (covered.substr(0, signature.size()) != signature) {
    throw std::invalid_argument(std::string("it does not come from ") + kind.maker);
  }
  if (ByteReader(pack.substr(covered.size())).integer() != detail::crc32(covered)) {
    throw std::invalid_argument("its checksum does not match");
  }
  ByteReader in(covered.substr(signature.size()));
  if (in.integer() != detail::crc32(STEADYRUN_VERSION)) {
    throw std::invalid_argument("it comes from another steadyrun than " STEADYRUN_VERSION);
  }
  if (in.integer() != kind.code) {
    throw std::invalid_argument(std::string("it does not come from ") + kind.maker);
  }
  in.integer();
  Settings settings{};
  for (double& setting : settings) {
    setting = in.real();
  }
  return {settings, covered.substr(covered.size() - in.remaining())};
}

[[noreturn]] void refuse_difference(const std::string& what, const std::string& first,
                                    const std::string& other, std::size_t pack) {
  throw std::invalid_argument(what + " must be the same in all packs, got " + first +
                              " in pack 0 and " + other + " in pack " + std::to_string(pack));
}

struct Gathered {
  Settings settings{};
  std::vector<std::string_view> summaries;
};

Gathered open_all(const Kind& kind, const void* packs, std::size_t size, std::size_t count) {
  const auto shown = [](double value) { return value < 0 ? "none" : detail::exact_text(value); };
  Gathered all;
  for (const std::string_view pack : split_joined(bytes_of(packs, size, "packs"), count, "pack")) {
    const std::size_t index = all.summaries.size();
    const auto [settings, summary] =
        from_bytes("pack " + std::to_string(index), [&] { return unseal(kind, pack); });
    for (std::size_t i = 0; i < settings.size() && index > 0; ++i) {
      if (settings[i] != all.settings[i]) {
        refuse_difference(kind.settings[i], shown(all.settings[i]), shown(settings[i]), index);
      }
    }
    all.settings = settings;
    all.summaries.push_back(summary);
  }
  return all;
}

template <class Summarise>
steadyrun_error packed(const Kind& kind, void** pack, std::size_t* size,
                       const Summarise& summarise) noexcept {
  return guarded([&] {
    required(pack, "pack") = nullptr;
    required(size, "size") = 0;
    const std::string bytes = seal(kind, summarise());
    *pack = std::malloc(bytes.size());
    if (*pack == nullptr) {
      throw std::bad_alloc();
    }
    *size = bytes.copy(static_cast<char*>(*pack), bytes.size());
  });
}

std::vector<detail::BinningSummary> chains_of(const Gathered& all) {
  const auto type = [](const auto& chain) { return chain.is_complex ? "complex" : "real"; };
  std::vector<detail::BinningSummary> chains;
  for (const std::string_view bytes : all.summaries) {
    const std::size_t index = chains.size();
    chains.push_back(std::move(detail::unpack_summaries(bytes).at(0)));
    if (chains[index].is_complex != chains[0].is_complex) {
      refuse_difference("the type", type(chains[0]), type(chains[index]), index);
    }
    chains[index].invalid_rank = index;
  }
  return chains;
}

}  // namespace

steadyrun_error steadyrun_pack_runs(const steadyrun_series* runs, size_t count,
                                    const steadyrun_options* options, void** pack, size_t* size) {
  return packed(runs_kind, pack, size, [&] {
    const Config config = config_of(options);
    return Contents{settings_of(config), detail::pack_runs(views_of(runs, count, "runs"), config)};
  });
}

steadyrun_error steadyrun_pool_runs(const void* packs, size_t size, size_t count,
                                    steadyrun_estimate* estimate) {
  return estimated(estimate, [&] {
    const Gathered all = open_all(runs_kind, packs, size, count);
    return detail::pool_packed_runs(all.summaries, config_from(all.settings));
  });
}

steadyrun_error steadyrun_pack_chain(steadyrun_series samples,
                                     const steadyrun_scan_options* options, void** pack,
                                     size_t* size) {
  return packed(chain_kind, pack, size, [&] {
    const BinningOptions chosen = binning_options_of(options);
    return Contents{settings_of(chosen), detail::pack({summary_of(samples, chosen)})};
  });
}

steadyrun_error steadyrun_pool_chains(const void* packs, size_t size, size_t count,
                                      steadyrun_scan* scan) {
  return guarded([&] {
    size_of(scan);
    const Gathered all = open_all(chain_kind, packs, size, count);
    deliver_scan(detail::merge_as_ranks(chains_of(all)), binning_options_from(all.settings), scan);
  });
}

void steadyrun_free(void* memory) { std::free(memory); }
