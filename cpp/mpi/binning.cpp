#include <type_traits>

#include "arguments.hpp"
#include "binning/scan.hpp"
#include "collective.hpp"
#include "options.hpp"
#include "serial/packed_binning.hpp"
#include "steadyrun/mpi.hpp"

namespace steadyrun {
namespace {

using detail::Complex;

template <class View>
std::string listing(const std::vector<View>& observables) {
  return std::to_string(observables.size()) + " unnamed";
}

template <class Series>
std::string listing(const std::map<std::string, Series>& observables) {
  std::string names;
  for (const auto& entry : observables) {
    names += (names.empty() ? "'" : ", '") + entry.first + "'";
  }
  return "{" + names + "}";
}

template <class T, class Container>
std::vector<BinningScan<T>> scan_all(const Container& local, MPI_Comm comm,
                                     const BinningOptions& options) {
  int rank = 0;
  const auto prepare = [&] {
    MPI_Comm_rank(comm, &rank);
    const auto summaries =
        detail::summarise(detail::observables_of(local), options, static_cast<std::size_t>(rank));
    return detail::Contribution{{{"the function", "BinningSEScanMPI"},
                                 {"the type", std::is_same_v<T, double> ? "real" : "complex"},
                                 {"the observables", listing(local)},
                                 {"b_max", std::to_string(options.b_max)},
                                 {"epsilon", detail::exact_text(options.epsilon)},
                                 {"plateau_len", std::to_string(options.plateau_len)},
                                 {"enable_ips", options.enable_ips ? "true" : "false"},
                                 {"confirm_plateau", options.confirm_plateau ? "true" : "false"}},
                                detail::pack(summaries)};
  };
  // The merged summaries are as small as the scans, so each rank reads them for itself.
  const std::string merged = detail::reduce_and_share(
      comm, prepare, detail::merge_packed, [](std::string_view all) { return std::string(all); });
  auto scans = detail::scans_of<T>(detail::unpack_summaries(merged), options);
  for (BinningScan<T>& scan : scans) {
    scan.writes_dumps = rank == 0;
  }
  return scans;
}

}  // namespace

BinningScan<double> BinningSEScanMPI(SeriesView local, MPI_Comm comm,
                                     const BinningOptions& options) {
  return std::move(BinningSEScanManyMPI(std::vector{local}, comm, options)[0]);
}

BinningScan<Complex> BinningSEScanMPI(ComplexSeriesView local, MPI_Comm comm,
                                      const BinningOptions& options) {
  return std::move(BinningSEScanManyMPI(std::vector{local}, comm, options)[0]);
}

std::vector<BinningScan<double>> BinningSEScanManyMPI(const std::vector<SeriesView>& local,
                                                      MPI_Comm comm,
                                                      const BinningOptions& options) {
  return scan_all<double>(local, comm, options);
}

std::vector<BinningScan<Complex>> BinningSEScanManyMPI(const std::vector<ComplexSeriesView>& local,
                                                       MPI_Comm comm,
                                                       const BinningOptions& options) {
  return scan_all<Complex>(local, comm, options);
}

template <class T>
std::map<std::string, BinningScan<T>> BinningSEScanManyMPI(
    const std::map<std::string, std::vector<T>>& local, MPI_Comm comm,
    const BinningOptions& options) {
  return detail::by_name(local, scan_all<T>(local, comm, options));
}

template std::map<std::string, BinningScan<double>> BinningSEScanManyMPI(
    const std::map<std::string, std::vector<double>>&, MPI_Comm, const BinningOptions&);
template std::map<std::string, BinningScan<Complex>> BinningSEScanManyMPI(
    const std::map<std::string, std::vector<Complex>>&, MPI_Comm, const BinningOptions&);

}  // namespace steadyrun
