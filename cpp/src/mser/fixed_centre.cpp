#include <cmath>

#include "mser/variants.hpp"

namespace steadyrun::detail {
namespace {

/// `Fixed` is the exponent where it is known at compile time, else 0.
template <int Fixed>
void walk_fixed(const Deviations& deviations, Ranking& result) {
  Ranking ranking = result;  // a local copy stays in registers
  const int exponent = Fixed > 0 ? Fixed : ranking.exponent();
  // Deviations count in `unit`s, and the kept batches in `round`s. Each is renewed before its power
  // passes 2^100, so nothing overflows and the largest term never underflows.
  const double headroom = std::exp2(100.0 / exponent);
  double unit = 0x1p-901;
  double inverse_unit = 1 / unit;
  double round = 1;
  double scale = unit;
  double sum = 0;
  double kept = 0;
  deviations.backwards(0, deviations.count(), [&](std::size_t cut, double deviation) {
    const double size = std::abs(deviation);
    kept += 1;
    if (size > unit * headroom || kept > round * headroom) {
      if (size > unit) {
        sum *= integer_power(unit / size, exponent);
        unit = size;
        inverse_unit = 1 / size;
      }
      round = kept;
      scale = unit / round;
    }
    sum += integer_power(size * inverse_unit, exponent);
    if (cut < ranking.candidates()) {
      ranking.add(cut, {sum * integer_power(round / kept, exponent), scale});
    }
  });
  result = ranking;
}

}  // namespace

void rank_about_centre(const Batches& batches, double centre, Ranking& ranking) {
  const Deviations deviations(batches, centre);
  (ranking.exponent() == 2 ? walk_fixed<2> : walk_fixed<0>)(deviations, ranking);
}

}  // namespace steadyrun::detail
