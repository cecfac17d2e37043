// The means and co-moments of a plan's features over one block of rows.
//
// Any linear combination of the features then has its mean and its spread in each block, so the
// linearised series can be formed afterwards, about values that only the whole run gives.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "derived/leaf.hpp"
#include "derived/plan.hpp"
#include "derived/wide.hpp"
#include "serial/bytes.hpp"

namespace steadyrun::detail {

/// Each term is anchored at one of the block's own values, so an offset costs no digits. Terms and
/// weights have exponents of their own, so no scale overflows.
class JointBlock {
 public:
  JointBlock() = default;
  /// `scratch` only saves allocations.
  JointBlock(const Plan& plan, const Leaf& leaf, std::vector<double>& scratch);

  /// How many numbers one holds.
  static std::size_t size_for(const Plan& plan);

  /// Takes in the rows of `other`.
  void merge(const Plan& plan, JointBlock other);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] Wide anchor(std::size_t term) const;
  [[nodiscard]] Wide mean(const Plan& plan, std::size_t feature) const;
  /// The sum of the products of two features' deviations from their means.
  [[nodiscard]] Wide comoment(const Plan& plan, std::size_t feature, std::size_t other) const;

  // The members below need some weight in the block.
  [[nodiscard]] Wide term_mean(const Plan& plan, std::size_t term) const;
  /// The terms' product is among the features, or they are one term without weights.
  [[nodiscard]] Wide covariance(const Plan& plan, std::size_t term, std::size_t other) const;

  void save(ByteWriter& out) const;
  /// Throws `std::invalid_argument` for numbers that no rows could give.
  static JointBlock load(const Plan& plan, std::size_t rows, ByteReader& in);

 private:
  JointBlock(const Plan& plan, std::size_t rows);
  /// Puts the features' sums and dot products in the places of their means and co-moments.
  void add_up(const Plan& plan, const Leaf& leaf, std::vector<double>& scratch);

  // Scale 0 is that of the weights, and scale 1 + i that of term i.
  [[nodiscard]] std::int64_t exponent(std::size_t scale) const;
  [[nodiscard]] std::int64_t feature_exponent(const Plan& plan, std::size_t feature) const;
  [[nodiscard]] std::size_t anchor_at(std::size_t term) const { return scales_ + term; }
  [[nodiscard]] std::size_t mean_at(std::size_t feature) const { return 2 * scales_ - 1 + feature; }
  [[nodiscard]] std::size_t comoment_at(std::size_t feature, std::size_t other) const;

  /// Takes the exponents of `other` where those are larger.
  void widen_to(const Plan& plan, const JointBlock& other);
  void take_anchors_of(const Plan& plan, const JointBlock& other);
  /// Adds `factor` times one feature to another.
  void add_multiple(std::size_t target, double factor, std::size_t source);

  std::size_t rows_ = 0;
  std::uint32_t scales_ = 0;
  std::uint32_t features_ = 0;
  std::vector<double> numbers_;  ///< Exponents, anchors, means, and the co-moments' lower triangle.
};

}  // namespace steadyrun::detail
