// Real numbers with a wide exponent, since exp(-dU) and fourth moments leave the range of double.
// Within that range every operation rounds as double does.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace steadyrun::detail {

/// x 2^shift, for any shift.
inline double shifted(double x, std::int64_t shift) {
  return shift == 0 ? x
                    : std::ldexp(x, static_cast<int>(std::clamp<std::int64_t>(shift, -4000, 4000)));
}

/// A finite number, or undefined. Nothing is infinite: 1 / 0 is undefined.
class Wide {
 public:
  /// Smaller numbers are 0, and larger ones undefined.
  static constexpr std::int64_t widest = static_cast<std::int64_t>(0x1p40);

  Wide(double mantissa = 0, std::int64_t exponent = 0) : mantissa_(mantissa), exponent_(exponent) {
    const double size = std::abs(mantissa);
    if (!(size > 0x1p-250 && size < 0x1p250) || exponent != 0) {
      normalise();
    }
  }

  static Wide undefined() { return {std::numeric_limits<double>::quiet_NaN()}; }

  [[nodiscard]] bool is_defined() const { return !std::isnan(mantissa_); }
  [[nodiscard]] bool is_zero() const { return mantissa_ == 0; }
  [[nodiscard]] bool is_negative() const { return mantissa_ < 0; }
  /// The binary exponent of a defined number other than 0.
  [[nodiscard]] std::int64_t magnitude() const { return exponent_ + std::ilogb(mantissa_); }
  /// The number over 2^unit, which may overflow or underflow.
  [[nodiscard]] double in_units(std::int64_t unit = 0) const {
    return shifted(mantissa_, exponent_ - unit);
  }

  friend Wide operator+(const Wide& a, const Wide& b) {
    if (a.exponent_ == b.exponent_) {
      return {a.mantissa_ + b.mantissa_, a.exponent_};
    }
    if (a.is_zero() || b.is_zero()) {
      return a.is_zero() ? b : a;
    }
    const std::int64_t unit = std::max(a.exponent_, b.exponent_);
    return {a.in_units(unit) + b.in_units(unit), unit};
  }
  friend Wide operator-(Wide a) {
    a.mantissa_ = -a.mantissa_;
    return a;
  }
  friend Wide operator-(const Wide& a, const Wide& b) { return a + -b; }
  friend Wide operator*(const Wide& a, const Wide& b) {
    return {a.mantissa_ * b.mantissa_, a.exponent_ + b.exponent_};
  }
  friend Wide operator/(const Wide& a, const Wide& b) {
    return {a.mantissa_ / b.mantissa_, a.exponent_ - b.exponent_};
  }
  friend bool operator<(const Wide& a, const Wide& b) { return (a - b).is_negative(); }
  Wide& operator+=(const Wide& other) { return *this = *this + other; }

  friend Wide abs(const Wide& a) { return a.is_negative() ? -a : a; }
  friend Wide sqrt(const Wide& a);
  friend Wide exp(const Wide& a);
  friend Wide log(const Wide& a);
  friend Wide pow(const Wide& a, const Wide& b);
  friend Wide atan2(const Wide& y, const Wide& x);
  friend Wide sin(const Wide& a);
  friend Wide cos(const Wide& a);

 private:
  void normalise();

  double mantissa_;
  std::int64_t exponent_;
};

}  // namespace steadyrun::detail
