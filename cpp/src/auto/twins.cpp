#include "auto/twins.hpp"

#include <map>
#include <tuple>

#include "auto/drift.hpp"
#include "auto/tuning.hpp"

namespace steadyrun::detail {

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
    if (changes >= tuning::verdict::fewest_twin_changes) {
      return Twins{earlier->second, part.run};
    }
  }
  return std::nullopt;
}

}  // namespace steadyrun::detail
