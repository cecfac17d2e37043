#include "auto/curves.hpp"

#include <cmath>
#include <iterator>
#include <limits>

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
  for (std::size_t band = 0; band < band_count; ++band) {
    const double top = band_top(band);
    const double width = top * (1 - std::sqrt(0.5));
    const double mean = sum_over(0, points_per_band, [&](std::size_t i) {
      const double frequency = top - width * (real(i) + 0.5) / points_per_band;
      return height(square(std::sin(pi / 2 * frequency))) / points_per_band;
    });
    table.inverse[band].push_back(1 / mean);
    table.logarithm[band].push_back(std::log(mean));
  }
  table.log_prior.push_back(std::log(prior));
  table.corner.push_back(corner);
  table.lowest_corner.push_back(lowest_corner);
}

Curves tabulate() {
  Curves table;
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
  for (std::size_t band = 0; band < band_count; ++band) {
    table.inverse[band].resize(most_curves, 1);
    table.logarithm[band].resize(most_curves, 0);
  }
  return table;
}

}  // namespace

const Curves& curves() {
  static const Curves table = tabulate();
  return table;
}

}  // namespace steadyrun::detail
