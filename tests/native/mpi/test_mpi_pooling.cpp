#include <algorithm>
#include <array>
#include <filesystem>
#include <string>

#include "arguments.hpp"
#include "binning_reference.hpp"
#include "collective.hpp"
#include "options.hpp"
#include "steadyrun/analyze.hpp"
#include "steadyrun/mpi.hpp"

using namespace steadyrun;
using Complex = std::complex<double>;

namespace {

std::size_t rank = 0;
std::size_t size = 0;

using Lengths = std::array<std::size_t, 4>;
constexpr Lengths all_lengths[] = {
    {5000, 1237, 70001, 3}, {0, 4100, 0, 900}, {3000, 0, 1, 0}, {30, 79, 0, 11}, {0, 0, 0, 0}};

/// Every rank's chain, so that each can work out the answer alone.
template <class T>
std::vector<std::vector<T>> chains_of(const Lengths& lengths) {
  std::vector<std::vector<T>> chains(size);
  for (std::size_t i = 0; i < size; ++i) {
    chains[i] = chain<T>(lengths.at(i), i);
  }
  return chains;
}

bool same_on_all_ranks(std::string text) {
  text.resize(1024);
  std::string first = text;
  MPI_Bcast(first.data(), 1024, MPI_CHAR, 0, MPI_COMM_WORLD);
  return text == first;
}

template <class Error = std::invalid_argument, class Action>
bool all_throw(const std::string& part, const Action& action) {
  std::string message;
  try {
    action();
  } catch (const Error& error) {
    message = error.what();
  }
  return same_on_all_ranks(message) && message.find(part) != std::string::npos;
}

template <class T>
void curve_equals_the_gather() {
  for (const Lengths& lengths : all_lengths) {
    const auto chains = chains_of<T>(lengths);
    const std::size_t longest = *std::max_element(lengths.data(), lengths.data() + size);
    const BinningScan<T> scan = BinningSEScanMPI(chains[rank], MPI_COMM_WORLD);
    CHECK(equals_gather(scan, chains, longest / 20));
    CHECK(same_on_all_ranks(detail::exact_text(scan.standard_error) +
                            detail::exact_text(scan.g_ips) + scan.reason));
    CHECK(equals_gather(BinningSEScanMPI<T>(chains[rank], MPI_COMM_WORLD, 9000, 0.1, 3, false),
                        chains, 9000));
  }
  const auto a = chains_of<T>(all_lengths[0]);
  const auto b = chains_of<T>(all_lengths[1]);
  const std::map<std::string, std::vector<T>> named{{"a", a[rank]}, {"b", b[rank]}};
  const auto scans = BinningSEScanManyMPI(named, MPI_COMM_WORLD, {64});
  CHECK(equals_gather(scans.at("a"), a, 64));
  CHECK(equals_gather(scans.at("b"), b, 64));
}

void replications_equal_the_serial_pool() {
  Config config;
  config.rtol = 1e-4;
  for (const Lengths& lengths : all_lengths) {
    const auto chains = chains_of<double>(lengths);
    const Estimate serial = analyze_replications({chains.begin(), chains.end()}, config);
    const Estimate pooled = analyze_replications_mpi({chains[rank]}, MPI_COMM_WORLD, config);
    const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
    CHECK(same(pooled.mean, serial.mean) && same(pooled.ci.high, serial.ci.high));
    CHECK(pooled.status == serial.status && pooled.reason == serial.reason);
    CHECK(pooled.warmup == serial.warmup && pooled.required_samples == serial.required_samples);
  }
  const std::vector<double> x = chain<double>(100, 1);
  CHECK(analyze_replications_mpi(std::vector<SeriesView>(rank, x), MPI_COMM_WORLD).samples ==
        50 * size * (size - 1));
}

void nan_on_one_rank() {
  std::vector<double> x = chain<double>(2000, rank);
  x[77] = rank + 1 == size ? std::nan("") : 0;
  const auto scan = BinningSEScanMPI(x, MPI_COMM_WORLD);
  CHECK(scan.status == Status::invalid_data && scan.first_invalid == 77U);
  CHECK(scan.reason.find("Rank " + std::to_string(size - 1)) == 0);
  CHECK(analyze_replications_mpi({x}, MPI_COMM_WORLD).first_invalid == 77U);
  Config config;
  config.nan_policy = NanPolicy::raise;
  CHECK(
      all_throw("index 77", [&] { return analyze_replications_mpi({x}, MPI_COMM_WORLD, config); }));
}

void bad_arguments_on(std::size_t culprit) {
  const std::vector<double> x = chain<double>(100, 1);
  const bool odd = rank == culprit;
  const std::string prefix = "rank " + std::to_string(culprit) + ": ";
  const auto scan = [&](double epsilon) {
    return [&, epsilon] { return BinningSEScanMPI(x, MPI_COMM_WORLD, 0, odd ? epsilon : 0.05); };
  };
  const auto pool = [&](double confidence) {
    Config config;
    config.confidence = odd ? confidence : 0.95;
    return [&, config] { return analyze_replications_mpi({x}, MPI_COMM_WORLD, config); };
  };
  CHECK(all_throw(prefix + "epsilon must", scan(-1)));
  CHECK(all_throw(prefix + "confidence must", pool(2)));
  CHECK(all_throw<std::runtime_error>(prefix + "lost", [&] {
    return detail::gather_and_share(
        MPI_COMM_WORLD,
        [&] { return odd ? throw std::logic_error("lost") : detail::Contribution(); },
        [](const auto&) { return std::string(); });
  }));
  if (size == 1) {
    return;
  }
  CHECK(all_throw("epsilon must be the same", scan(std::nextafter(0.05, 1))));
  CHECK(all_throw("confidence must be the same", pool(0.9)));
  CHECK(all_throw("the function must", [&] { odd ? void(scan(0.05)()) : void(pool(0.95)()); }));
  CHECK(all_throw("the observables must", [&] {
    return BinningSEScanManyMPI(std::vector<SeriesView>(odd ? 1 : 2, x), MPI_COMM_WORLD);
  }));
  CHECK(all_throw("the type must", [&] {
    odd ? void(BinningSEScanMPI(std::vector<Complex>(), MPI_COMM_WORLD)) : void(scan(0.05)());
  }));
}

void one_rank_writes() {
  const auto folder = std::filesystem::temp_directory_path() /
                      ("steadyrun-test-" + std::to_string(std::random_device()()));
  BinningSEScanMPI(chain<double>(100, rank), MPI_COMM_WORLD).dump(folder.string(), "x");
  CHECK(std::filesystem::remove_all(folder) == (rank == 0 ? 3 : 0));
}

void other_communicators() {
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, static_cast<int>(rank % 2), 0, &half);
  const std::vector<double> x = chain<double>(100, rank);
  CHECK(BinningSEScanMPI(x, half).samples == 100 * ((size + 1 - rank % 2) / 2));
  MPI_Comm_free(&half);
  CHECK(throws([&] { return BinningSEScanMPI(x, MPI_COMM_NULL); }));
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int value = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &value);
  rank = static_cast<std::size_t>(value);
  MPI_Comm_size(MPI_COMM_WORLD, &value);
  size = static_cast<std::size_t>(value);
  CHECK(argc == 2 && argv[1] == std::to_string(size));

  curve_equals_the_gather<double>();
  curve_equals_the_gather<Complex>();
  replications_equal_the_serial_pool();
  nan_on_one_rank();
  bad_arguments_on(0);
  bad_arguments_on(size - 1);
  one_rank_writes();
  other_communicators();
  MPI_Finalize();
  CHECK(throws<std::runtime_error>([] { return BinningSEScanMPI(SeriesView(), MPI_COMM_WORLD); }));
  return report();
}
