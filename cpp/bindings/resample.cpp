#include "steadyrun/resample.hpp"

#include <optional>

#include "bindings.hpp"
#include "steadyrun/analyze.hpp"

namespace steadyrun::bindings {
namespace {

void bind_resample(py::module_& module) {
  module.def("welch", [](const std::vector<py::array>& runs, std::size_t window) {
    const std::vector<SeriesView> views = views_of(runs);
    return array_of(without_gil([&] { return welch(views, window); }));
  });
  module.def("subsample", [](const py::array& x, const py::handle& options) {
    const SeriesView view = view_of(x);
    const Config config = config_of(options);
    const Estimate estimate = without_gil([&] { return analyze(view, config); });
    return py::make_tuple(array_of(without_gil([&] { return subsample(view, estimate); })),
                          fields_of(estimate));
  });
  module.def("time_average", [](const py::array& times, const py::array& values, double step,
                                std::optional<double> start, std::optional<double> end) {
    const SeriesView when = view_of(times);
    const SeriesView what = view_of(values);
    return array_of(without_gil([&] { return time_average(when, what, step, start, end); }));
  });
}

const Topic resample_topic("resample", bind_resample);

}  // namespace
}  // namespace steadyrun::bindings
