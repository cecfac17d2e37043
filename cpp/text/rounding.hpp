// From decimal digits and a power of ten to the nearest double, where that is quick to prove.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "text/bits.hpp"

namespace steadyrun::text {

/// So many digits always fit 64 bits.
inline constexpr unsigned most_digits = 19;

// Between these powers of ten, any such digits but zero make a normal double.
inline constexpr int least_power = -307;
inline constexpr int greatest_power = 289;

/// A power of ten lies in [bits, bits + 1) times two to the `exponent`. The top bit is set.
struct PowerOfTen {
  std::uint64_t bits;
  int exponent;
};

extern const std::array<PowerOfTen, greatest_power - least_power + 1> powers_of_ten;

/// Rounds by the product with the leading bits of the power (Lemire 2021, "Number parsing at a
/// gigabyte per second"). It takes only the first word, and gives up where that leaves a doubt.
inline bool round_by_product(std::uint64_t digits, std::int64_t power, double& value) {
  if (digits == 0) {
    value = 0;
    return true;
  }
  if (power < least_power || power > greatest_power) {
    return false;
  }
  const PowerOfTen& ten = powers_of_ten[static_cast<std::size_t>(power - least_power)];
  const unsigned shift = leading_zeros(digits);
  // The power and the product are each cut by less than one, so the truth is in [high, high + 2).
  const std::uint64_t high = high_product(digits << shift, ten.bits);
  const auto top = static_cast<unsigned>(high >> 63U);
  // With its leading bit at 62, it has 53 bits to keep and 10 to round off.
  const std::uint64_t level = high >> top;
  if ((level & 1023U) - 511 <= 1) {
    return false;  // that range may hold the midpoint of two doubles
  }
  const std::uint64_t significand = (level + 512) >> 10U;
  // The significand's leading bit adds one to the exponent field, or two if it rounded up to 2^53.
  const int field = ten.exponent + static_cast<int>(64 + 10 + top - shift) + 1074;
  value = double_of_bits((static_cast<std::uint64_t>(field) << 52U) + significand);
  return true;
}

/// Sets `value` to the double nearest `digits` times ten to the `power`, or returns false.
/// `count` is at least the number of digits, of which at most `most_digits` are significant.
inline bool round_decimal(std::uint64_t digits, std::size_t count, std::int64_t power,
                          double& value) {
  // Where the digits and the power of ten are both exact doubles, one operation rounds
  // correctly (Clinger 1990).
  static constexpr std::array<double, 23> exact{1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (count <= 15 && power <= 0 && power >= -22) {
    value = static_cast<double>(static_cast<std::int64_t>(digits)) /
            exact[static_cast<std::size_t>(-power)];
    return true;
  }
  return round_by_product(digits, power, value);
}

}  // namespace steadyrun::text
