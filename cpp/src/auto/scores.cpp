#include "auto/scores.hpp"

#include <algorithm>
#include <cmath>

#include "auto/tuning.hpp"

namespace steadyrun::detail {

// Paulson's approximation (1942): the cube root of a chi-square is nearly normal.
double excess_score(double larger, double larger_dof, double smaller, double smaller_dof) {
  if (larger <= 0 || larger_dof <= 0 || smaller_dof <= 0) {
    return 0;
  }
  const double a = 2 / (9 * larger_dof);
  const double b = 2 / (9 * smaller_dof);
  const double root = std::cbrt(smaller / larger);
  return root > 1e50 ? 0 : ((1 - b) - (1 - a) * root) / std::sqrt(b + a * root * root);
}

double assurance(double effective) {
  return std::clamp(std::log10(effective / tuning::verdict::effective_for_assurance), 0.0, 1.0);
}

double alarming_score(double effective) {
  return tuning::verdict::lowest_alarming_score + assurance(effective);
}

}  // namespace steadyrun::detail
