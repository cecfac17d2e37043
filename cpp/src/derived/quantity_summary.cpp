#include "derived/quantity_summary.hpp"

#include <algorithm>
#include <cfloat>
#include <stdexcept>
#include <utility>

#include "serial/checkpoint.hpp"
#include "summary/block_series.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {

double plain_value(const Scaled& term, std::size_t row) {
  return std::clamp(shifted(term.values[row], term.exponent), -DBL_MAX, DBL_MAX);
}

QuantitySummary::QuantitySummary(std::shared_ptr<const Plan> plan, bool keeps_digests)
    : plan_(std::move(plan)),
      digests_(keeps_digests ? plan_->ranked.size() : 0),
      waiting_(plan_->columns.size()) {}

std::size_t QuantitySummary::leaf_length() const {
  // Longer leaves take fewer merges, but only those of one term stay in the first cache.
  const bool is_small = plan_->terms.size() == 1 && plan_->quantiles.empty();
  return std::min(block_length_, is_small ? 2 * joint_leaf_rows : joint_leaf_rows);
}

std::vector<SeriesView> QuantitySummary::waiting_columns() const {
  return {waiting_.begin(), waiting_.end()};
}

void QuantitySummary::extend(const std::vector<SeriesView>& columns) {
  const std::size_t count = columns[0].size();
  Leaf leaf(*plan_);
  std::vector<double> scratch;
  for (std::size_t done = 0; done < count && !fault_;) {
    const std::size_t length = leaf_length();
    const std::size_t taken = std::min(length - waiting_[0].size(), count - done);
    // Rows that must wait are read too, so that a fault is known as soon as it comes.
    fault_ = leaf.read(columns, done, taken);
    if (fault_) {
      fault_->row += rows_ + done;
      blocks_.clear();
      pieces_.clear();
      waiting_.assign(waiting_.size(), {});
      has_negative_ = false;
      break;
    }
    has_negative_ = has_negative_ || leaf.has_negative();
    if (taken == length) {
      push(summarise(leaf, scratch));
    } else {
      for (std::size_t c = 0; c < columns.size(); ++c) {
        waiting_[c].reserve(length);
        for (std::size_t t = done; t < done + taken; ++t) {
          waiting_[c].push_back(columns[c][t]);
        }
      }
      if (waiting_[0].size() == length) {
        leaf.read(waiting_columns(), 0, length);
        push(summarise(leaf, scratch));
        for (std::vector<double>& column : waiting_) {
          column.clear();
        }
      }
    }
    done += taken;
  }
  rows_ += count;
}

QuantityBlock QuantitySummary::summarise(const Leaf& leaf, std::vector<double>& scratch) const {
  QuantityBlock block{JointBlock(*plan_, leaf, scratch), std::vector<Digest>(digests_)};
  const double* weights = leaf.weights().values;
  for (std::size_t q = 0; q < digests_; ++q) {
    const RankedTerm& ranked = plan_->ranked[q];
    std::vector<WeightedValue> samples;
    samples.reserve(leaf.rows());
    for (std::size_t t = 0; t < leaf.rows(); ++t) {
      if (const double weight = weights != nullptr ? weights[t] : 1; weight > 0) {
        samples.push_back({plain_value(leaf.term(ranked.term), t), weight});
      }
    }
    block.digests[q] = digest_of(samples);
    thin(block.digests[q], plan_->knots, ranked.ranks, leaf.rows());
  }
  return block;
}

void QuantitySummary::merge_into(QuantityBlock& early, QuantityBlock late) const {
  const std::size_t rows = early.joint.rows() + late.joint.rows();
  for (std::size_t q = 0; q < digests_; ++q) {
    const auto weight = [&](const JointBlock& block) {
      return block.mean(*plan_, 0) * real(block.rows());
    };
    const Wide share = weight(late.joint) / (weight(early.joint) + weight(late.joint));
    early.digests[q] =
        merge(early.digests[q], late.digests[q], share.is_defined() ? share.in_units() : 0);
    thin(early.digests[q], plan_->knots, plan_->ranked[q].ranks, rows);
  }
  early.joint.merge(*plan_, std::move(late.joint));
}

