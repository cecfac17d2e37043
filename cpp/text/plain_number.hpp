// The numbers that printf writes, read eight digits at a time. `number` takes all the others.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "text/bits.hpp"
#include "text/rounding.hpp"

namespace steadyrun::text {

/// `plain_number` may look at so many bytes, whatever the length of the number.
inline constexpr std::ptrdiff_t plain_number_reach = 48;

inline constexpr std::array<std::uint64_t, most_digits + 1> whole_powers_of_ten = [] {
  std::array<std::uint64_t, most_digits + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) {
    powers[i] = 10 * powers[i - 1];
  }
  return powers;
}();

/// The value of eight digits, in which a zero byte is a zero too.
inline std::uint64_t eight_digits(std::uint64_t word) {
  // Each step joins neighbours: digits to pairs, to fours, and to all eight.
  word = ((word & 0x0F0F0F0F0F0F0F0F) * ((10U << 8U) + 1)) >> 8U;
  word = ((word & 0x00FF00FF00FF00FF) * ((100U << 16U) + 1)) >> 16U;
  return ((word & 0x0000FFFF0000FFFF) * ((std::uint64_t{10000} << 32U) + 1)) >> 32U;
}

/// The value of 1 to 8 digits.
inline std::uint64_t few_digits(const char* at, unsigned count) {
  return eight_digits(word_at(at) << (64 - (8 * count)));
}

/// The value of 9 to 16 digits.
inline std::uint64_t many_digits(const char* at, unsigned count) {
  return (few_digits(at, count - 8) * 100'000'000) + eight_digits(word_at(at + count - 8));
}

/// Appends 9 to 24 `places` to `digits`, unless they overflow. `count` is the length of both.
inline bool take_long_fraction(const char* at, unsigned places, unsigned count,
                               std::uint64_t& digits) {
  if (places - 9 >= 16 || (count > most_digits && digits != 0)) {
    return false;
  }
  // Whether there are over 16 cannot be predicted, so the first part may be empty.
  const unsigned first = places > 16 ? places - 16 : 0;
  const unsigned half_shift = 32 - (4 * first);  // a shift by all 64 bits is undefined
  digits = (digits * whole_powers_of_ten[first]) +
           eight_digits((word_at(at) << half_shift) << half_shift);
  if (count > most_digits && digits >= whole_powers_of_ten[most_digits - 16]) {
    return false;  // more than leading zeros made it so long
  }
  digits = (digits * whole_powers_of_ten[places - first]) + many_digits(at + first, places - first);
  return true;
}

/// Reads an exponent of up to three digits after its letter, and adds it to `power`.
inline bool take_exponent(const char*& at, std::int64_t& power) {
  const auto digit = [&at](int i = 0) { return static_cast<unsigned char>(at[i] - '0'); };
  if (((*at - '+') & ~2) == 0 && digit(1) <= 9 && digit(2) <= 9 && digit(3) > 9) {
    // As printf writes most. The comma lies between the two signs in ASCII.
    power += (',' - *at) * ((10 * std::int64_t{digit(1)}) + digit(2));
    at += 3;
    return true;
  }
  const std::int64_t sign = *at == '-' ? -1 : 1;
  at += *at == '-' || *at == '+' ? 1 : 0;
  const char* const first = at;
  std::int64_t size = 0;
  for (; at < first + 3 && digit() <= 9; ++at) {
    size = (10 * size) + digit();
  }
  power += sign * size;
  return at > first;
}

/// Reads `[-]digits[.digits][e[sign]digits]`, and returns where it stopped, or null.
///
/// `value` is what `number` gives for the bytes up to there, which the caller must check to be the
/// whole cell. `decimal` is the mark as an unsigned byte, or any other value for none.
/// It is static so that compilers inline it into its one caller.
static inline const char* plain_number(const char* at, int decimal, double& value) {
  // 1 or 0. A comparison would set one byte of a register on x86, and so wait for its last value.
  const std::uint64_t negative = (std::uint64_t{static_cast<unsigned char>(*at ^ '-')} - 1) >> 63U;
  // One look finds the mark and the end, so the next cell need not wait for this one's digits.
  const std::uint64_t others = (bytes_outside(at, '0', '9') ^ negative) |
                               (bytes_outside(at + 16, '0', '9') << 16U) | (3ULL << 32U);
  const char* const first = at + negative;
  const unsigned mark = trailing_zeros(others);
  unsigned count = mark - static_cast<unsigned>(negative);
  std::uint64_t digits = 0;
  if (count - 1 < 8) {
    digits = few_digits(first, count);
  } else if (count - 1 < 16) {
    digits = many_digits(first, count);
  } else {
    return nullptr;
  }
  at += mark;
  std::int64_t power = 0;
  if (static_cast<unsigned char>(*at) == decimal) {
    const unsigned places = trailing_zeros(others & (others - 1)) - mark - 1;
    ++at;
    count += places;
    if (places - 1 < 8 && count <= most_digits) {
      digits = (digits * whole_powers_of_ten[places]) + few_digits(at, places);
    } else if (!take_long_fraction(at, places, count, digits)) {
      return nullptr;
    }
    at += places;
    power = -static_cast<std::int64_t>(places);
  }
  const bool has_exponent = (*at | 0x21) == 'e';  // E, and Fortran's d and D, too
  if (has_exponent && !take_exponent(++at, power)) {
    return nullptr;
  }
  double size = 0;
  if (!round_decimal(digits, count, power, size)) {
    return nullptr;
  }
  value = double_of_bits(bits_of_double(size) | (negative << 63U));
  return at;
}

}  // namespace steadyrun::text
