// Packs that a C program gathers itself give what steadyrun::mpi gives, bit for bit.
#include <limits>
#include <numeric>

#include "c_api_checks.hpp"
#include "steadyrun/mpi.hpp"

namespace {

using namespace steadyrun;

std::size_t rank = 0;
std::size_t ranks = 0;

std::string gathered(const std::string& own) {
  const auto size = static_cast<int>(own.size());
  std::vector<int> sizes(ranks);
  std::vector<int> starts(ranks);
  MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  std::string all(static_cast<std::size_t>(starts.back()) + static_cast<std::size_t>(sizes.back()),
                  ' ');
  MPI_Allgatherv(own.data(), size, MPI_BYTE, all.data(), sizes.data(), starts.data(), MPI_BYTE,
                 MPI_COMM_WORLD);
  return all;
}

template <class T>
void chains_pool(const std::vector<T>& x) {
  const std::string all = gathered(chain_pack(series(x)));
  steadyrun_scan scan = steadyrun_scan_init();
  CHECK(steadyrun_pool_chains(all.data(), all.size(), ranks, &scan) == 0);
  CHECK(same(scan, BinningSEScanMPI(x, MPI_COMM_WORLD)));
}

void runs_pool(const std::vector<double>& x) {
  const std::string all = gathered(runs_pack({series(x)}));
  steadyrun_estimate e = steadyrun_estimate_init();
  CHECK(steadyrun_pool_runs(all.data(), all.size(), ranks, &e) == 0);
  CHECK(same(e, analyze_replications_mpi({x}, MPI_COMM_WORLD)));
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int number = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &number);
  rank = static_cast<std::size_t>(number);
  MPI_Comm_size(MPI_COMM_WORLD, &number);
  ranks = static_cast<std::size_t>(number);
  CHECK(argc == 2 && std::to_string(ranks) == argv[1]);

  std::vector<double> x = noise(3001 + 777 * rank, rank);
  chains_pool(x);
  runs_pool(x);
  chains_pool(complex_noise(rank == 1 ? 0 : 50 + rank, rank));
  x[5] = rank + 1 == ranks ? std::numeric_limits<double>::infinity() : 0;
  chains_pool(x);
  runs_pool(x);
  MPI_Finalize();
  return report();
}
