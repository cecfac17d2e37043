// Pooling across MPI ranks. Link `steadyrun::mpi`.
//
// Every function is collective, and moves summaries, never samples. All ranks get the same result,
// or throw the same error: `std::invalid_argument` for an option that is wrong on a rank or differs
// between ranks (`threads` may differ). Lengths may differ, and any rank may have no samples.
#pragma once

#include <mpi.h>

#include <complex>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "steadyrun/binning.hpp"
#include "steadyrun/config.hpp"
#include "steadyrun/derived.hpp"
#include "steadyrun/estimate.hpp"
#include "steadyrun/series.hpp"

namespace steadyrun {

/// The binning scan of one chain on each rank. No bin spans two ranks.
[[nodiscard]] BinningScan<double> BinningSEScanMPI(SeriesView local, MPI_Comm comm,
                                                   const BinningOptions& options = {});
[[nodiscard]] BinningScan<std::complex<double>> BinningSEScanMPI(
    ComplexSeriesView local, MPI_Comm comm, const BinningOptions& options = {});

/// The same with the options in a row.
template <class T>
[[nodiscard]] auto BinningSEScanMPI(const std::vector<T>& local, MPI_Comm comm,
                                    std::size_t b_max = 0, double epsilon = 0.05,
                                    int plateau_len = 2, bool enable_ips = true,
                                    bool confirm_plateau = true) {
  return BinningSEScanMPI(local, comm,
                          BinningOptions{b_max, epsilon, plateau_len, enable_ips, confirm_plateau});
}

/// A scan for each observable, in one exchange. Every rank lists the same observables.
[[nodiscard]] std::vector<BinningScan<double>> BinningSEScanManyMPI(
    const std::vector<SeriesView>& local, MPI_Comm comm, const BinningOptions& options = {});
[[nodiscard]] std::vector<BinningScan<std::complex<double>>> BinningSEScanManyMPI(
    const std::vector<ComplexSeriesView>& local, MPI_Comm comm, const BinningOptions& options = {});
template <class T>
[[nodiscard]] std::map<std::string, BinningScan<T>> BinningSEScanManyMPI(
    const std::map<std::string, std::vector<T>>& local, MPI_Comm comm,
    const BinningOptions& options = {});

/// `analyze_replications` of all the ranks' runs, in rank order. A rank may have any number.
[[nodiscard]] Estimate analyze_replications_mpi(const std::vector<SeriesView>& local_runs,
                                                MPI_Comm comm, const Config& config = {});

/// `analyze_derived_replications` likewise. Quantiles come from digests, as in a `Monitor`.
[[nodiscard]] Estimate analyze_derived_mpi(const Quantity& quantity,
                                           const std::vector<Columns>& local_runs, MPI_Comm comm,
                                           const Config& config = {});

/// `compare` likewise. With `paired`, both runs of a pair are on one rank.
[[nodiscard]] Estimate compare_mpi(const Quantity& quantity, const std::vector<Columns>& local_a,
                                   const std::vector<Columns>& local_b, MPI_Comm comm,
                                   bool paired = false, const Config& config = {});

}  // namespace steadyrun
