// The long-run variance, n Var(mean), from the lowest cosines of one or more runs.
#pragma once

#include <cstddef>
#include <vector>

#include "auto/cosines.hpp"
#include "auto/scores.hpp"

namespace steadyrun::detail {

class Spectrum {
 public:
  /// Leaves out the first `skipped` cosines of each kept part.
  Spectrum(const std::vector<Cosines>& parts, std::size_t skipped);

  /// Where the fitted spectrum has fallen to half, in half cycles over the longest kept part.
  [[nodiscard]] double corner() const { return corner_; }

  /// About `wanted` of the lowest powers, or as many as lie well below the corner, each raised to
  /// what it would be at frequency zero.
  [[nodiscard]] Squares lowest(double wanted) const;

 private:
  struct Term {
    double order;  ///< Half cycles over the longest kept part.
    double frequency_squared;
    double power;
  };

  void drop_rising_band();
  [[nodiscard]] double fit_corner(double band) const;

  std::vector<Term> terms_;  ///< By order.
  double corner_ = 0;
  double low_corner_ = 0;         ///< That of the low end alone, if it is lower.
  double length_in_longest_ = 0;  ///< The total length over the longest.
};

}  // namespace steadyrun::detail