void QuantitySummary::push(QuantityBlock leaf) {
  pieces_.push_back(std::move(leaf));
  // Carry as in binary addition.
  for (std::size_t n = pieces_.size();
       n > 1 && pieces_[n - 2].joint.rows() == pieces_[n - 1].joint.rows(); --n) {
    merge_into(pieces_[n - 2], std::move(pieces_[n - 1]));
    pieces_.pop_back();
  }
  if (pieces_[0].joint.rows() < block_length_) {
    return;
  }
  blocks_.push_back(std::move(pieces_[0]));
  pieces_.clear();
  if (blocks_.size() == BlockSeries::capacity) {
    for (std::size_t i = 0; i < blocks_.size() / 2; ++i) {
      QuantityBlock both = std::move(blocks_[2 * i]);
      merge_into(both, std::move(blocks_[2 * i + 1]));
      blocks_[i] = std::move(both);
    }
    blocks_.resize(blocks_.size() / 2);
    block_length_ *= 2;
  }
}

std::optional<QuantityBlock> QuantitySummary::tail() const {
  std::optional<QuantityBlock> total;
  if (!waiting_[0].empty()) {
    Leaf leaf(*plan_);
    std::vector<double> scratch;
    leaf.read(waiting_columns(), 0, waiting_[0].size());
    total = summarise(leaf, scratch);
  }
  for (auto piece = pieces_.rbegin(); piece != pieces_.rend(); ++piece) {
    QuantityBlock early = *piece;
    if (total) {
      merge_into(early, std::move(*total));
    }
    total = std::move(early);
  }
  return total;
}

void QuantitySummary::save(ByteWriter& out) const {
  out.integer(rows_);
  out.integer(fault_ ? 1 : 0);
  if (fault_) {
    out.integer(static_cast<std::uint64_t>(fault_->kind));
    out.integer(fault_->source);
    out.integer(fault_->row);
    return;
  }
  out.integer(has_negative_ ? 1 : 0);
  for (const std::vector<QuantityBlock>* part : {&blocks_, &pieces_}) {
    for (const QuantityBlock& block : *part) {
      block.joint.save(out);
      for (const Digest& digest : block.digests) {
        save_digest(out, digest);
      }
    }
  }
  for (const std::vector<double>& column : waiting_) {
    for (const double value : column) {
      out.real(value);
    }
  }
}

QuantitySummary QuantitySummary::load(std::shared_ptr<const Plan> plan, ByteReader& in) {
  QuantitySummary out(std::move(plan), true);
  const std::size_t rows = out.rows_ = read_count(in);
  if (read_flag(in)) {
    constexpr auto undefined = static_cast<std::size_t>(Fault::Kind::undefined);
    const std::size_t kind = read_count(in);
    const std::size_t source = read_count(in);
    const std::size_t row = read_count(in);
    const std::size_t sources =
        kind == undefined ? out.plan_->terms.size() : out.plan_->columns.size();
    if (kind > undefined || source >= sources || row >= rows) {
      throw std::invalid_argument("a quantity marks an impossible row as invalid");
    }
    out.fault_ = Fault{static_cast<Fault::Kind>(kind), source, row};
    return out;
  }
  out.has_negative_ = read_flag(in);
  out.block_length_ = BlockSeries::block_length_for(rows);
  const auto load_block = [&](std::size_t length) {
    QuantityBlock block{JointBlock::load(*out.plan_, length, in), {}};
    block.digests.reserve(out.digests_);
    while (block.digests.size() < out.digests_) {
      block.digests.push_back(load_digest(in, out.plan_->knots));
    }
    return block;
  };
  while (out.blocks_.size() < rows / out.block_length_) {
    out.blocks_.push_back(load_block(out.block_length_));
  }
  for (std::size_t length = out.block_length_ / 2; length >= out.leaf_length(); length /= 2) {
    if ((rows & length) != 0) {
      out.pieces_.push_back(load_block(length));
    }
  }
  const std::size_t waiting = rows % out.leaf_length();
  for (std::vector<double>& column : out.waiting_) {
    while (column.size() < waiting) {
      column.push_back(in.real());
    }
  }
  if (waiting > 0 && Leaf(*out.plan_).read(out.waiting_columns(), 0, waiting)) {
    throw std::invalid_argument("a quantity holds a row that it cannot use");
  }
  return out;
}

}  // namespace steadyrun::detail
