#include "auto/cut.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "auto/checks/standstill.hpp"
#include "auto/tuning.hpp"
#include "kernels/kernels.hpp"
#include "kernels/moments.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using Track = std::vector<double>;

/// A `Cut` that is counted in blocks.
struct BlockCut {
  std::size_t blocks = 0;
  bool unfinished = false;
  bool glaring = false;
};

/// Merges a run's whole blocks up to `length` samples each.
void coarsen(NormalisedBlocks& run, std::size_t length) {
  std::size_t size = run.means.size();
  for (; run.block_length < length; run.block_length *= 2) {
    size /= 2;
    for (std::size_t j = 0; j < size; ++j) {
      const Moments<double> early{run.means[2 * j], run.squares[2 * j]};
      const auto both = merge_moments(early, run.means[2 * j + 1] - early.mean,
                                      run.squares[2 * j + 1], 0.5, real(run.block_length) / 2);
      run.means[j] = both.mean;
      run.squares[j] = both.squares;
    }
  }
  run.means.resize(size);
  run.squares.resize(size);
}

/// Runs whose whole blocks have one length. Their tails are not used.
using Aligned = std::vector<NormalisedBlocks>;

/// The block before which half of all blocks lie: the middle, if the runs are equally long.
std::size_t middle_of(const Aligned& runs, std::size_t limit) {
  const auto is_in_first_half = [&](std::size_t block) {
    std::size_t before = 0;
    std::size_t all = 0;
    for (const NormalisedBlocks& run : runs) {
      before += std::min(block, run.means.size());
      all += run.means.size();
    }
    return 2 * before <= all;
  };
  std::size_t middle = limit;
  while (middle > 1 && !is_in_first_half(middle)) {
    --middle;
  }
  return middle;
}

/// Moves `cut` past every range of blocks whose capped average distance is above `threshold`.
template <class Distance>
std::size_t advance(std::size_t cut, std::size_t limit, const Distance& distance,
                    double threshold) {
  const double cap = tuning::cut::evidence_cap * threshold;
  const double most_gain = cap - threshold;
  double balance = 0;
  const auto capped = [&](std::size_t j) { return std::min(distance(j), cap); };
  double recoverable = most_gain * real(limit - cut);
  for (std::size_t j = cut; j < limit && balance + recoverable > 0;) {
    // So few blocks cannot turn a balance this low, and need not be taken in order.
    constexpr std::size_t stride = 16;
    if (balance + stride * most_gain < 0 && j + stride <= limit) {
      balance +=
          sum_over(0, stride, [&](std::size_t k) { return capped(j + k); }) - stride * threshold;
      recoverable -= stride * most_gain;
      j += stride;
      continue;
    }
    balance += capped(j++) - threshold;
    recoverable -= most_gain;
    if (balance > 0) {
      balance = 0;
      cut = j;
    }
  }
  return cut;
}

/// Doubles the window of a moving average. Running sums would carry the rounding of an early spike.
void widen(Track& track, std::size_t shift) {
  const std::size_t size = track.size() - std::min(shift, track.size());
  kernels().estimator.widen(track.data(), size, shift);
  track.resize(size);
}

/// At each block, the sum of `term(run, block)` over the runs that reach it, and their number.
template <class Term>
std::pair<Track, Track> across(const std::vector<Track>& tracks, const Term& term) {
  Track sums;
  Track present;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    sums.resize(std::max(sums.size(), tracks[i].size()));
    present.resize(sums.size());
    for (std::size_t j = 0; j < tracks[i].size(); ++j) {
      sums[j] += term(i, j);
      present[j] += 1;
    }
  }
  return {std::move(sums), std::move(present)};
}

/// Looks at the deviations from the level through ever wider windows.
class CutSearch {
 public:
  /// Of the longest run's `blocks`, those from `late` on show what is usual.
  CutSearch(std::size_t blocks, std::size_t late)
      : blocks_(blocks), late_(late), limit_(blocks / 2) {}

  /// Takes a squared distance from the level for each run and block, and averages it across runs.
  template <class Distance>
  void examine(const std::vector<Track>& tracks, const Distance& distance) {
    if (tracks.size() == 1) {
      scan(tracks[0].size(), 1, [&](std::size_t j) { return distance(0, j); });
      return;
    }
    const auto pooled = across(tracks, distance);
    scan(pooled.first.size(), real(tracks.size()),
         [&](std::size_t j) { return pooled.first[j] / pooled.second[j]; });
  }

  /// Examines the tracks, then their moving averages over about 1/512, 1/256, ... of the run.
  void examine_windows(std::vector<Track> tracks) {
    const auto distance = [&](std::size_t i, std::size_t j) { return square(tracks[i][j]); };
    examine(tracks, distance);
    sharp_end_ = end_;
    for (std::size_t parts = tuning::cut::narrowest_window_parts;
         parts >= tuning::cut::widest_window_parts; parts /= 2) {
      if (const std::size_t shift = (blocks_ + parts) / (2 * parts); shift > 0) {
        for (Track& track : tracks) {
          widen(track, shift);
        }
        examine(tracks, distance);
      }
    }
  }

