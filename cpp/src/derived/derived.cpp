// The entry points.
#include "steadyrun/derived.hpp"

#include <stdexcept>

#include "derived/assess_quantity.hpp"
#include "derived/difference.hpp"
#include "options.hpp"

namespace steadyrun {

Quantity Quantity::mean(std::string_view column) {
  return {"mean(" + detail::quoted_name(column) + ")"};
}

Quantity Quantity::quantile(std::string_view column, double p) {
  if (!(p > 0 && p < 1)) {
    throw std::invalid_argument("p must be between 0 and 1, got " + detail::number_text(p, 15));
  }
  return {"quantile(" + detail::quoted_name(column) + ", " + detail::exact_text(p) + ")"};
}

std::vector<std::string> columns_of(const Quantity& quantity) {
  return detail::Plan(quantity).columns;
}

Estimate analyze_derived(const Quantity& quantity, const Columns& columns, const Config& config) {
  return analyze_derived_replications(quantity, {columns}, config);
}

Estimate analyze_derived_replications(const Quantity& quantity, const std::vector<Columns>& runs,
                                      const Config& config) {
  const auto plan = std::make_shared<const detail::Plan>(quantity);
  const auto summaries =
      detail::summarise_quantity(plan, detail::select_runs(*plan, runs, config), config, false);
  return detail::assess_quantity(*plan, summaries, config).estimate;
}

Estimate analyze_quantile(SeriesView x, double p, const Config& config) {
  return analyze_derived(Quantity::quantile("x", p), {{"x", x}}, config);
}

Estimate compare(SeriesView a, SeriesView b, bool paired, const Config& config) {
  return compare(Quantity::mean("x"), {Columns{{"x", a}}}, {Columns{{"x", b}}}, paired, config);
}

Estimate compare(const Quantity& quantity, const std::vector<Columns>& a,
                 const std::vector<Columns>& b, bool paired, const Config& config) {
  return detail::compare_runs(quantity, a, b, paired, config);
}

}  // namespace steadyrun
