#include "steadyrun/mser.hpp"

#include <string>

#include "bindings.hpp"
#include "options.hpp"

namespace steadyrun::bindings {
namespace {

/// Batch size, exponent, centre, search and threads.
using MSERFields = std::tuple<std::size_t, int, std::string, std::string, int>;

MSEROptions mser_options_of(const MSERFields& options) {
  const auto& [batch_size, exponent, center, search, threads] = options;
  return {batch_size, exponent, detail::parse_center(center), detail::parse_search(search),
          threads};
}

void bind_mser(py::module_& module) {
  module.def("mser", [](const py::array& x, const MSERFields& options) {
    const SeriesView view = view_of(x);
    return fields_of(without_gil([&] { return mser(view, mser_options_of(options)); }));
  });
  module.def("mser_curve", [](const py::array& x, const MSERFields& options) {
    const SeriesView view = view_of(x);
    MSERCurve curve = without_gil([&] { return mser_curve(view, mser_options_of(options)); });
    return py::make_tuple(array_of(std::move(curve.cuts)), array_of(std::move(curve.statistic)));
  });
}

const Topic mser_topic("mser", bind_mser);

}  // namespace
}  // namespace steadyrun::bindings
