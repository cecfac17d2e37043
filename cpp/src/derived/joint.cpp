#include "derived/joint.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "kernels/kernels.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// A row that counts: one of little weight may hold any value.
std::size_t anchor_row(const Leaf& leaf) {
  const Scaled& weights = leaf.weights();
  const double enough = weights.sum / real(2 * leaf.rows());
  std::size_t row = 0;
  while (weights.values != nullptr && weights.values[row] < enough) {
    ++row;
  }
  return row;
}

}  // namespace

std::size_t JointBlock::size_for(const Plan& plan) {
  const std::size_t features = plan.features();
  return 2 * plan.terms.size() + 1 + features + features * (features + 1) / 2;
}

JointBlock::JointBlock(const Plan& plan, std::size_t rows)
    : rows_(rows),
      scales_(static_cast<std::uint32_t>(plan.terms.size() + 1)),
      features_(static_cast<std::uint32_t>(plan.features())),
      numbers_(size_for(plan)) {}

JointBlock::JointBlock(const Plan& plan, const Leaf& leaf, std::vector<double>& scratch)
    : JointBlock(plan, leaf.rows()) {
  const std::size_t row = anchor_row(leaf);
  numbers_[0] = static_cast<double>(leaf.weights().exponent);
  for (std::size_t i = 0; i < plan.terms.size(); ++i) {
    numbers_[1 + i] = static_cast<double>(leaf.term(i).exponent);
    numbers_[anchor_at(i)] = leaf.term(i).values[row];
  }
  double* const sums = &numbers_[mean_at(0)];
  sums[0] = plan.weights ? leaf.weights().sum : real(rows_);
  if (plan.terms.size() == 1 && plan.products.size() == 1) {  // a variance, or a weighted mean
    const SquareSums found = kernels().joint.square_sums(
        leaf.term(0).values, numbers_[anchor_at(0)], leaf.weights().values, rows_);
    std::copy(std::begin(found.sums), std::end(found.sums), sums + 1);
    std::copy(std::begin(found.products), std::end(found.products), &numbers_[comoment_at(0, 0)]);
  } else {
    add_up(plan, leaf, scratch);
  }
  for (std::size_t f = features_; f-- > 0;) {
    const double mean = sums[f] / real(rows_);
    for (std::size_t g = plan.weights ? 0 : 1; g <= f; ++g) {
      numbers_[comoment_at(f, g)] -= mean * sums[g];
    }
    sums[f] = mean;
  }
}

void JointBlock::add_up(const Plan& plan, const Leaf& leaf, std::vector<double>& scratch) {
  const JointKernels& kernel = kernels().joint;
  scratch.resize(features_ * rows_);
  std::array<const double*, most_moments + 1> series{leaf.weights().values};
  const auto set_feature = [&](std::size_t feature, std::size_t term, std::size_t factor) {
    double* out = scratch.data() + feature * rows_;
    numbers_[mean_at(feature)] = kernel.deviations(
        leaf.term(term).values, numbers_[anchor_at(term)], series[factor], rows_, out);
    series[feature] = out;
  };
  for (std::size_t i = 0; i < plan.terms.size(); ++i) {
    set_feature(1 + i, i, 0);
  }
  for (std::size_t i = 0; i < plan.products.size(); ++i) {
    set_feature(scales_ + i, plan.products[i].first, 1 + plan.products[i].second);
  }
  for (std::size_t f = 0; f < features_; ++f) {
    for (std::size_t g = plan.weights ? 0 : 1; g <= f; ++g) {
      numbers_[comoment_at(f, g)] = kernel.dot(series[f], series[g], rows_);
    }
  }
}

std::int64_t JointBlock::exponent(std::size_t scale) const {
  return static_cast<std::int64_t>(numbers_[scale]);
}

std::int64_t JointBlock::feature_exponent(const Plan& plan, std::size_t feature) const {
  if (feature < scales_) {
    return exponent(0) + (feature > 0 ? exponent(feature) : 0);
  }
  const auto [term, other] = plan.products[feature - scales_];
  return exponent(0) + exponent(1 + term) + exponent(1 + other);
}

std::size_t JointBlock::comoment_at(std::size_t feature, std::size_t other) const {
  const std::size_t row = std::max(feature, other);
  return mean_at(features_) + row * (row + 1) / 2 + std::min(feature, other);
}

Wide JointBlock::anchor(std::size_t term) const {
  return {numbers_[anchor_at(term)], exponent(1 + term)};
}

Wide JointBlock::mean(const Plan& plan, std::size_t feature) const {
  return {numbers_[mean_at(feature)], feature_exponent(plan, feature)};
}

Wide JointBlock::comoment(const Plan& plan, std::size_t feature, std::size_t other) const {
  const double sum = numbers_[comoment_at(feature, other)];
  return {feature == other ? std::max(sum, 0.0) : sum,
          feature_exponent(plan, feature) + feature_exponent(plan, other)};
}

Wide JointBlock::term_mean(const Plan& plan, std::size_t term) const {
  return anchor(term) + mean(plan, 1 + term) / mean(plan, 0);
}