  [[nodiscard]] BlockCut cut() const {
    const std::size_t end =
        certain_ ? end_ : std::min(sharp_end_, blocks_ / tuning::cut::brief_parts);
    // What is left of a transient goes on fading as it did from glaring to merely unusual.
    const auto margin =
        static_cast<std::size_t>(tuning::cut::margin_per_fade * real(end - glaring_end_));
    const std::size_t wanted = end + std::min({margin, end, limit_ / tuning::cut::margin_parts});
    BlockCut cut;
    cut.blocks = std::min(limit_, wanted);
    cut.unfinished = wanted >= limit_;
    cut.glaring = 2 * glaring_end_ > end;
    return cut;
  }

 private:
  template <class Distance>
  void scan(std::size_t size, double runs, const Distance& distance) {
    constexpr double tiny = 1e-200;  // against a constant ending, any distance is unusual
    const double usual = std::max(sum_over(late_, size, distance) / real(size - late_), tiny);
    end_ = advance(end_, limit_, distance, tuning::cut::unusual * usual);
    // An average over runs strays less by chance.
    const double beyond_chance = tuning::cut::unusual + tuning::cut::chance_excess / runs;
    for (std::size_t j = 0; j < end_ && !certain_; ++j) {
      certain_ = distance(j) > beyond_chance * usual;
    }
    glaring_end_ = advance(glaring_end_, end_, distance, tuning::cut::glaring * usual);
  }

  std::size_t blocks_;
  std::size_t late_;
  std::size_t limit_;
  std::size_t end_ = 0;
  std::size_t glaring_end_ = 0;
  std::size_t sharp_end_ = 0;  ///< `end_` before any moving average.
  bool certain_ = false;       ///< Something before `end_` is beyond chance.
};

double level_of(const Aligned& runs, std::size_t late) {
  double sum = 0;
  std::size_t count = 0;
  for (const NormalisedBlocks& run : runs) {
    sum += sum_over(late, run.means.size(), [&](std::size_t j) { return run.means[j]; });
    count += run.means.size() - std::min(late, run.means.size());
  }
  return sum / real(count);
}

/// The cut, given that the blocks from `late` on are steady.
BlockCut search_from(const Aligned& runs, std::size_t blocks, std::size_t late) {
  const double level = level_of(runs, late);
  std::vector<Track> deviations;
  for (const NormalisedBlocks& run : runs) {
    for (double& mean : deviations.emplace_back(run.means)) {
      mean -= level;
    }
  }
  // The sum of the runs shows a shared transient that noise hides in each one.
  CutSearch shared(blocks, late);
  if (runs.size() > 1) {
    auto sum = across(deviations, [&](std::size_t i, std::size_t j) { return deviations[i][j]; });
    for (std::size_t j = 0; j < blocks; ++j) {
      sum.first[j] /= std::sqrt(sum.second[j]);
    }
    shared.examine_windows({sum.first});
  }
  CutSearch each(blocks, late);
  const double per_sample = 1 / real(runs[0].block_length);
  each.examine(deviations, [&](std::size_t i, std::size_t j) {  // the samples themselves
    return square(deviations[i][j]) + runs[i].squares[j] * per_sample;
  });
  each.examine_windows(std::move(deviations));
  BlockCut cut = shared.cut().blocks > each.cut().blocks ? shared.cut() : each.cut();
  cut.unfinished = shared.cut().unfinished || each.cut().unfinished;
  return cut;
}

}  // namespace

Cut find_cut(const std::vector<NormalisedBlocks>& runs) {
  const NormalisedBlocks& longest = *std::max_element(
      runs.begin(), runs.end(), [](const auto& a, const auto& b) { return a.samples < b.samples; });
  const std::size_t blocks = longest.means.size();
  if (blocks < tuning::cut::fewest_blocks) {
    return {};
  }
  const auto is_finer = [&](const auto& run) { return run.block_length < longest.block_length; };
  Aligned coarsened = std::any_of(runs.begin(), runs.end(), is_finer) ? runs : Aligned();
  for (NormalisedBlocks& run : coarsened) {
    coarsen(run, longest.block_length);
  }
  const Aligned& aligned = coarsened.empty() ? runs : coarsened;
  const std::size_t limit = blocks / 2;
  const std::size_t middle = middle_of(aligned, limit);
  BlockCut found = search_from(aligned, blocks, middle);
  if (middle < limit && found.blocks >= middle) {  // the warm-up outlasts the shorter runs' halves
    found = search_from(aligned, blocks, limit);
  }
  const std::size_t idle = (idle_start(runs) + longest.block_length - 1) / longest.block_length;
  if (idle > found.blocks) {
    found.blocks = std::min(idle, limit);
    found.unfinished = idle > limit;
    found.glaring = true;
  }
  const Cut cut{found.blocks * longest.block_length, found.unfinished, found.glaring};

  // A cut that swallows a short run, and that the longer ones do not need, hides a disagreement.
  const auto outlasts = [&](const NormalisedBlocks& run) { return run.samples > cut.samples; };
  if (!std::all_of(runs.begin(), runs.end(), outlasts)) {
    std::vector<NormalisedBlocks> longer;
    std::copy_if(runs.begin(), runs.end(), std::back_inserter(longer), outlasts);
    if (const Cut own = find_cut(longer);
        tuning::cut::times_needed_cut * own.samples < cut.samples) {
      return own;
    }
  }
  return cut;
}

}  // namespace steadyrun::detail
