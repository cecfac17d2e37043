#include "auto/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "auto/sums.hpp"
#include "auto/tuning.hpp"

namespace steadyrun::detail {
namespace {

using namespace tuning::spectrum;

constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace

Spectrum::Spectrum(const std::vector<Cosines>& parts, std::size_t skipped) {
  double longest = 0;
  for (const Cosines& part : parts) {
    longest = std::max(longest, real(part.samples));
  }
  terms_.reserve(most_cosines * parts.size());
  for (const Cosines& part : parts) {
    const double pace = longest / real(part.samples);
    length_in_longest_ += 1 / pace;
    for (std::size_t j = skipped; j < part.lowest.size(); ++j) {
      if (const double order = real(j + 1) * pace; order <= most_cosines) {
        const Cosine& cosine = part.lowest[j];
        terms_.push_back({order, square(cosine.frequency * pace), cosine.power});
      }
    }
  }
  if (parts.size() > 1) {
    std::sort(terms_.begin(), terms_.end(), [](const Term& a, const Term& b) {
      return std::tie(a.order, a.power) < std::tie(b.order, b.power);
    });
  }
  drop_rising_band();
  corner_ = fit_corner(most_cosines);
  // With several time scales, one curve through the whole band is too flat at its low end.
  low_corner_ = corner_ < most_cosines ? std::min(corner_, fit_corner(low_band)) : corner_;
}

// An oscillation, or negative correlation, puts power where it says nothing about the mean.
void Spectrum::drop_rising_band() {
  Squares below;
  std::size_t next = 0;
  for (std::size_t edge = first_octave_end; next < terms_.size(); edge *= 2) {
    const std::size_t start = next;
    Squares octave;
    for (; next < terms_.size() && terms_[next].order <= real(edge); ++next) {
      octave = {octave.sum + terms_[next].power, octave.count + 1};
    }
    if (excess_score(octave.mean(), octave.count, below.mean(), below.count) > rising_score) {
      terms_.resize(start);
      return;
    }
    below = {below.sum + octave.sum, below.count + octave.count};
  }
}

// Whittle's likelihood for S(f) = S(0) / (1 + (f / corner)^2) is largest where the model has the
// same power-weighted mean of f^2 as the data. That mean grows with the corner.
double Spectrum::fit_corner(double band) const {
  std::size_t size = 0;
  while (size < terms_.size() && terms_[size].order <= band) {
    ++size;
  }
  const auto centroid = [&](const auto& weight) {
    double total = 0;
    double moment = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const double w = weight(terms_[i]);
      total += w;
      moment += w * terms_[i].frequency_squared;
    }
    return total > 0 ? moment / total : infinity;
  };
  const double seen = centroid([](const Term& term) { return term.power; });
  const auto surplus = [&](double corner) {
    return centroid([&](const Term& t) { return 1 / (corner * corner + t.frequency_squared); }) -
           seen;
  };
  double low = lowest_corner;
  double high = highest_corner;
  double at_high = size < 2 ? 0 : surplus(high);
  if (at_high <= 0) {
    return infinity;
  }
  double at_low = surplus(low);
  if (at_low >= 0) {
    return low;
  }
  for (int step = 0; step < corner_bisections; ++step) {
    const double middle = std::sqrt(low * high);
    if (const double value = surplus(middle); value < 0) {
      low = middle;
      at_low = value;
    } else {
      high = middle;
      at_high = value;
    }
  }
  return low + (high - low) * at_low / (at_low - at_high);
}

Squares Spectrum::lowest(double wanted) const {
  const double band = std::max(narrowest_band, band_per_corner * low_corner_);
  const double curvature =
      1 / square(std::max({low_corner_, lowest_trusted_corner / length_in_longest_, 1.0}));
  Squares out;
  double last_order = 0;
  for (const Term& term : terms_) {
    // Equal orders go in together, so that the order of the runs does not matter.
    if (term.order > band || (out.count >= wanted && term.order > last_order)) {
      break;
    }
    out = {out.sum + term.power * (1 + curvature * term.frequency_squared), out.count + 1};
    last_order = term.order;
  }
  return out;
}

}  // namespace steadyrun::detail
