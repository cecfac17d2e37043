#include "steadyrun/derived.hpp"

#include <string>
#include <string_view>

#include "bindings.hpp"
#include "derived/difference.hpp"
#include "serial/packed_quantities.hpp"

namespace steadyrun::bindings {
namespace {

using Tables = std::vector<std::vector<std::pair<std::string, py::array>>>;
using Ranks = std::vector<std::string_view>;

/// Reads a `steadyrun._derived.Quantity`, which the caller keeps alive.
Quantity quantity_of(const py::handle& given) {
  Quantity quantity(given.attr("expression").cast<std::string>());
  quantity.weights = given.attr("weights").cast<std::optional<std::string>>();
  quantity.period = given.attr("period").cast<std::optional<double>>();
  if (!given.attr("function").is_none()) {
    quantity.arguments = given.attr("arguments").cast<std::vector<std::string>>();
    quantity.function = [given](const std::vector<double>& means) {
      const py::gil_scoped_acquire held;
      return given.attr("function")(means).cast<double>();
    };
  }
  return quantity;
}

std::vector<Columns> runs_of(const Tables& tables) {
  std::vector<Columns> runs(tables.size());
  for (std::size_t i = 0; i < tables.size(); ++i) {
    for (const auto& [name, array] : tables[i]) {
      runs[i].push_back({name, view_of(array)});
    }
  }
  return runs;
}

void bind_chunked(py::module_& module) {
  using detail::ChunkedQuantity;
  py::class_<ChunkedQuantity>(module, "Chunked")
      .def(py::init(
          [](const py::object& quantity) { return ChunkedQuantity(quantity_of(quantity)); }))
      .def("extend",
           [](ChunkedQuantity& self, const Tables& chunk) {
             const Columns columns = runs_of(chunk).at(0);
             return without_gil([&] { return self.extend(columns); });
           })
      .def("pack", [](const ChunkedQuantity& self, std::size_t skipped) {
        return py::bytes(self.pack(skipped));
      });
}

/// Converts the quantity and the options, and does the work without the GIL.
template <class Work>
auto estimating(const py::object& given, const py::object& options, const Work& work) {
  const Quantity quantity = quantity_of(given);
  const Config config = config_of(options);
  return without_gil([&] { return work(quantity, config); });
}

void bind_quantities(py::module_& module) {
  using Object = const py::object&;
  module.def("columns_of", [](Object quantity) { return columns_of(quantity_of(quantity)); });
  module.def("has_quantiles", [](Object quantity) {
    return !detail::Plan(quantity_of(quantity)).quantiles.empty();
  });
  module.def("quoted", detail::quoted_name);
  module.def("quantile_of", [](std::string_view column, double p) {
    return Quantity::quantile(column, p).expression;
  });
  module.def("analyze", [](Object quantity, const Tables& tables, Object config) {
    return fields_of(estimating(quantity, config, [runs = runs_of(tables)](auto& q, auto& c) {
      return analyze_derived_replications(q, runs, c);
    }));
  });
  module.def("pack", [](Object quantity, const Tables& tables, Object config) {
    return py::bytes(estimating(quantity, config, [runs = runs_of(tables)](auto& q, auto& c) {
      return detail::pack_quantity(q, runs, c);
    }));
  });
  module.def("pool", [](Object quantity, const Ranks& ranks, Object config) {
    return fields_of(estimating(quantity, config, [&](auto& q, auto& c) {
      return detail::pool_packed_quantity(q, ranks, c);
    }));
  });
}

void bind_comparisons(py::module_& module) {
  using Object = const py::object&;
  module.def(
      "compare", [](Object quantity, const Tables& a, const Tables& b, bool paired, Object config) {
        return fields_of(
            estimating(quantity, config, [=, a = runs_of(a), b = runs_of(b)](auto& q, auto& c) {
              return compare(q, a, b, paired, c);
            }));
      });
  module.def("pack_comparison",
             [](Object quantity, const Tables& a, const Tables& b, bool paired, Object config) {
               return py::bytes(estimating(quantity, config,
                                           [=, a = runs_of(a), b = runs_of(b)](auto& q, auto& c) {
                                             return detail::pack_comparison(q, a, b, paired, c);
                                           }));
             });
  module.def("pool_comparison",
             [](Object quantity, const Ranks& ranks, bool paired, Object config) {
               return fields_of(estimating(quantity, config, [&](auto& q, auto& c) {
                 return detail::pool_comparison(q, ranks, paired, c);
               }));
             });
  module.def("analyze_outcomes", [](const py::array& outcomes, Object config) {
    return fields_of(analyze_outcomes(view_of(outcomes), config_of(config)));
  });
  module.def(
      "compare_outcomes", [](const py::array& a, const py::array& b, bool paired, Object config) {
        return fields_of(compare_outcomes(view_of(a), view_of(b), paired, config_of(config)));
      });
}

void bind_derived(py::module_& module) {
  bind_quantities(module);
  bind_comparisons(module);
  bind_chunked(module);
}

const Topic derived_topic("derived", bind_derived);

}  // namespace
}  // namespace steadyrun::bindings
