// The numbers that printf writes, read many digits at a time. `number` takes all the others.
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

/// The `count` bytes at `at`, from 1 to 8, behind as many zero bytes as fill a word.
inline std::uint64_t padded_word(const char* at, unsigned count) {
  return word_at(at) << ((0 - (8 * count)) % 64);
}

/// The value of 9 to 16 digits.
inline std::uint64_t many_digits(const char* at, unsigned count) {
  return two_numbers(padded_word(at, count - 8), 100'000'000, word_at(at + count - 8));
}

/// Reads `whole` digits, from 1 to 8, a mark and 9 to 24 `places`, unless they overflow.
inline bool take_long_fraction(const char* at, unsigned whole, unsigned places,
                               std::uint64_t& digits) {
  const char* const fraction = at + whole + 1;
  // Whether there are over 16 places cannot be predicted, so the first part may be empty.
  const unsigned first = places > 16 ? places - 16 : 0;
  const unsigned half_shift = 32 - (4 * first);  // a shift by all 64 bits is undefined
  const std::uint64_t head = two_numbers(padded_word(at, whole), whole_powers_of_ten[first],
                                         (word_at(fraction) << half_shift) << half_shift);
  const unsigned last = places - first;
  digits = (head * whole_powers_of_ten[last]) + many_digits(fraction + first, last);
  return head < whole_powers_of_ten[most_digits - last];  // so leading zeros do not count
}

/// Reads an exponent of up to three digits after its letter, and adds it to `power`.
inline bool take_exponent(const char*& at, std::int64_t& power) {
  const auto digit = [&at](int i = 0) { return static_cast<unsigned char>(at[i] - '0'); };
  if ((static_cast<unsigned>(*at - '+') & ~2U) == 0 && digit(1) <= 9 && digit(2) <= 9 &&
      digit(3) > 9) {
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
  const std::uint64_t negative = (std::uint64_t{static_cast<unsigned char>(*at - '-')} - 1) >> 63U;
  // One look finds the mark and the end, so the next cell need not wait for this one's digits.
  std::uint64_t others = bytes_outside(at, '0', '9') ^ negative;
  if ((others & (others - 1)) == 0) {
    others |= (bytes_outside(at + 16, '0', '9') << 16U) | (3ULL << 32U);
  }
  const char* const first = at + negative;
  const unsigned mark = trailing_zeros(others);
  const unsigned whole = mark - static_cast<unsigned>(negative);
  unsigned places = 0;
  std::uint64_t digits = 0;
  at += mark;
  if (static_cast<unsigned char>(*at) != decimal) {
    if (whole - 1 >= 16) {
      return nullptr;
    }
    digits = whole <= 8 ? eight_digits(padded_word(first, whole)) : many_digits(first, whole);
  } else {
    places = trailing_zeros(others & (others - 1)) - mark - 1;
    if (((whole - 1) | (places - 1)) < 8) {
      digits = two_numbers(padded_word(first, whole), whole_powers_of_ten[places],
                           padded_word(at + 1, places));
    } else if (whole - 9 < 8 && places - 1 < 8 && whole + places <= most_digits) {
      digits = (many_digits(first, whole) * whole_powers_of_ten[places]) +
               eight_digits(padded_word(at + 1, places));
    } else if (whole - 1 >= 8 || places - 9 >= 16 ||
               !take_long_fraction(first, whole, places, digits)) {
      return nullptr;
    }
    at += 1 + places;
  }
  std::int64_t power = -static_cast<std::int64_t>(places);
  // These two bits make an e of E, and of Fortran's d and D.
  const bool has_exponent = (static_cast<unsigned char>(*at) | 0x21U) == 'e';
  if (has_exponent && !take_exponent(++at, power)) {
    return nullptr;
  }
  double size = 0;
  if (!round_decimal(digits, whole + places, power, size)) {
    return nullptr;
  }
  value = double_of_bits(bits_of_double(size) | (negative << 63U));
  return at;
}

}  // namespace steadyrun::text
