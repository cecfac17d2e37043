#include "auto/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "auto/cosines.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// Cosines from here on hardly feel the padding.
constexpr std::size_t padded_cosines = 8;

/// The power that white noise leaves in cosine j, when `blocks` of its deviations from their mean
/// are padded to `size`. It is 1 without padding.
double white_power(std::size_t j, double blocks, double size) {
  const double angle = pi * real(j) / size;
  const double sum = std::sin(angle * blocks) / (2 * std::sin(angle / 2));
  const double squares = blocks / 2 + std::sin(2 * angle * blocks) / (4 * std::sin(angle));
  return (squares - sum * sum / blocks) * 2 / size;
}

}  // namespace

double band_top(std::size_t band) {
  constexpr double root_half = 0.70710678118654752440;
  const std::size_t below = band_count - 1 - band;
  return band == 0 ? 0 : (below % 2 == 0 ? 1 : root_half) / real(std::size_t{1} << (below / 2));
}

void add_run(Spectrum& spectrum, const std::vector<double>& deviations, std::size_t samples,
             std::size_t block_length) {
  const std::size_t blocks = deviations.size();
  if (blocks < 2) {
    return;
  }
  std::size_t size = 2;
  while (size < blocks) {
    size *= 2;
  }
  std::vector<double> cosines(size);
  std::copy(deviations.begin(), deviations.end(), cosines.begin());
  cosines = cosine_transform(std::move(cosines));

  // The squares of white noise add up to V (n - sum(length^2) / n), over blocks - 1 powers.
  const double whole = real((blocks - 1) * block_length);
  const double last = real(samples) - whole;
  const double free_samples = whole * (whole - real(block_length) + 2 * last) / real(samples);
  const double scale = 2 / real(size) * real(blocks - 1) / free_samples;
  const double filled = real(blocks) / real(size);
  std::size_t first = 1;
  for (std::size_t band = 1; band < band_count; ++band) {
    const auto end = std::min(static_cast<std::size_t>(band_top(band) * real(size)) + 1, size);
    spectrum[band].sum +=
        scale * sum_over(first, end, [&](std::size_t j) { return square(cosines[j]); });
    for (; first < std::min(end, padded_cosines); ++first) {
      spectrum[band].count += white_power(first, real(blocks), real(size));
    }
    spectrum[band].count += filled * real(end - first);
    first = end;
  }
}

}  // namespace steadyrun::detail
