#include "distributions.hpp"

#include <cmath>
#include <initializer_list>

#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// log(Gamma(a + 1/2) / Gamma(a)), by Stirling's series. std::lgamma is not thread-safe.
double log_gamma_ratio(double a) {
  double shifted = 1;
  while (a < 16) {
    shifted *= a / (a + 0.5);
    a += 1;
  }
  const double r = 1 / (a * a);
  const double series =
      (-1.0 / 8 + r * (1.0 / 192 + r * (-1.0 / 640 + r * (17.0 / 14336 - r * 31.0 / 18432)))) / a;
  return std::log(shifted * std::sqrt(a)) + series;
}

/// The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method.
double beta_fraction(double a, double b, double x) {
  double c = 1;
  double d = 1 / (1 - (a + b) * x / (a + 1));
  double value = d;
  for (int step = 1; step < 10000; ++step) {
    const double m = step;
    const double even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m));
    const double odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1));
    const double before = value;
    for (const double term : {even, odd}) {
      d = 1 / (1 + term * d);
      c = 1 + term / c;
      value *= c * d;
    }
    if (std::abs(value - before) <= 1e-15 * std::abs(value)) {
      break;
    }
  }
  return value;
}

struct StudentPoint {
  double tail;     ///< P(T > t)
  double central;  ///< P(0 < T < t)
  double slope;    ///< t times the density
};

StudentPoint student_at(double t, double dof, double log_ratio) {
  const double q = t * t / dof;
  const double slope =
      t * std::exp(log_ratio - (dof + 1) / 2 * std::log1p(q)) / std::sqrt(dof * pi);
  // Each fraction converges quickly on its own side of this point.
  if (t * t > 3 * dof / (dof + 2)) {
    const double tail = slope / dof * beta_fraction(dof / 2, 0.5, 1 / (1 + q));
    return {tail, 0.5 - tail, slope};
  }
  const double central = slope * beta_fraction(0.5, dof / 2, q / (1 + q));
  return {0.5 - central, central, slope};
}

/// Fisher's expansion about the normal quantile (Abramowitz and Stegun 26.7.5).
double student_from_normal(double z, double dof) {
  const double s = z * z;
  const double g1 = (s + 1) / 4;
  const double g2 = ((5 * s + 16) * s + 3) / 96;
  const double g3 = (((3 * s + 19) * s + 17) * s - 15) / 384;
  const double g4 = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160;
  return z * (1 + (g1 + (g2 + (g3 + g4 / dof) / dof) / dof) / dof);
}

}  // namespace

double normal_upper_quantile(double tail) {
  if (tail >= 0.5) {
    return tail == 0.5 ? 0 : -normal_upper_quantile(1 - tail);
  }
  // Abramowitz and Stegun 26.2.23 is good to 4.5e-4; two Halley steps finish it.
  const double w = std::sqrt(-2 * std::log(tail));
  double z = w - (2.515517 + w * (0.802853 + w * 0.010328)) /
                     (1 + w * (1.432788 + w * (0.189269 + w * 0.001308)));
  for (int step = 0; step < 2; ++step) {
    const double u = z / std::sqrt(2.0);
    const double excess = tail < 0.25 ? std::erfc(u) / 2 - tail : (0.5 - tail) - std::erf(u) / 2;
    const double newton = excess * std::sqrt(2 * pi) * std::exp(u * u);
    z += newton / (1 - z * newton / 2);
  }
  return z;
}

double student_upper_quantile(double tail, double dof) {
  if (tail >= 0.5) {
    return tail == 0.5 ? 0 : -student_upper_quantile(1 - tail, dof);
  }
  const double z = normal_upper_quantile(tail);
  double t = student_from_normal(z, dof);
  if (dof > 300 * (1 + z * z)) {
    return t;
  }
  // Newton's method on log probability against log t, which is nearly a straight line.
  const double log_ratio = log_gamma_ratio(dof / 2);
  for (int step = 0; step < 50; ++step) {
    const StudentPoint at = student_at(t, dof, log_ratio);
    const double change = tail < 0.25 ? std::log(at.tail / tail) * at.tail / at.slope
                                      : std::log((0.5 - tail) / at.central) * at.central / at.slope;
    t *= std::exp(change);
    if (std::abs(change) < 1e-8) {
      break;
    }
  }
  return t;
}

}  // namespace steadyrun::detail
