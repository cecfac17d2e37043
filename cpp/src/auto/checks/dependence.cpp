#include "auto/checks/dependence.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "auto/checks/drift.hpp"
#include "auto/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// By the anchors, which are samples: those of the longer run's blocks are in both summaries.
bool continues(const BlockSeries& longer, const BlockSeries& shorter) {
  const std::size_t step = longer.block_length() / shorter.block_length();
  const std::vector<Block>& blocks = longer.blocks();
  const std::size_t shared = std::min((shorter.blocks().size() + step - 1) / step, blocks.size());
  std::size_t changes = 0;
  for (std::size_t j = shared; j-- > 1;) {
    if (blocks[j].anchor != shorter.blocks()[j * step].anchor) {
      return false;
    }
    changes += blocks[j].anchor != blocks[j - 1].anchor ? 1 : 0;
  }
  return changes >= tuning::dependence::fewest_twin_changes;
}

}  // namespace

std::optional<Twins> find_twins(const std::vector<NormalisedBlocks>& runs,
                                const std::vector<KeptPart>& parts) {
  if (parts.size() < 2) {
    return std::nullopt;
  }
  std::map<std::tuple<std::size_t, double, double, double>, std::size_t> seen;
  for (const KeptPart& part : parts) {
    const double moment = trend_of(runs[part.run], part.first).moment;
    const auto [earlier, is_new] =
        seen.try_emplace({part.count, part.mean, part.squares, moment}, part.run);
    const std::vector<double>& means = runs[part.run].means;
    if (is_new || means != runs[earlier->second].means) {
      continue;
    }
    std::size_t changes = 0;
    for (std::size_t j = 1; j < means.size(); ++j) {
      changes += means[j] != means[j - 1] ? 1 : 0;
    }
    if (changes >= tuning::dependence::fewest_twin_changes) {
      return Twins{earlier->second, part.run};
    }
  }
  return std::nullopt;
}

std::optional<Twins> find_continuation(const std::vector<const Run*>& runs) {
  const std::size_t count = std::min(runs.size(), tuning::dependence::most_runs_in_pairs);
  for (std::size_t later = 1; later < count; ++later) {
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      const BlockSeries& a = runs[earlier]->summary;
      const BlockSeries& b = runs[later]->summary;
      if (a.samples() > b.samples() ? continues(a, b)
                                    : a.samples() < b.samples() && continues(b, a)) {
        return Twins{earlier, later};
      }
    }
  }
  return std::nullopt;
}

double neighbour_score(const Kept& kept) {
  const std::size_t runs = kept.parts.size();
  if (runs < tuning::dependence::fewest_neighbours || kept.between.sum == 0) {
    return 0;
  }
  const auto deviation = [&](std::size_t i) {
    return std::sqrt(real(kept.parts[i].count)) * (kept.parts[i].mean - kept.mean);
  };
  const auto product = [&](std::size_t i) {
    return deviation(i) * deviation(i - 1) / kept.between.sum;
  };
  // Over its own scatter, so that two outliers side by side count for little.
  const double scatter = sum_over(1, runs, [&](std::size_t i) { return square(product(i)); });
  return scatter > 0 ? sum_over(1, runs, product) / std::sqrt(scatter) : 0;
}

}  // namespace steadyrun::detail
