#include "serial/packed_quantities.hpp"

#include "derived/assess_quantity.hpp"

namespace steadyrun::detail {

std::string pack_quantity(const Quantity& quantity, const std::vector<Columns>& runs,
                          const Config& config) {
  const auto plan = std::make_shared<const Plan>(quantity);
  return pack_quantity_runs(
      summarise_quantity(plan, select_runs(*plan, runs, config), config, true));
}

ChunkedQuantity::ChunkedQuantity(const Quantity& quantity)
    : summary_(std::make_shared<QuantitySummary>(std::make_shared<Plan>(quantity), true)),
      hidden_(summary_->plan().hidden.size()) {}

bool ChunkedQuantity::extend(const Columns& chunk) {
  const std::vector<SeriesView> columns = select_columns(summary_->plan(), chunk);
  summary_->extend(columns);
  for (std::size_t i = 0; i < hidden_.size(); ++i) {
    hidden_[i].extend(columns[summary_->plan().hidden[i].column]);
  }
  return !summary_->fault();
}

std::string ChunkedQuantity::pack(std::size_t skipped) const {
  return pack_quantity_runs({{summary_, skipped + summary_->rows(), skipped, {}, hidden_, {}, {}}});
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
