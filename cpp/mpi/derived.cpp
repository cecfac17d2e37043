#include "arguments.hpp"
#include "collective.hpp"
#include "derived/difference.hpp"
#include "options.hpp"
#include "serial/packed_quantities.hpp"
#include "serial/packed_results.hpp"
#include "steadyrun/mpi.hpp"

namespace steadyrun {
namespace {

detail::Arguments arguments_of(const char* function, const Quantity& quantity,
                               const Config& config) {
  detail::Arguments arguments = detail::arguments_of(function, config);
  std::string columns;
  for (const std::string& name : quantity.arguments) {
    columns += detail::quoted_name(name) + " ";
  }
  arguments.emplace_back("the quantity", quantity.function ? columns : quantity.expression);
  arguments.emplace_back("weights",
                         quantity.weights ? detail::quoted_name(*quantity.weights) : "none");
  arguments.emplace_back("period", quantity.period ? detail::exact_text(*quantity.period) : "none");
  return arguments;
}

}  // namespace

Estimate analyze_derived_mpi(const Quantity& quantity, const std::vector<Columns>& local_runs,
                             MPI_Comm comm, const Config& config) {
  const auto prepare = [&] {
    return detail::Contribution{arguments_of("analyze_derived_mpi", quantity, config),
                                detail::pack_quantity(quantity, local_runs, config)};
  };
  const auto finish = [&](const std::vector<std::string_view>& ranks) {
    return detail::pack_estimate(detail::pool_packed_quantity(quantity, ranks, config));
  };
  return detail::unpack_estimate(detail::gather_and_share(comm, prepare, finish));
}

Estimate compare_mpi(const Quantity& quantity, const std::vector<Columns>& local_a,
                     const std::vector<Columns>& local_b, MPI_Comm comm, bool paired,
                     const Config& config) {
  const auto prepare = [&] {
    detail::Arguments arguments = arguments_of("compare_mpi", quantity, config);
    arguments.emplace_back("paired", paired ? "true" : "false");
    return detail::Contribution{
        arguments, detail::pack_comparison(quantity, local_a, local_b, paired, config)};
  };
  const auto finish = [&](const std::vector<std::string_view>& ranks) {
    return detail::pack_estimate(detail::pool_comparison(quantity, ranks, paired, config));
  };
  return detail::unpack_estimate(detail::gather_and_share(comm, prepare, finish));
}

}  // namespace steadyrun
