#include "auto/checks/standstill.hpp"

#include <algorithm>
#include <utility>

#include "auto/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

bool is_still_at(const NormalisedBlocks& run, std::size_t block, double value) {
  return run.squares[block] == 0 && run.means[block] == value;
}

/// The first block that differs from the first sample.
std::size_t first_move(const NormalisedBlocks& run) {
  std::size_t end = 0;
  while (end < run.means.size() && is_still_at(run, end, run.means[0])) {
    ++end;
  }
  return end;
}

/// Whole blocks of one value, and the next longest such span. Lengths are in samples.
struct Longest {
  std::size_t run = 0;
  std::size_t since = 0;
  std::size_t length = 0;
  std::size_t runner_up = 0;  ///< With the two blocks in which it may begin and end.
  std::size_t at_most = 0;    ///< The same for the longest.

  std::size_t spans = 0;
  std::size_t moving_blocks = 0;

  void include(const NormalisedBlocks& blocks, std::size_t which, std::size_t first,
               std::size_t last) {
    std::size_t still = 0;
    const auto close = [&](std::size_t end) {
      const std::size_t found = still * blocks.block_length;
      const std::size_t bound = found + 2 * blocks.block_length;
      runner_up = std::max(runner_up, std::min(at_most, bound));
      at_most = std::max(at_most, bound);
      if (found > length) {
        run = which;
        since = (end - still) * blocks.block_length;
        length = found;
      }
      spans += still > 0 ? 1 : 0;
      moving_blocks -= still;
      still = 0;
    };
    moving_blocks += std::max(first, last) - first;
    const auto repeats = [&](std::size_t j) {
      return blocks.means[j] == blocks.means[j - 1] ? 1.0 : 0.0;
    };
    const bool may_pause = sum_over(first + 1, last, repeats) > 0;  // a quicker pass, for noise
    for (std::size_t j = first + 1; may_pause && j < last; ++j) {
      if (is_still_at(blocks, j, blocks.means[j - 1])) {
        ++still;
      } else if (still > 0) {
        close(j);
      }
    }
    close(std::max(first, last));
  }
};

Standstill find_frozen(const std::vector<NormalisedBlocks>& runs,
                       const std::vector<KeptPart>& parts) {
  Longest earlier;
  Stuck last;
  std::size_t length = 0;
  for (const KeptPart& part : parts) {
    const NormalisedBlocks& run = runs[part.run];
    const std::size_t start = final_standstill(run);
    earlier.include(run, part.run, part.first, start);
    if (const std::size_t since = start * run.block_length; run.samples - since > length) {
      last.run = part.run;
      last.since = since;
      length = run.samples - since;
    }
  }
  Standstill found;
  Stuck suspect = last;
  const std::size_t unseen = 2 * runs[earlier.run].block_length;  // a shorter pause fills no block
  const bool busy = earlier.moving_blocks >= tuning::standstill::fewest_busy_blocks;
  const bool isolated = busy && earlier.spans <= tuning::standstill::most_isolated;
  found.prominence =
      real(length) / real(isolated ? 2 * runs[last.run].block_length : earlier.at_most);
  const double pause = real(earlier.length) /
                       real(isolated ? unseen : std::max({earlier.runner_up, length, unseen}));
  // Otherwise a pause is the gap between rare events, or what the cut left of an idle start.
  const std::size_t cut = parts[0].first * runs[parts[0].run].block_length;
  if (busy && earlier.since >= cut + unseen && pause > found.prominence &&
      found.prominence < tuning::standstill::times_longest) {
    found.prominence = pause;
    suspect = {earlier.run, earlier.since, earlier.since + earlier.length, false};
  }
  if (found.prominence >= tuning::standstill::times_longest) {
    found.stuck = suspect;
  }
  return found;
}

/// A run that only trembles, where others of about its length move.
std::optional<Stuck> find_trembling(const std::vector<NormalisedBlocks>& runs,
                                    const std::vector<KeptPart>& parts) {
  const auto variance = [](const KeptPart* s) { return s->squares / real(s->count); };
  std::size_t longest = 0;
  for (const KeptPart& part : parts) {
    longest = std::max(longest, part.count);
  }
  const std::size_t fewest = std::max(tuning::standstill::fewest_to_compare,
                                      longest / tuning::standstill::comparable_parts);
  std::vector<const KeptPart*> peers;
  for (const KeptPart& part : parts) {
    if (part.squares > 0 && part.count >= fewest) {
      peers.push_back(&part);
    }
  }
  std::sort(peers.begin(), peers.end(), [&](const KeptPart* a, const KeptPart* b) {
    return std::pair(variance(a), a->run) < std::pair(variance(b), b->run);
  });
  if (peers.empty() || variance(peers[0]) >= tuning::standstill::least_share_of_variance *
                                                 variance(peers[3 * peers.size() / 4])) {
    return std::nullopt;
  }
  return Stuck{peers[0]->run, peers[0]->first * runs[peers[0]->run].block_length, {}, true};
}

}  // namespace

std::size_t final_standstill(const NormalisedBlocks& run) {
  std::size_t start = run.means.size();
  const double value = run.tail_length > 0 ? run.tail_mean : run.means.back();
  while (run.tail_squares == 0 && start > 0 && is_still_at(run, start - 1, value)) {
    --start;
  }
  return start;
}

std::size_t idle_start(const std::vector<NormalisedBlocks>& runs) {
  std::size_t idle = 0;
  for (const NormalisedBlocks& run : runs) {
    const std::size_t end = first_move(run);
    if (end < run.means.size() || final_standstill(run) > 0) {
      idle = std::max(idle, (end + 1) * run.block_length - 1);  // it moves within that block
    }
  }
  const auto is_precedent = [&](const NormalisedBlocks& run) {
    if (real(idle) < tuning::standstill::times_longest * 2 * real(run.block_length)) {
      return true;  // any run may have paused unseen for two blocks
    }
    Longest later;
    later.include(run, 0, first_move(run), run.means.size());
    return real(idle) < tuning::standstill::times_longest * real(later.at_most);
  };
  return std::any_of(runs.begin(), runs.end(), is_precedent) ? 0 : idle;
}

Standstill find_standstill(const std::vector<NormalisedBlocks>& runs,
                           const std::vector<KeptPart>& parts) {
  if (std::all_of(parts.begin(), parts.end(), [](const KeptPart& s) { return s.squares == 0; })) {
    return {};  // each has its own constant: they disagree
  }
  Standstill found = find_frozen(runs, parts);
  if (!found.stuck && parts.size() > 1) {
    found.stuck = find_trembling(runs, parts);
  }
  return found;
}

}  // namespace steadyrun::detail
