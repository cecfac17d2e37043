// Work on words and runs of bytes: the compiler's own where it has them, and else plain code.
#pragma once

#include <cstdint>
#include <cstring>

// Every x86-64 has SSE2.
#if (defined(__x86_64__) || defined(_M_X64)) && !defined(_M_ARM64EC)
#define STEADYRUN_TEXT_SSE2
#include <emmintrin.h>
#endif

namespace steadyrun::text {

/// Eight bytes, with the first as the lowest.
inline std::uint64_t word_at(const char* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  word = __builtin_bswap64(word);
#endif
  return word;
}

/// The value of eight digits, in which a zero byte is a zero too.
inline std::uint64_t eight_digits(std::uint64_t word) {
  // Each step joins neighbours: digits to pairs, to fours, and to all eight.
  word = ((word & 0x0F0F0F0F0F0F0F0FU) * ((10U << 8U) + 1)) >> 8U;
  word = ((word & 0x00FF00FF00FF00FFU) * ((100U << 16U) + 1)) >> 16U;
  return ((word & 0x0000FFFF0000FFFFU) * ((std::uint64_t{10000} << 32U) + 1)) >> 32U;
}

namespace portable {

inline constexpr std::uint64_t each_byte = 0x0101010101010101;

inline unsigned leading_zeros(std::uint64_t word) {
  unsigned count = 0;
  for (unsigned step = 32; step > 0; step /= 2) {
    const unsigned shift = word >> (64 - step) == 0 ? step : 0;
    word <<= shift;
    count += shift;
  }
  return count;
}

inline unsigned trailing_zeros(std::uint64_t word) {
  std::uint64_t ones = (word - 1) & ~word;  // counted in pairs, fours and bytes
  ones -= (ones >> 1U) & (0x55 * each_byte);
  ones = (ones & (0x33 * each_byte)) + ((ones >> 2U) & (0x33 * each_byte));
  return static_cast<unsigned>((((ones + (ones >> 4U)) & (0x0F * each_byte)) * each_byte) >> 56U);
}

inline std::uint64_t bytes_outside(const char* bytes, char low, char high) {
  const auto of_eight = [low, high](std::uint64_t word) {
    const std::uint64_t ascii = word & (0x7F * each_byte);  // so that no sum carries
    const std::uint64_t from_low = ascii + (static_cast<std::uint64_t>(128 - low) * each_byte);
    const std::uint64_t over_high = ascii + (static_cast<std::uint64_t>(127 - high) * each_byte);
    const std::uint64_t flags = (word | ~from_low | over_high) & (0x80 * each_byte);
    return (flags * 0x0002040810204081) >> 56U;  // gathers the top bits
  };
  return of_eight(word_at(bytes)) | (of_eight(word_at(bytes + 8)) << 8U);
}

inline std::uint64_t high_product(std::uint64_t a, std::uint64_t b) {
  constexpr std::uint64_t low = 0xFFFFFFFF;
  const std::uint64_t first = ((a >> 32U) * (b & low)) + (((a & low) * (b & low)) >> 32U);
  const std::uint64_t second = ((a & low) * (b >> 32U)) + (first & low);
  return ((a >> 32U) * (b >> 32U)) + (first >> 32U) + (second >> 32U);
}

inline std::uint64_t two_numbers(std::uint64_t first, std::uint64_t scale, std::uint64_t second) {
  return (eight_digits(first) * scale) + eight_digits(second);
}

}  // namespace portable

#if defined(__GNUC__) && defined(__SIZEOF_INT128__)
/// Of a word that is not zero.
inline unsigned leading_zeros(std::uint64_t word) {
  return static_cast<unsigned>(__builtin_clzll(word));
}

/// Of a word that is not zero.
inline unsigned trailing_zeros(std::uint64_t word) {
  return static_cast<unsigned>(__builtin_ctzll(word));
}

/// The upper half of the 128-bit product.
inline std::uint64_t high_product(std::uint64_t a, std::uint64_t b) {
  return static_cast<std::uint64_t>((static_cast<__uint128_t>(a) * b) >> 64U);
}
#else
using portable::high_product;
using portable::leading_zeros;
using portable::trailing_zeros;
#endif

#ifdef STEADYRUN_TEXT_SSE2
/// Bit i tells that byte i, of 16, is not in [low, high]. Both are ASCII.
inline std::uint64_t bytes_outside(const char* bytes, char low, char high) {
  const __m128i some = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes));
  // This moves `low` to the least signed byte, so that one comparison does for both ends.
  const __m128i moved = _mm_add_epi8(some, _mm_set1_epi8(static_cast<char>(128 - low)));
  const __m128i beyond = _mm_set1_epi8(static_cast<char>(high - low - 127));
  return static_cast<unsigned>(_mm_movemask_epi8(_mm_cmpgt_epi8(beyond, moved))) ^ 0xFFFFU;
}

/// `eight_digits(first) * scale + eight_digits(second)`, with the steps of both taken together.
inline std::uint64_t two_numbers(std::uint64_t first, std::uint64_t scale, std::uint64_t second) {
  __m128i both = _mm_set_epi64x(static_cast<long long>(second), static_cast<long long>(first));
  both = _mm_and_si128(both, _mm_set1_epi8(0x0F));
  both = _mm_srli_epi16(_mm_mullo_epi16(both, _mm_set1_epi16((10 * 256) + 1)), 8);
  both = _mm_madd_epi16(both, _mm_set1_epi32(65536 + 100));
  both = _mm_madd_epi16(_mm_packs_epi32(both, both), _mm_set1_epi32(65536 + 10000));
  const auto halves = static_cast<std::uint64_t>(_mm_cvtsi128_si64(both));
  return ((halves & 0xFFFFFFFF) * scale) + (halves >> 32U);
}
#else
using portable::bytes_outside;
using portable::two_numbers;
#endif

inline std::uint64_t bits_of_double(double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

inline double double_of_bits(std::uint64_t bits) {
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

}  // namespace steadyrun::text
