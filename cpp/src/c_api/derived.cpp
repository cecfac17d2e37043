#include "steadyrun/derived.hpp"

#include "c_api/convert.hpp"

using namespace steadyrun;
using namespace steadyrun::c_api;

namespace {

Quantity unweighted(const steadyrun_quantity& given) {
  const int forms = static_cast<int>(given.expression != nullptr) +
                    static_cast<int>(given.column != nullptr) +
                    static_cast<int>(given.function != nullptr);
  if (forms != 1) {
    throw std::invalid_argument("a quantity needs one of expression, column and function, got " +
                                std::to_string(forms));
  }
  if (given.quantile != 0 && given.column == nullptr) {
    throw std::invalid_argument("a quantity's quantile needs its column");
  }
  if (given.argument_count != 0 && given.function == nullptr) {
    throw std::invalid_argument("a quantity's arguments need its function");
  }
  if (given.expression != nullptr) {
    return {given.expression};
  }
  if (given.column != nullptr) {
    return given.quantile == 0 ? Quantity::mean(given.column)
                               : Quantity::quantile(given.column, given.quantile);
  }
  return {each_of(given.arguments, given.argument_count, "arguments",
                  [](const char* name) { return text_of(name, "an argument"); }),
          [function = given.function, context = given.context](const std::vector<double>& means) {
            return function(means.data(), means.size(), context);
          }};
}

Quantity quantity_of(const steadyrun_quantity* pointer) {
  const steadyrun_quantity given = received(pointer);
  Quantity quantity = unweighted(given);
  if (given.weights != nullptr) {
    quantity.weights = given.weights;
  }
  quantity.period = unless_zero(given.period);
  return quantity;
}

Columns table_of(const steadyrun_table& table) {
  return each_of(table.columns, table.count, "columns", [](const steadyrun_column& column) {
    const std::string name = text_of(column.name, "a column's name");
    return Column{name, view_of(column.samples, ("column '" + name + "'").c_str())};
  });
}

}  // namespace

steadyrun_error steadyrun_analyze_derived(const steadyrun_quantity* quantity,
                                          const steadyrun_column* columns, size_t count,
                                          const steadyrun_options* options,
                                          steadyrun_estimate* estimate) {
  return estimated(estimate, [&] {
    return analyze_derived(quantity_of(quantity), table_of({columns, count}), config_of(options));
  });
}

steadyrun_error steadyrun_analyze_derived_replications(const steadyrun_quantity* quantity,
                                                       const steadyrun_table* runs, size_t count,
                                                       const steadyrun_options* options,
                                                       steadyrun_estimate* estimate) {
  return estimated(estimate, [&] {
    return analyze_derived_replications(quantity_of(quantity),
                                        each_of(runs, count, "runs", table_of), config_of(options));
  });
}

steadyrun_error steadyrun_analyze_quantile(steadyrun_series samples, double p,
                                           const steadyrun_options* options,
                                           steadyrun_estimate* estimate) {
  return estimated(estimate, [&] {
    return analyze_quantile(view_of(samples, "samples"), p, config_of(options));
  });
}

steadyrun_error steadyrun_analyze_outcomes(steadyrun_series outcomes,
                                           const steadyrun_options* options,
                                           steadyrun_estimate* estimate) {
  return estimated(estimate, [&] {
    return analyze_outcomes(view_of(outcomes, "outcomes"), config_of(options));
  });
}

steadyrun_error steadyrun_compare(steadyrun_series a, steadyrun_series b, int paired,
                                  const steadyrun_options* options, steadyrun_estimate* estimate) {
  return estimated(estimate, [&] {
    return compare(view_of(a, "a"), view_of(b, "b"), paired != 0, config_of(options));
  });
}

steadyrun_error steadyrun_compare_derived(const steadyrun_quantity* quantity,
                                          const steadyrun_table* a, size_t a_count,
                                          const steadyrun_table* b, size_t b_count, int paired,
                                          const steadyrun_options* options,
                                          steadyrun_estimate* estimate) {
  return estimated(estimate, [&] {
    return compare(quantity_of(quantity), each_of(a, a_count, "a", table_of),
                   each_of(b, b_count, "b", table_of), paired != 0, config_of(options));
  });
}

steadyrun_error steadyrun_compare_outcomes(steadyrun_series a, steadyrun_series b, int paired,
                                           const steadyrun_options* options,
                                           steadyrun_estimate* estimate) {
  return estimated(estimate, [&] {
    return compare_outcomes(view_of(a, "a"), view_of(b, "b"), paired != 0, config_of(options));
  });
}
