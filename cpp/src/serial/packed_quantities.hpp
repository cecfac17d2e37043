// Runs of a derived quantity as the bytes that ranks exchange, from C++ and from Python alike.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "derived/quantity_run.hpp"
#include "steadyrun/derived.hpp"

namespace steadyrun::detail {

/// Throws for a bad option, quantity or column.
std::string pack_quantity(const Quantity& quantity, const std::vector<Columns>& runs,
                          const Config& config);

/// `pack_quantity` for one run that comes a chunk at a time, after its fixed warm-up.
class ChunkedQuantity {
 public:
  explicit ChunkedQuantity(const Quantity& quantity);

  /// False once there has been a row that cannot be used.
  bool extend(const Columns& chunk);
  [[nodiscard]] std::string pack(std::size_t skipped) const;

 private:
  std::shared_ptr<QuantitySummary> summary_;
  std::vector<BlockSeries> hidden_;
};

/// As `analyze_derived_replications` of the same runs in the same order, but that quantiles come
/// from digests.
Estimate pool_packed_quantity(const Quantity& quantity, const std::vector<std::string_view>& ranks,
                              const Config& config);

}  // namespace steadyrun::detail
