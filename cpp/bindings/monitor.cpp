#include "steadyrun/monitor.hpp"

#include <memory>
#include <string>
#include <string_view>
#include <tuple>

#include "bindings.hpp"
#include "monitor_adder.hpp"
#include "serial/checkpoint.hpp"
#include "steadyrun/efficient_mser.hpp"

namespace steadyrun::bindings {
namespace {

using Count = std::optional<std::size_t>;
using Real = std::optional<double>;
using Text = std::optional<std::string>;
using MetricFields = std::tuple<std::string, Real, Real, Text, Text, Real>;

struct MonitorStream final : Stream {
  explicit MonitorStream(Monitor monitor) : held(std::move(monitor)) {}
  bool add_value(double value) override { return held.add(value); }
  bool add_row(SeriesView row) override { return held.add(row); }
  /// For work that may estimate every metric, as a check does.
  template <class Work>
  auto judging(const Work& work) {
    constexpr std::size_t quick_metrics = 16;
    return held.metrics().size() <= quick_metrics ? briefly(work) : alone(work);
  }
  Monitor held;
};

struct DetectorStream final : Stream {
  explicit DetectorStream(EfficientMSER detector) : held(std::move(detector)) {}
  bool add_value(double value) override { return held.add(value); }
  bool add_row(SeriesView row) override { return held.add(row[0]); }
  template <class Work>
  auto judging(const Work& work) {
    return briefly(work);
  }
  EfficientMSER held;
};

py::tuple report_fields(const MonitorReport& report) {
  return py::make_tuple(fields_of(report.estimates), report.done, report.converged,
                        report.required_samples, report.reason);
}

/// Gives up the GIL only for work that takes longer than getting it back may.
template <class Kind, class Work>
bool extending(Kind& stream, std::size_t samples, const Work& work) {
  return samples < (std::size_t{1} << 15U) ? stream.judging(work) : stream.alone(work);
}

template <class Kind>
py::class_<Kind, Stream> bind_stream(py::module_& module, const char* name) {
  return py::class_<Kind, Stream>(module, name)
      .def("samples", [](Kind& self) { return self.briefly([&] { return self.held.samples(); }); })
      .def("converged",
           [](Kind& self) { return self.judging([&] { return self.held.converged(); }); })
      .def("save",
           [](Kind& self) { return py::bytes(self.alone([&] { return self.held.save(); })); });
}

void bind_monitor_class(py::module_& module) {
  using Self = MonitorStream;
  bind_stream<Self>(module, "Monitor")
      .def(py::init([](const std::vector<MetricFields>& fields, const py::object& config,
                       Count max_samples, std::size_t min_samples) {
        std::vector<Metric> metrics;
        metrics.reserve(fields.size());
        for (const auto& [name, rtol, atol, expression, weights, period] : fields) {
          Metric& metric = metrics.emplace_back(name, rtol, atol);
          metric.expression = expression;
          metric.weights = weights;
          metric.period = period;
        }
        return std::make_unique<Self>(
            Monitor(std::move(metrics), config_of(config), {max_samples, min_samples}));
      }))
      .def_static("load",
                  [](const py::bytes& checkpoint, int threads) {
                    return std::make_unique<Self>(Monitor::load(checkpoint, threads));
                  })
      .def("names",
           [](const Self& self) {
             py::list names;
             for (const Metric& metric : self.held.metrics()) {
               names.append(py::bytes(metric.name));
             }
             return names;
           })
      .def("columns", [](const Self& self) { return self.held.columns(); })
      .def("add",
           [](Self& self, const py::array& row) {
             const SeriesView view = view_of(row);
             return self.briefly([&] { return self.held.add(view); });
           })
      .def("extend",
           [](Self& self, const std::vector<py::array>& arrays) {
             const std::vector<SeriesView> columns = views_of(arrays);
             return extending(self, columns.empty() ? 0 : columns.size() * columns[0].size(),
                              [&] { return self.held.extend_columns(columns); });
           })
      .def("done", [](Self& self) { return self.judging([&] { return self.held.done(); }); })
      .def("next_check",
           [](Self& self) { return self.briefly([&] { return self.held.next_check(); }); })
      .def("max_samples",
           [](Self& self) { return self.briefly([&] { return self.held.limits().max_samples; }); })
      .def("set_max_samples",
           [](Self& self, Count limit) { self.briefly([&] { self.held.set_max_samples(limit); }); })
      .def("set_must_vary",
           [](Self& self, std::size_t metric) {
             self.briefly([&] { self.held.set_must_vary(metric, true); });
           })
      .def("report", [](Self& self, bool final) {
        return report_fields(
            self.alone([&] { return final ? self.held.final_report() : self.held.report(); }));
      });

  module.def("pool", [](const std::vector<std::string_view>& checkpoints, int threads, bool final) {
    return report_fields(without_gil([&] {
      std::vector<Monitor> monitors;
      monitors.reserve(checkpoints.size());
      for (const std::string_view checkpoint : checkpoints) {
        monitors.push_back(Monitor::load(checkpoint, threads));
      }
      return final ? Monitor::final_pool(monitors) : Monitor::pool(monitors);
    }));
  });
}

void bind_detector(py::module_& module) {
  using Self = DetectorStream;
  bind_stream<Self>(module, "Detector")
      .def(py::init([](std::size_t batch_size, std::size_t check_interval, std::size_t min_samples,
                       Real threshold, Count window) {
        return std::make_unique<Self>(
            EfficientMSER({batch_size, check_interval, min_samples, threshold, window}));
      }))
      .def_static("load",
                  [](const py::bytes& checkpoint) {
                    return std::make_unique<Self>(EfficientMSER::load(checkpoint));
                  })
      .def("add", [](Self& self,
                     double value) { return self.briefly([&] { return self.held.add(value); }); })
      .def("extend",
           [](Self& self, const py::array& values) {
             const SeriesView view = view_of(values);
             return extending(self, view.size(), [&] { return self.held.extend(view); });
           })
      .def("result",
           [](Self& self) { return fields_of(self.alone([&] { return self.held.result(); })); });
}

void bind_monitor(py::module_& module) {
  const py::class_<Stream> base(module, "Stream");
  bind_adder(module);
  bind_monitor_class(module);
  bind_detector(module);
  module.attr("header_size") = detail::checkpoint_header_size;
  module.def("check_header", detail::check_header);
}

const Topic monitor_topic("monitor", bind_monitor);

}  // namespace
}  // namespace steadyrun::bindings
