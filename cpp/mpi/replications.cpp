#include "arguments.hpp"
#include "collective.hpp"
#include "serial/packed_results.hpp"
#include "serial/packed_runs.hpp"
#include "steadyrun/mpi.hpp"

namespace steadyrun {

Estimate analyze_replications_mpi(const std::vector<SeriesView>& local_runs, MPI_Comm comm,
                                  const Config& config) {
  const auto prepare = [&] {
    return detail::Contribution{detail::arguments_of("analyze_replications_mpi", config),
                                detail::pack_runs(local_runs, config)};
  };
  const auto finish = [&](const std::vector<std::string_view>& ranks) {
    return detail::pack_estimate(detail::pool_packed_runs(ranks, config));
  };
  return detail::unpack_estimate(detail::gather_and_share(comm, prepare, finish));
}

}  // namespace steadyrun
