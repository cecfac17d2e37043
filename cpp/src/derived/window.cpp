#include "derived/window.hpp"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <utility>

#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

constexpr std::size_t subsample_size = std::size_t{1} << 14U;

struct Span {
  double low = -DBL_MAX;
  double high = DBL_MAX;
};

/// A row's weight over the mean weight of its block is `factor` times that in the leaf.
double weight_factor(const Plan& plan, const Leaf& leaf, const JointBlock& block) {
  return (Wide(1, leaf.weights().exponent) / block.mean(plan, 0)).in_units();
}

/// Rows from all over the blocks that have a share, at uneven steps so that no cycle can hide.
std::vector<WeightedValue> subsample(const PooledBlocks& blocks, std::size_t term,
                                     const std::vector<double>& shares) {
  const Plan& plan = blocks.plan();
  std::vector<WeightedValue> samples;
  Leaf leaf(plan);
  std::vector<std::vector<double>> picked(plan.columns.size());
  std::uint64_t phase = 0;
  for (std::size_t b = 0; b < shares.size(); ++b) {
    const PlacedBlock& placed = blocks.all()[b];
    const std::size_t rows = placed.joint().rows();
    const std::size_t count =
        std::min({static_cast<std::size_t>(std::ceil(shares[b] * real(subsample_size))), rows,
                  joint_leaf_rows});
    if (count == 0) {
      continue;
    }
    for (std::vector<double>& column : picked) {
      column.resize(count);
    }
    for (std::size_t i = 0; i < count; ++i) {
      phase += 0x9E3779B97F4A7C15U;  // the golden ratio
      const std::size_t row =
          placed.first_row + i * (rows / count) + (phase >> 32U) % (rows / count);
      for (std::size_t c = 0; c < picked.size(); ++c) {
        picked[c][i] = blocks.runs()[placed.run].columns[c][row];
      }
    }
    if (leaf.read({picked.begin(), picked.end()}, 0, count)) {
      continue;
    }
    const double factor = weight_factor(plan, leaf, placed.joint());
    for (std::size_t i = 0; i < count; ++i) {
      const double weight = plan.weights ? factor * leaf.weights().values[i] : 1;
      samples.push_back({plain_value(leaf.term(term), i), weight * shares[b] / real(count)});
    }
  }
  return samples;
}

Span span_around(const PooledBlocks& blocks, std::size_t term, double p,
                 const std::vector<double>& shares, int misses) {
  std::vector<WeightedValue> samples = subsample(blocks, term, shares);
  double sum = 0;
  double squares = 0;
  for (const WeightedValue& sample : samples) {
    sum += sample.weight;
    squares += square(sample.weight);
  }
  // Four standard errors of the subsample's rank, which mostly hold the interval's limits too.
  const double share = squares / square(sum);
  const double reach = std::ldexp(4 * (std::sqrt(p * (1 - p) * share) + share), 2 * misses);
  Span span;
  for (const Knot& knot : digest_of(samples)) {
    span.low = knot.below < p - reach ? knot.value : span.low;
    if (knot.up_to > p + reach) {
      span.high = knot.value;
      break;
    }
  }
  return span;
}

/// Gathers one block's digest from its leaves.
class Sieve {
 public:
  explicit Sieve(Span span) : span_(span) {}

  template <class Weight>
  void add(const double* values, std::size_t rows, const Weight& weight) {
    // Without branches, which would be mispredicted.
    std::array<std::uint16_t, joint_leaf_rows> inside;
    std::size_t count = 0;
    decltype(weight(0)) below = 0;
    decltype(weight(0)) above = 0;
    const Span span = span_;
    for (std::size_t t = 0; t < rows; ++t) {
      const bool is_below = values[t] < span.low;
      const bool is_above = values[t] > span.high;
      below += weight(t) * is_below;
      above += weight(t) * is_above;
      inside[count] = static_cast<std::uint16_t>(t);
      count += is_below == is_above ? 1 : 0;
    }
    below_ += static_cast<double>(below);
    above_ += static_cast<double>(above);
    for (std::size_t i = 0; i < count; ++i) {
      keep({values[inside[i]], static_cast<double>(weight(inside[i]))});
    }
  }

  Digest finish() && { return digest_of(samples_, below_, above_); }

 private:
  /// Ties at the ends are counted, since they may be most of a discrete series.
  void keep(const WeightedValue& sample) {
    if (sample.value == span_.low || sample.value == span_.high) {
      samples_[sample.value == span_.low ? 0 : 1].weight += sample.weight;
    } else if (sample.weight > 0) {
      samples_.push_back(sample);
    }
  }

  Span span_;
  double below_ = 0;
  double above_ = 0;
  std::vector<WeightedValue> samples_{{span_.low, 0}, {span_.high, 0}};
};

}  // namespace

std::vector<Digest> window_around(const PooledBlocks& blocks, std::size_t term, double p,
                                  const std::vector<double>& shares, int misses) {
  const Plan& plan = blocks.plan();
  std::size_t rows_in_all = 0;
  for (const QuantityRun& run : blocks.runs()) {
    rows_in_all += run.summary->rows();
  }
  const Span span =
      rows_in_all > 4 * subsample_size ? span_around(blocks, term, p, shares, misses) : Span{};
  std::vector<Digest> digests;
  digests.reserve(blocks.all().size());
  Leaf leaf(plan);
  std::vector<double> unscaled;
  for (const PlacedBlock& placed : blocks.all()) {
    Sieve sieve(span);
    const std::size_t rows = placed.joint().mean(plan, 0).is_zero() ? 0 : placed.joint().rows();
    for (std::size_t done = 0; done < rows; done += joint_leaf_rows) {
      const std::size_t count = std::min(rows - done, joint_leaf_rows);
      if (leaf.read(blocks.runs()[placed.run].columns, placed.first_row + done, count)) {
        throw std::invalid_argument("the samples changed while they were being analysed");
      }
      const double* values = leaf.term(term).values;
      if (leaf.term(term).exponent != 0) {
        unscaled.resize(count);
        for (std::size_t t = 0; t < count; ++t) {
          unscaled[t] = plain_value(leaf.term(term), t);
        }
        values = unscaled.data();
      }
      if (const double* weights = leaf.weights().values) {
        const double factor = weight_factor(plan, leaf, placed.joint());
        sieve.add(values, count, [=](std::size_t t) { return factor * weights[t]; });
      } else {
        sieve.add(values, count, [](std::size_t) { return 1; });
      }
    }
    digests.push_back(std::move(sieve).finish());
  }
  return digests;
}

}  // namespace steadyrun::detail
