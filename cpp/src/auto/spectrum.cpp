#include "auto/spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <utility>

#include "auto/cosines.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// Cosines from here on hardly feel the padding.
constexpr std::size_t padded_cosines = 8;

/// The power that white noise leaves in each of the first cosines, when `blocks` of its deviations
/// from their mean are padded to `size`. It is 1 without padding.
std::array<double, padded_cosines> white_powers(double blocks, double size) {
  // For cosine j, exp(i a / 2) and exp(i a blocks) at a = pi j / size, each turned from the last.
  const std::complex<double> half_turn = std::polar(1.0, pi / (2 * size));
  const std::complex<double> whole_turn = std::polar(1.0, pi * blocks / size);
  std::complex<double> half = 1;
  std::complex<double> whole = 1;
  std::array<double, padded_cosines> powers{};
  for (std::size_t j = 1; j < padded_cosines && real(j) < size; ++j) {
    half *= half_turn;
    whole *= whole_turn;
    const double sum = whole.imag() / (2 * half.imag());
    const double squares = (blocks + sum * whole.real() / half.real()) / 2;
    powers[j] = (squares - sum * sum / blocks) * 2 / size;
  }
  return powers;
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
  const auto white = white_powers(real(blocks), real(size));
  std::size_t first = 1;
  for (std::size_t band = 1; band < band_count; ++band) {
    const auto end = std::min(static_cast<std::size_t>(band_top(band) * real(size)) + 1, size);
    spectrum[band].sum +=
        scale * sum_over(first, end, [&](std::size_t j) { return square(cosines[j]); });
    for (; first < std::min(end, padded_cosines); ++first) {
      spectrum[band].count += white[first];
    }
    spectrum[band].count += filled * real(end - first);
    first = end;
  }
}

}  // namespace steadyrun::detail
