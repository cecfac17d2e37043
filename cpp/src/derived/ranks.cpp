#include "derived/ranks.hpp"

#include <algorithm>

#include "derived/window.hpp"

namespace steadyrun::detail {
namespace {

std::size_t first_not_below(const Digest& digest, std::size_t first, std::size_t last,
                            double value) {
  const Knot* knots = digest.data();
  const auto is_below = [value](const Knot& knot) { return knot.value < value; };
  return static_cast<std::size_t>(std::partition_point(knots + first, knots + last, is_below) -
                                  knots);
}

/// The knots of one block that may still be the answer.
struct Candidates {
  const Digest* digest;
  double share;
  std::size_t first;
  std::size_t last;
  std::size_t split;
};

double pivot_among(const std::vector<Candidates>& all, std::size_t count) {
  std::size_t ahead = count / 2;
  const Candidates* block = all.data();
  for (; ahead >= block->last - block->first; ++block) {
    ahead -= block->last - block->first;
  }
  return (*block->digest)[(block->first + block->last) / 2].value;
}

}  // namespace

Ranks::Ranks(const PooledBlocks& blocks, std::size_t quantile)
    : blocks_(blocks), term_(blocks.plan().statistics[blocks.plan().quantiles[quantile]].term) {
  for (const PlacedBlock& placed : blocks.all()) {
    if (!placed.block->digests.empty()) {
      digests_.push_back(&placed.block->digests[blocks.plan().digest_for(term_)]);
    }
  }
}

double Ranks::value_at(double p, const std::vector<double>& shares) {
  for (int misses = 0;; ++misses) {
    if (const std::optional<double> found = digests_.empty() ? std::nullopt : select(p, shares)) {
      return *found;
    }
    window_.clear();
    window_ = window_around(blocks_, term_, p, shares, misses);
    digests_.clear();
    for (const Digest& digest : window_) {
      digests_.push_back(&digest);
    }
  }
}

// Quickselect on sorted lists.
std::optional<double> Ranks::select(double p, const std::vector<double>& shares) const {
  std::vector<Candidates> all;
  std::size_t count = 0;
  double least = 0;
  double most = 0;
  for (std::size_t b = 0; b < digests_.size(); ++b) {
    if (const Digest& digest = *digests_[b]; shares[b] > 0 && !digest.empty()) {
      all.push_back({&digest, shares[b], 0, digest.size(), 0});
      count += digest.size();
      least += shares[b] * digest.front().below;
      most += shares[b] * digest.back().up_to;
    }
  }
  const double target = p * (1 - 1e-12);  // a share that is p but for rounding has reached it
  if (!window_.empty() && (least >= target || most < target)) {
    return std::nullopt;
  }
  double found = 0;
  for (bool reached = false; count > 0;) {
    const double pivot = pivot_among(all, count);
    double share = 0;
    for (Candidates& block : all) {
      block.split = first_not_below(*block.digest, block.first, block.last, pivot);
      share += block.share * detail::shares_at(*block.digest, pivot, block.split).up_to;
    }
    found = share >= target || !reached ? pivot : found;
    reached = reached || share >= target;
    count = 0;
    for (Candidates& block : all) {
      if (share >= target) {
        block.last = block.split;
      } else {
        const bool holds = block.split < block.last && (*block.digest)[block.split].value == pivot;
        block.first = block.split + (holds ? 1 : 0);
      }
      count += block.last - block.first;
    }
  }
  return found;
}

std::vector<Knot> Ranks::shares_at(double value) const {
  std::vector<Knot> shares;
  shares.reserve(digests_.size());
  for (const Digest* digest : digests_) {
    shares.push_back(
        detail::shares_at(*digest, value, first_not_below(*digest, 0, digest->size(), value)));
  }
  return shares;
}

}  // namespace steadyrun::detail
