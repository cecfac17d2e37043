#include "stream/schedule.hpp"

#include <algorithm>
#include <cstdint>

#include "auto/tuning.hpp"

namespace steadyrun::detail {
namespace {

using namespace tuning::stopping;

/// The distance between checks, which doubles at each power of two.
std::size_t check_spacing(std::size_t samples) {
  std::size_t spacing = first_check / checks_per_doubling;
  while (samples / spacing >= 2 * checks_per_doubling) {
    spacing *= 2;
  }
  return spacing;
}

}  // namespace

std::size_t earliest_stop(const RunLimits& limits) {
  return limits.min_samples > 0
             ? limits.min_samples
             : std::min(default_min_samples, limits.max_samples.value_or(SIZE_MAX));
}

std::optional<std::size_t> check_after(std::size_t samples, const RunLimits& limits) {
  const std::size_t last = limits.max_samples.value_or(SIZE_MAX);
  if (samples >= last) {
    return std::nullopt;
  }
  const std::size_t from = std::max(samples, std::max(first_check, earliest_stop(limits)) - 1);
  const std::size_t spacing = check_spacing(from);
  return std::min((from / spacing + 1) * spacing, last);
}

std::size_t check_up_to(std::size_t samples, const RunLimits& limits) {
  if (limits.max_samples && samples >= *limits.max_samples) {
    return *limits.max_samples;
  }
  const std::size_t check = samples - samples % check_spacing(samples);
  return check >= std::max(first_check, earliest_stop(limits)) ? check : 0;
}

}  // namespace steadyrun::detail
