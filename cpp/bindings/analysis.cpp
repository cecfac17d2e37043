#include "auto/diagnose.hpp"
#include "bindings.hpp"
#include "distributions.hpp"
#include "options.hpp"
#include "serial/packed_runs.hpp"
#include "steadyrun/analyze.hpp"

namespace steadyrun::bindings {
namespace {

template <class Input, class Result>
auto run(Result (*function)(Input, const Config&), const std::decay_t<Input>& input,
         const py::object& options) {
  const Config config = config_of(options);
  return fields_of(without_gil([&] { return function(input, config); }));
}

/// Fills a frozen dataclass several times faster than its __init__. With many short metrics this is
/// most of the work that threads cannot share.
py::object make_estimate(const py::type& type, const py::tuple& names, const py::dict& statuses,
                         const py::tuple& fields) {
  auto estimate = py::reinterpret_steal<py::object>(PyBaseObject_Type.tp_new(
      reinterpret_cast<PyTypeObject*>(type.ptr()), py::tuple().ptr(), nullptr));
  if (!estimate) {
    throw py::error_already_set();
  }
  if (fields.size() != names.size()) {
    throw py::value_error("expected a value for each field");
  }
  const Py_ssize_t count = PyTuple_GET_SIZE(names.ptr());
  for (Py_ssize_t i = 0; i < count; ++i) {
    PyObject* name = PyTuple_GET_ITEM(names.ptr(), i);
    PyObject* value = PyTuple_GET_ITEM(fields.ptr(), i);
    if (PyUnicode_Check(value) && PyUnicode_CompareWithASCIIString(name, "status") == 0) {
      value = py::object(statuses[py::handle(value)]).ptr();  // which `statuses` keeps alive
    }
    if (PyObject_GenericSetAttr(estimate.ptr(), name, value) != 0) {
      throw py::error_already_set();
    }
  }
  return estimate;
}

py::tuple diagnosis_fields(const Diagnosis& found) {
  py::list checks;
  for (const Check& c : found.checks) {
    checks.append(
        py::make_tuple(c.name, c.meaning, c.statistic, c.threshold, c.at_least, c.passed));
  }
  return py::make_tuple(fields_of(found.estimate), checks, found.r_hat);
}

void bind_analysis(py::module_& module) {
  module.def("validate", [](const py::object& config) { detail::validate(config_of(config)); });
  module.def("analyze", [](const py::array& x, const py::object& config) {
    return run(analyze, view_of(x), config);
  });
  module.def("analyze_many", [](const std::vector<py::array>& metrics, const py::object& config) {
    return run(analyze_many, views_of(metrics), config);
  });
  module.def("analyze_replications",
             [](const std::vector<py::array>& runs, const py::object& config) {
               return run(analyze_replications, views_of(runs), config);
             });
  module.def("diagnose", [](const std::vector<py::array>& runs, const py::object& options) {
    const Config config = config_of(options);
    const std::vector<SeriesView> views = views_of(runs);
    return diagnosis_fields(without_gil([&] { return diagnose(views, config); }));
  });
  module.def("diagnose_packed", [](std::string_view runs, const py::object& options) {
    const Config config = config_of(options);
    return diagnosis_fields(
        without_gil([&] { return detail::diagnose_runs(detail::unpack_runs({runs}), config); }));
  });
  module.def("make_estimate", make_estimate);
  module.def("student_upper_quantile", detail::student_upper_quantile);
}

const Topic analysis_topic("analysis", bind_analysis);

}  // namespace
}  // namespace steadyrun::bindings
