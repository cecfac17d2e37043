#include "processes/processes.hpp"

#include <array>
#include <string>

#include "bindings.hpp"

namespace steadyrun::bindings {
namespace {

/// NumPy allocates, since it asks for huge pages and does not clear them.
template <class Process>
py::array_t<double> samples_of(const Process& process, py::ssize_t count,
                               const detail::Seed& seed) {
  py::array_t<double> samples(count);
  double* out = samples.mutable_data();
  without_gil([&] { detail::generate(process, seed, out, static_cast<std::size_t>(count)); });
  return samples;
}

void bind_processes(py::module_& module) {
  module.def("generate", samples_of<std::string>);
  module.def("geometric_bias",
             [](const std::array<double, 5>& model, py::ssize_t count, const detail::Seed& seed) {
               const auto [mean, bias, decay, phi, sigma] = model;
               return samples_of(detail::GeometricBias{mean, bias, decay, phi, sigma}, count, seed);
             });
}

const Topic processes_topic("processes", bind_processes);

}  // namespace
}  // namespace steadyrun::bindings
