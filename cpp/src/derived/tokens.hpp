// Splits an expression into numbers, names and symbols.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace steadyrun::detail {

struct Token {
  enum class Kind : std::uint8_t { number, word, quoted, symbol, end };
  Kind kind;
  std::size_t begin;  ///< In bytes.
  std::size_t end;
  std::string text;  ///< A quoted name has lost its quotes.
  double number;
};

/// The last is an `end`. Throws as `refuse_at` does.
std::vector<Token> tokens_of(std::string_view text);

/// Throws `std::invalid_argument` with the fault, and the text with a mark under byte `place`.
[[noreturn]] void refuse_at(std::string_view text, std::size_t place, const std::string& fault);

}  // namespace steadyrun::detail
