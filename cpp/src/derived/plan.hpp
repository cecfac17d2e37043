// What must be summarised in order to estimate a quantity.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "derived/expression.hpp"
#include "steadyrun/derived.hpp"

namespace steadyrun::detail {

// These keep a summary under 2 MiB.
constexpr std::size_t most_columns = 32;
constexpr std::size_t most_moments = 16;
constexpr std::size_t most_quantiles = 4;

/// A column that is read only through a formula, which may hide its warm-up, as exp(-x) does.
struct HiddenColumn {
  std::size_t column;
  bool must_be_steady;  ///< Else it may drift, like both ends of a wait, or flip a squared sign.
};

/// A term whose distribution is kept. Its quantiles share the digests.
struct RankedTerm {
  std::size_t term;
  std::vector<double> ranks;  ///< The p of each.
};

/// A row has a weight w, which is 1 if none is given, and a deviation d of each term from some
/// anchor. Its features are w, then w d for each term, then w d d' for each product.
struct Plan : Expression {
  /// Throws `std::invalid_argument` for a quantity that is malformed or too large.
  explicit Plan(const Quantity& quantity);

  /// The quantity in this plan's columns less the same in as many more. It is not a function, and
  /// the weights of the first side serve for both.
  [[nodiscard]] Plan paired() const;

  [[nodiscard]] std::size_t features() const { return 1 + terms.size() + products.size(); }
  /// The feature w d d'.
  [[nodiscard]] std::size_t product_feature(std::size_t term, std::size_t other) const;
  /// A term's position in `ranked`, or the size of that.
  [[nodiscard]] std::size_t digest_for(std::size_t term) const;
  /// Whether the quantity is just one statistic of this kind.
  [[nodiscard]] bool is_lone(Statistic::Kind kind) const;
  /// Whether it is just the mean of its first column, and so has that column's period.
  [[nodiscard]] bool is_column_mean() const;

  Quantity::Function function;         ///< If set, it stands in for `formula`.
  std::optional<std::size_t> weights;  ///< Among the columns.
  std::optional<double> period;
  bool is_difference = false;
  std::vector<std::pair<std::size_t, std::size_t>> products;  ///< Of terms.
  std::vector<std::size_t> quantiles;                         ///< Among the statistics.
  std::vector<RankedTerm> ranked;
  std::vector<HiddenColumn> hidden;
  std::size_t knots = 0;  ///< The most in one digest of a block.

 private:
  void make_circular();
  void lay_out();
  void find_hidden_columns();
};

/// The plan's columns out of a run's. Throws if one is missing, or if their lengths differ.
std::vector<SeriesView> select_columns(const Plan& plan, const Columns& columns);

}  // namespace steadyrun::detail
