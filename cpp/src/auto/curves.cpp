#include "auto/curves.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <memory>

#include "auto/tuning.hpp"
#include "kernels/kernels.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using namespace tuning::curves;

constexpr std::size_t points_per_band = 4;
static_assert(std::size(tilts) + (band_count + 1) * (std::size(relaxations) + 1) <= most_curves);

/// `height` is a function of x = sin^2(pi f / 2), the squared frequency as a series in discrete
/// time feels it.
template <class Height>
void add(Curves& table, double prior, double corner, double lowest_corner, const Height& height) {
  const std::size_t curve = table.corner.size();
  for (std::size_t band = 0; band < band_count; ++band) {
    const double top = band_top(band);
    const double width = top * (1 - std::sqrt(0.5));
    const double mean = sum_over(0, points_per_band, [&](std::size_t i) {
      const double frequency = top - width * (real(i) + 0.5) / points_per_band;
      return height(square(std::sin(pi / 2 * frequency))) / points_per_band;
    });
    table.inverse[band].of[curve] = 1 / mean;
    table.logarithm[band].of[curve] = std::log(mean);
  }
  table.log_prior.of[curve] = std::log(prior);
  table.corner.push_back(corner);
  table.rarity.of[curve] = square(square(lowest_corner / corner));
}

std::unique_ptr<Curves> tabulate() {
  auto made = std::make_unique<Curves>();
  Curves& table = *made;
  for (CurveValues& band : table.inverse) {
    std::fill(std::begin(band.of), std::end(band.of), 1);
  }
  for (const Tilt& tilt : tilts) {
    add(table, tilt.prior, std::numeric_limits<double>::infinity(), 0,
        [&](double x) { return 1 + tilt.rise * x; });
  }
  for (std::size_t step = 0; step <= band_count; ++step) {
    const double squared_corner = std::ldexp(2.0, -static_cast<int>(step));
    const double corner = std::sqrt(squared_corner) * 2 / pi;
    for (const Relaxation& r : relaxations) {
      add(table, r.prior, corner, r.lowest_corner, [&](double x) {
        const double u = x / squared_corner;
        return r.floor + (1 - r.floor - r.faster) / (1 + u) +
               r.faster / (1 + u / square(times_faster));
      });
    }
    add(table, resonance_prior, corner, lowest_resonance, [&](double x) {
      const double u = x / squared_corner;
      return 1 / (square(1 - u) + u / square(resonance_quality));
    });
  }
  return made;
}

}  // namespace

const Curves& curves() {
  static const std::unique_ptr<const Curves> table = tabulate();
  return *table;
}

}  // namespace steadyrun::detail
