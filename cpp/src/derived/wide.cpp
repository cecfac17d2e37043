#include "derived/wide.hpp"

namespace steadyrun::detail {
namespace {

constexpr double log_two = 0.69314718055994530942;

bool fits_a_double(const Wide& a) {
  return !a.is_defined() || a.is_zero() || std::abs(a.magnitude()) < 1000;
}

}  // namespace

void Wide::normalise() {
  if (mantissa_ != 0 && std::isfinite(mantissa_)) {
    int shift = 0;
    mantissa_ = std::frexp(mantissa_, &shift);
    exponent_ += shift;
    if (std::abs(exponent_) > 200 && std::abs(exponent_) < widest) {
      return;
    }
    mantissa_ = shifted(mantissa_, exponent_);
  }
  mantissa_ = std::isinf(mantissa_) ? std::numeric_limits<double>::quiet_NaN() : mantissa_;
  exponent_ = 0;
}

Wide sqrt(const Wide& a) {
  const std::int64_t half = a.exponent_ / 2;
  return {std::sqrt(a.in_units(2 * half)), half};
}

Wide exp(const Wide& a) {
  const double x = a.in_units();
  if (!(std::abs(x) > 700) || std::abs(x) > static_cast<double>(Wide::widest)) {
    return {std::exp(x)};
  }
  const double doublings = std::floor(x / log_two);
  return {std::exp(x - doublings * log_two), static_cast<std::int64_t>(doublings)};
}

Wide log(const Wide& a) {
  return {fits_a_double(a) ? std::log(a.in_units())
                           : std::log(a.mantissa_) + static_cast<double>(a.exponent_) * log_two};
}

Wide pow(const Wide& a, const Wide& b) {
  if (!a.is_defined() || !b.is_defined()) {
    return Wide::undefined();
  }
  const double plain = std::pow(a.in_units(), b.in_units());
  if (a.is_zero() || (fits_a_double(a) && std::isnormal(plain))) {
    return {plain};
  }
  const double sign = a.is_negative() ? std::pow(-1.0, b.in_units()) : 1;
  return exp(b * log(abs(a))) * sign;
}

Wide atan2(const Wide& y, const Wide& x) {
  const std::int64_t unit = y.is_zero()   ? x.exponent_
                            : x.is_zero() ? y.exponent_
                                          : std::max(y.exponent_, x.exponent_);
  return {std::atan2(y.in_units(unit), x.in_units(unit))};
}

Wide sin(const Wide& a) { return abs(a) < 0x1p-100 ? a : Wide(std::sin(a.in_units())); }

Wide cos(const Wide& a) { return {std::cos(a.in_units())}; }

}  // namespace steadyrun::detail
