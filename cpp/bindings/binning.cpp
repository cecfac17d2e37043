#include <pybind11/complex.h>

#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "bindings.hpp"
#include "binning/chunked.hpp"
#include "binning/csv.hpp"
#include "binning/scan.hpp"
#include "serial/packed_binning.hpp"
#include "serial/packed_runs.hpp"

namespace steadyrun::bindings {
namespace {

using detail::Complex;
using Options = std::tuple<std::size_t, double, int, bool, bool, int>;
/// An observable's real part and, if it is complex, its imaginary part: a column a component.
using Parts = std::pair<py::array, std::optional<py::array>>;

BinningOptions options_of(const Options& options) {
  return std::apply([](auto... values) { return BinningOptions{values...}; }, options);
}

/// Each observable's packed summaries.
std::vector<py::bytes> summarise(const std::vector<Parts>& inputs, const Options& options,
                                 std::optional<std::size_t> rank) {
  std::vector<detail::Observable> components;
  std::vector<std::ptrdiff_t> counts;
  for (const auto& [real, imag] : inputs) {
    const std::vector<SeriesView> reals = views_of({real});
    const std::vector<SeriesView> imags = imag ? views_of({*imag}) : std::vector<SeriesView>();
    for (std::size_t i = 0; i < reals.size(); ++i) {
      components.push_back({reals[i], imag ? std::optional(imags.at(i)) : std::nullopt});
    }
    counts.push_back(static_cast<std::ptrdiff_t>(reals.size()));
  }
  auto summaries =
      without_gil([&] { return detail::summarise(components, options_of(options), rank); });
  std::vector<py::bytes> packed;
  auto next = std::make_move_iterator(summaries.begin());
  for (const std::ptrdiff_t count : counts) {
    packed.emplace_back(detail::pack({next, next + count}));
    next += count;
  }
  return packed;
}

template <class T>
py::tuple scan_fields(const BinningScan<T>& s) {
  py::list curve;
  for (const BinningPoint<T>& p : s.curve) {
    curve.append(py::make_tuple(p.b, p.num_bins, p.mean, p.standard_error, p.tau_est, p.valid));
  }
  return py::make_tuple(
      s.mean, s.standard_error, s.bin_size, s.tau_est, s.plateau_found, s.unstable, s.used_ips,
      s.g_ips, s.samples, to_string(s.status), s.reason, s.first_invalid, s.chosen_index, curve,
      py::tuple(py::cast(s.autocovariance)), py::tuple(py::cast(s.autocorrelation)));
}

py::list scans(std::string_view packed, const Options& given) {
  const BinningOptions options = options_of(given);
  py::list all;
  for (const detail::BinningSummary& summary : detail::unpack_summaries(packed)) {
    all.append(summary.is_complex ? scan_fields(detail::scan_of<Complex>(summary, options))
                                  : scan_fields(detail::scan_of<double>(summary, options)));
  }
  return all;
}

template <class T>
py::dict dump_files(const py::list& components, const std::string& key,
                    const std::vector<std::size_t>& shape) {
  std::vector<BinningScan<T>> dumped;
  for (const py::handle component : components) {
    BinningScan<T>& scan = dumped.emplace_back();
    for (const py::handle point : component.attr("curve")) {
      scan.curve.push_back(
          {point.attr("b").cast<std::size_t>(), point.attr("num_bins").cast<std::size_t>(),
           point.attr("mean").cast<T>(), point.attr("standard_error").cast<double>()});
    }
    scan.autocovariance = component.attr("autocovariance").cast<std::vector<T>>();
    scan.autocorrelation = component.attr("autocorrelation").cast<std::vector<T>>();
  }
  py::dict files;
  for (const auto& [name, text] : detail::dump_files(dumped, key, shape)) {
    files[py::str(name)] = py::bytes(text);
  }
  return files;
}

void bind_chunked_scan(py::module_& module) {
  using detail::ChunkedScan;
  py::class_<ChunkedScan>(module, "ChunkedScan")
      .def(py::init([](bool is_complex, const Options& options, std::optional<std::size_t> rank) {
        return ChunkedScan(is_complex, options_of(options), rank);
      }))
      .def("extend",
           [](ChunkedScan& self, const py::array& real, const std::optional<py::array>& imag) {
             const detail::Observable chunk{view_of(real),
                                            imag ? std::optional(view_of(*imag)) : std::nullopt};
             without_gil([&] { self.extend(chunk); });
           })
      .def("end_pass", &ChunkedScan::end_pass, py::call_guard<py::gil_scoped_release>())
      .def("packed",
           [](const ChunkedScan& self) { return py::bytes(detail::pack({self.summary()})); });
}

void bind_binning(py::module_& module) {
  bind_chunked_scan(module);
  module.def("summarise", summarise);
  module.def("merge", [](std::string_view low, std::string_view high) {
    return py::bytes(detail::merge_packed(low, high));
  });
  module.def("scans", scans);
  module.def("real_dump_files", dump_files<double>);
  module.def("complex_dump_files", dump_files<Complex>);

  module.def("pack_runs", [](const std::vector<py::array>& runs, const py::object& options) {
    const std::vector<SeriesView> views = views_of(runs);
    const Config config = config_of(options);
    return py::bytes(without_gil([&] { return detail::pack_runs(views, config); }));
  });
  module.def(
      "pool_packed_runs", [](const std::vector<py::bytes>& ranks, const py::object& options) {
        const std::vector<std::string_view> views(ranks.begin(), ranks.end());
        const Config config = config_of(options);
        return fields_of(without_gil([&] { return detail::pool_packed_runs(views, config); }));
      });
}

const Topic binning_topic("binning", bind_binning);

}  // namespace
}  // namespace steadyrun::bindings
