#include "text/rounding.hpp"

namespace steadyrun::text {
namespace {

/// A whole number with its lowest 32 bits first. It holds 10^289, and 2^1120.
using Limbs = std::array<std::uint32_t, 36>;

/// The first 64 bits of `number` times two to the `scale`.
PowerOfTen leading_bits(const Limbs& number, int scale) noexcept {
  std::size_t top = number.size() - 1;
  while (number[top] == 0) {
    --top;
  }
  const auto below = [&](std::size_t i) -> std::uint64_t { return i <= top ? number[top - i] : 0; };
  const std::uint64_t first = (below(0) << 32U) | below(1);
  const unsigned shift = leading_zeros(first);
  return {(first << shift) | (below(2) >> (32 - shift)),
          scale + (32 * (static_cast<int>(top) - 1)) - static_cast<int>(shift)};
}

std::array<PowerOfTen, greatest_power - least_power + 1> exact_powers_of_ten() noexcept {
  std::array<PowerOfTen, greatest_power - least_power + 1> powers{};
  Limbs number{1};
  for (int power = 0; power <= greatest_power; ++power) {
    powers[static_cast<std::size_t>(power - least_power)] = leading_bits(number, 0);
    std::uint64_t carry = 0;
    for (std::uint32_t& limb : number) {
      carry += std::uint64_t{limb} * 10;
      limb = static_cast<std::uint32_t>(carry);
      carry >>= 32U;
    }
  }
  // Dividing again and again rounds down just as one division would. 100 bits are left at the end.
  number = {};
  number.back() = 1;
  constexpr int scale = -32 * static_cast<int>(Limbs{}.size() - 1);
  for (int power = -1; power >= least_power; --power) {
    std::uint64_t rest = 0;
    for (std::size_t i = number.size(); i-- > 0;) {
      rest = (rest << 32U) | number[i];
      number[i] = static_cast<std::uint32_t>(rest / 10);
      rest %= 10;
    }
    powers[static_cast<std::size_t>(power - least_power)] = leading_bits(number, scale);
  }
  return powers;
}

}  // namespace

const std::array<PowerOfTen, greatest_power - least_power + 1> powers_of_ten =
    exact_powers_of_ten();

}  // namespace steadyrun::text
