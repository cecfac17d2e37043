#include "arguments.hpp"
#include "collective.hpp"
#include "serial/packed_results.hpp"
#include "steadyrun/mpi_monitor.hpp"

namespace steadyrun {

MonitorReport pool_monitors_mpi(const Monitor& monitor, MPI_Comm comm) {
  const auto prepare = [&] {
    return detail::Contribution{detail::arguments_of("pool_monitors_mpi", monitor.config()),
                                monitor.save()};
  };
  const auto finish = [&](const std::vector<std::string_view>& checkpoints) {
    std::vector<Monitor> monitors;
    monitors.reserve(checkpoints.size());
    for (const std::string_view checkpoint : checkpoints) {
      monitors.push_back(Monitor::load(checkpoint, monitor.config().threads));
    }
    return detail::pack_report(Monitor::pool(monitors));
  };
  return detail::unpack_report(detail::gather_and_share(comm, prepare, finish));
}

}  // namespace steadyrun
