// A few rows of a plan's terms and weights, checked and in a safe range.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "derived/plan.hpp"
#include "derived/wide.hpp"

namespace steadyrun::detail {

/// How many rows are best read at a time.
constexpr std::size_t joint_leaf_rows = 512;
/// The exponent of values that are all 0: below that of any others.
constexpr std::int64_t vanished = -2 * Wide::widest;

/// Why a row cannot be used.
struct Fault {
  enum class Kind : std::uint8_t { nan, infinite, negative_weight, undefined };
  Kind kind;
  std::size_t source;  ///< A term if that is undefined, and else a column.
  std::size_t row;
};

std::string reason_for(const Fault& fault, const Plan& plan);

/// The numbers values[t] 2^exponent. The largest of `values` is within 2^100 of 1, or all are 0.
struct Scaled {
  const double* values = nullptr;
  std::int64_t exponent = 0;
  double sum = 0;  ///< Of `values`.
};

class Leaf {
 public:
  explicit Leaf(const Plan& plan);

  /// Takes some rows, in place if it can. After a fault, the first in these
  /// rows, nothing else is set.
  std::optional<Fault> read(const std::vector<SeriesView>& columns, std::size_t first,
                            std::size_t rows);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] const Scaled& term(std::size_t index) const { return terms_[index]; }
  /// Its values are null without weights.
  [[nodiscard]] const Scaled& weights() const { return terms_.back(); }
  /// Whether any column has a value below 0.
  [[nodiscard]] bool has_negative() const { return has_negative_; }

 private:
  /// The slow way, for a term whose values may have left the range of double. False if one is
  /// undefined.
  bool evaluate_widely(std::size_t term);
  [[nodiscard]] const Formula& formula_of(std::size_t term) const;
  [[nodiscard]] std::optional<Fault> first_fault() const;

  const Plan& plan_;
  Formula weights_formula_;
  std::size_t rows_ = 0;
  bool has_negative_ = false;
  std::vector<const double*> columns_;
  std::vector<Scaled> terms_;                ///< And then the weights.
  std::vector<std::vector<double>> copies_;  ///< For each column, then each of `terms_`.
  std::vector<double> stack_;
};

}  // namespace steadyrun::detail
