#include "auto/standstill.hpp"

#include <algorithm>
#include <utility>

#include "auto/sums.hpp"
#include "auto/tuning.hpp"

namespace steadyrun::detail {
namespace {

bool is_still_at(const NormalisedBlocks& run, std::size_t block, double value) {
  return run.squares[block] == 0 && run.means[block] == value;
}

/// The block from which the run is constant: one past the last, if it moves to the end.
std::size_t final_standstill(const NormalisedBlocks& run) {
  std::size_t start = run.means.size();
  const double value = run.tail_length > 0 ? run.tail_mean : run.means.back();
  while (run.tail_squares == 0 && start > 0 && is_still_at(run, start - 1, value)) {
    --start;
  }
  return start;
}

/// The first block that differs from the first sample.
std::size_t first_move(const NormalisedBlocks& run) {
  std::size_t end = 0;
  while (end < run.means.size() && is_still_at(run, end, run.means[0])) {
    ++end;
  }
  return end;
}

/// Among blocks [first, last), in samples, with the two blocks in which it may begin and end.
std::size_t longest_standstill(const NormalisedBlocks& run, std::size_t first, std::size_t last) {
  std::size_t longest = 0;
  std::size_t length = 0;
  for (std::size_t j = first + 1; j < last; ++j) {
    length = is_still_at(run, j, run.means[j - 1]) ? length + 1 : 0;
    longest = std::max(longest, length);
  }
  return (longest + 2) * run.block_length;
}

std::optional<Stuck> find_frozen(const std::vector<NormalisedBlocks>& runs,
                                 const std::vector<KeptPart>& parts) {
  std::optional<Stuck> frozen;
  std::size_t longest = 0;
  for (const KeptPart& part : parts) {
    const NormalisedBlocks& run = runs[part.run];
    const std::size_t since = final_standstill(run) * run.block_length;
    const std::size_t length = run.samples - since;
    if (length > longest && length * tuning::standstill::frozen_parts >= run.samples) {
      frozen = Stuck{part.run, since};
      longest = length;
    }
  }
  const auto is_precedent = [&](const KeptPart& part) {
    const NormalisedBlocks& run = runs[part.run];
    return longest < tuning::standstill::times_longest *
                         longest_standstill(run, part.first, final_standstill(run));
  };
  return frozen && std::none_of(parts.begin(), parts.end(), is_precedent) ? frozen : std::nullopt;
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
                                                 variance(peers[peers.size() / 2])) {
    return std::nullopt;
  }
  return Stuck{peers[0]->run, peers[0]->first * runs[peers[0]->run].block_length};
}

}  // namespace

std::size_t idle_start(const std::vector<NormalisedBlocks>& runs) {
  std::size_t idle = 0;
  for (const NormalisedBlocks& run : runs) {
    const std::size_t end = first_move(run);
    if (end < run.means.size() || final_standstill(run) > 0) {
      idle = std::max(idle, (end + 1) * run.block_length - 1);  // it moves within that block
    }
  }
  const auto is_precedent = [&](const NormalisedBlocks& run) {
    return idle < 2 * run.block_length ||
           idle < tuning::standstill::times_longest *
                      longest_standstill(run, first_move(run), run.means.size());
  };
  return std::any_of(runs.begin(), runs.end(), is_precedent) ? 0 : idle;
}

std::optional<Stuck> find_stuck(const std::vector<NormalisedBlocks>& runs,
                                const std::vector<KeptPart>& parts) {
  if (std::all_of(parts.begin(), parts.end(), [](const KeptPart& s) { return s.squares == 0; })) {
    return std::nullopt;  // each has its own constant: they disagree
  }
  const std::optional<Stuck> frozen = find_frozen(runs, parts);
  return frozen || parts.size() < 2 ? frozen : find_trembling(runs, parts);
}

}  // namespace steadyrun::detail