Wide JointBlock::covariance(const Plan& plan, std::size_t term, std::size_t other) const {
  if (!plan.weights) {
    return comoment(plan, 1 + term, 1 + other) / real(rows_);
  }
  const Wide weight = mean(plan, 0);
  const Wide found = mean(plan, plan.product_feature(term, other)) / weight -
                     mean(plan, 1 + term) / weight * (mean(plan, 1 + other) / weight);
  return term == other && found.is_negative() ? Wide() : found;
}

void JointBlock::widen_to(const Plan& plan, const JointBlock& other) {
  if (std::equal(numbers_.begin(), numbers_.begin() + scales_, other.numbers_.begin(),
                 std::greater_equal<>())) {
    return;
  }
  std::array<std::int64_t, most_moments + 1> shifts{};
  for (std::size_t f = 0; f < features_; ++f) {
    shifts[f] = feature_exponent(plan, f);
  }
  for (std::size_t scale = 0; scale < scales_; ++scale) {
    const std::int64_t before = exponent(scale);
    numbers_[scale] = std::max(numbers_[scale], other.numbers_[scale]);
    if (scale > 0) {
      double& anchor = numbers_[anchor_at(scale - 1)];
      anchor = shifted(anchor, before - exponent(scale));
    }
  }
  for (std::size_t f = 0; f < features_; ++f) {
    shifts[f] -= feature_exponent(plan, f);
    numbers_[mean_at(f)] = shifted(numbers_[mean_at(f)], shifts[f]);
    for (std::size_t g = 0; g <= f; ++g) {
      numbers_[comoment_at(f, g)] = shifted(numbers_[comoment_at(f, g)], shifts[f] + shifts[g]);
    }
  }
}

void JointBlock::add_multiple(std::size_t target, double factor, std::size_t source) {
  numbers_[mean_at(target)] += factor * numbers_[mean_at(source)];
  numbers_[comoment_at(target, target)] +=
      factor *
      (2 * numbers_[comoment_at(target, source)] + factor * numbers_[comoment_at(source, source)]);
  for (std::size_t f = 0; f < features_; ++f) {
    if (f != target) {
      numbers_[comoment_at(target, f)] += factor * numbers_[comoment_at(source, f)];
    }
  }
}

// If an anchor falls by s, then w d becomes w d + s w, and w d d' gains s w d' + s' w d + s s' w.
void JointBlock::take_anchors_of(const Plan& plan, const JointBlock& other) {
  const auto step = [&](std::size_t term) {
    return numbers_[anchor_at(term)] - other.numbers_[anchor_at(term)];
  };
  for (std::size_t i = 0; i < plan.products.size(); ++i) {
    const auto [first, second] = plan.products[i];
    add_multiple(scales_ + i, step(first), 1 + second);
    add_multiple(scales_ + i, step(second), 1 + first);
    add_multiple(scales_ + i, step(first) * step(second), 0);
  }
  for (std::size_t i = 0; i < plan.terms.size(); ++i) {
    add_multiple(1 + i, step(i), 0);
    numbers_[anchor_at(i)] = other.numbers_[anchor_at(i)];
  }
}

// Chan's update, as in kernels/moments.hpp, for each pair of features.
void JointBlock::merge(const Plan& plan, JointBlock other) {
  widen_to(plan, other);
  other.widen_to(plan, *this);
  if (other.numbers_[mean_at(0)] * real(other.rows_) > numbers_[mean_at(0)] * real(rows_)) {
    std::swap(*this, other);  // the heavier block has the better anchors
  }
  other.take_anchors_of(plan, *this);
  const double share = real(other.rows_) / real(rows_ + other.rows_);
  const double weight = real(rows_) * share;
  const auto gap = [&](std::size_t f) { return other.numbers_[mean_at(f)] - numbers_[mean_at(f)]; };
  for (std::size_t f = 0; f < features_; ++f) {
    for (std::size_t g = 0; g <= f; ++g) {
      const std::size_t at = comoment_at(f, g);
      numbers_[at] += other.numbers_[at] + gap(f) * gap(g) * weight;
    }
  }
  for (std::size_t f = 0; f < features_; ++f) {
    numbers_[mean_at(f)] += gap(f) * share;
  }
  rows_ += other.rows_;
}

void JointBlock::save(ByteWriter& out) const {
  for (const double number : numbers_) {
    out.real(number);
  }
}

JointBlock JointBlock::load(const Plan& plan, std::size_t rows, ByteReader& in) {
  JointBlock block(plan, rows);
  for (std::size_t i = 0; i < block.numbers_.size(); ++i) {
    const double number = block.numbers_[i] = in.real();
    const double limit = i < block.scales_                    ? static_cast<double>(-vanished)
                         : i < block.mean_at(0)               ? 0x1p100
                         : i < block.mean_at(block.features_) ? 0x1p310
                                                              : 0x1p700;
    if (!(std::abs(number) <= limit) || (i == block.mean_at(0) && number < 0)) {
      throw std::invalid_argument("a block of a quantity holds impossible values");
    }
  }
  return block;
}

}  // namespace steadyrun::detail
