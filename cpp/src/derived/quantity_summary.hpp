// One run of a quantity in bounded memory.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "derived/digest.hpp"
#include "derived/joint.hpp"
#include "derived/leaf.hpp"
#include "derived/plan.hpp"
#include "serial/bytes.hpp"
#include "steadyrun/series.hpp"

namespace steadyrun::detail {

struct QuantityBlock {
  JointBlock joint;
  std::vector<Digest> digests;  ///< For each of `Plan::ranked`, if they are kept.
};

/// Its blocks are laid out as those of a `BlockSeries` of as many samples. The length of each leaf
/// follows from its place in the run, so the state depends on the rows alone.
class QuantitySummary {
 public:
  /// Digests are not needed by one who can read the rows again.
  QuantitySummary(std::shared_ptr<const Plan> plan, bool keeps_digests);

  /// Takes the plan's columns, all of one length.
  void extend(const std::vector<SeriesView>& columns);

  [[nodiscard]] const Plan& plan() const { return *plan_; }
  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t block_length() const { return block_length_; }
  /// The first row that cannot be used. From then on rows are counted and nothing is kept.
  [[nodiscard]] const std::optional<Fault>& fault() const { return fault_; }
  [[nodiscard]] bool has_negative() const { return has_negative_; }
  [[nodiscard]] const std::vector<QuantityBlock>& blocks() const { return blocks_; }
  /// The rows after the last whole block, if there are any.
  [[nodiscard]] std::optional<QuantityBlock> tail() const;

  /// Needs the digests.
  void save(ByteWriter& out) const;
  /// Throws `std::invalid_argument` for a state that no rows could give.
  static QuantitySummary load(std::shared_ptr<const Plan> plan, ByteReader& in);

 private:
  [[nodiscard]] std::size_t leaf_length() const;
  [[nodiscard]] std::vector<SeriesView> waiting_columns() const;
  [[nodiscard]] QuantityBlock summarise(const Leaf& leaf, std::vector<double>& scratch) const;
  void merge_into(QuantityBlock& early, QuantityBlock late) const;
  void push(QuantityBlock leaf);

  std::shared_ptr<const Plan> plan_;
  std::size_t digests_;  ///< In each block.
  std::size_t rows_ = 0;
  std::size_t block_length_ = 1;
  std::vector<QuantityBlock> blocks_;
  std::vector<QuantityBlock> pieces_;         ///< Whole leaves of the tail, merged, longest first.
  std::vector<std::vector<double>> waiting_;  ///< By column: the rows that fill no leaf yet.
  std::optional<Fault> fault_;
  bool has_negative_ = false;  ///< In any column. It tells which range the caller gives angles in.
};

/// A term's value in a row of a leaf, as far as a double holds it.
double plain_value(const Scaled& term, std::size_t row);

}  // namespace steadyrun::detail
