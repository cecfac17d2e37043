#include "serial/packed_quantities.hpp"

#include "derived/assess_quantity.hpp"

namespace steadyrun::detail {

std::string pack_quantity(const Quantity& quantity, const std::vector<Columns>& runs,
                          const Config& config) {
  const auto plan = std::make_shared<const Plan>(quantity);
  return pack_quantity_runs(
      summarise_quantity(plan, select_runs(*plan, runs, config), config, true));
}

Estimate pool_packed_quantity(const Quantity& quantity, const std::vector<std::string_view>& ranks,
                              const Config& config) {
  const auto plan = std::make_shared<const Plan>(quantity);
  std::vector<QuantityRun> runs;
  for (const std::string_view bytes : ranks) {
    unpack_quantity_runs(plan, bytes, runs);
  }
  return assess_quantity(*plan, runs, config).estimate;
}

}  // namespace steadyrun::detail
