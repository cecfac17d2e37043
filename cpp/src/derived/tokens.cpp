#include "derived/tokens.hpp"

#include <algorithm>
#include <locale>
#include <sstream>
#include <stdexcept>

#include "derived/expression.hpp"

namespace steadyrun::detail {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_beyond_ascii(char c) { return static_cast<unsigned char>(c) >= 0x80U; }

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_beyond_ascii(c);
}

bool is_in_a_word(char c) { return is_letter(c) || is_digit(c) || c == '.'; }

bool starts_a_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80U; }

std::size_t characters_in(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_a_character));
}

std::size_t end_of_word(std::string_view text, std::size_t at) {
  while (at < text.size() && is_in_a_word(text[at])) {
    ++at;
  }
  return at;
}

Token number_at(std::string_view text, std::size_t begin) {
  std::size_t end = end_of_word(text, begin);
  if (end < text.size() && (text[end - 1] == 'e' || text[end - 1] == 'E') &&
      (text[end] == '+' || text[end] == '-')) {
    end = end_of_word(text, end + 1);
  }
  const std::string spelled(text.substr(begin, end - begin));
  std::istringstream in(spelled);
  in.imbue(std::locale::classic());
  double number = 0;
  if (spelled.find_first_not_of("0123456789.eE+-") != std::string::npos || !(in >> number) ||
      !in.eof()) {
    refuse_at(text, begin,
              "this is not a finite number (a name that starts with a digit needs double quotes)");
  }
  return {Token::Kind::number, begin, end, spelled, number};
}

/// A quote inside the name is doubled, so that a backslash is a character like any other.
Token quoted_at(std::string_view text, std::size_t begin) {
  std::string name;
  for (std::size_t at = begin + 1; at < text.size(); ++at) {
    if (text[at] == '"') {
      ++at;
      if (text.substr(at, 1) != "\"") {
        return {Token::Kind::quoted, begin, at, name, 0};
      }
    }
    name += text[at];
  }
  refuse_at(text, begin, "this quote is never closed");
}

Token symbol_at(std::string_view text, std::size_t begin) {
  for (const std::string_view symbol :
       {"<=", ">=", "==", "!=", "**", "<", ">", "+", "-", "*", "/", "^", "(", ")", ","}) {
    if (text.substr(begin, symbol.size()) == symbol) {
      return {Token::Kind::symbol, begin, begin + symbol.size(),
              std::string(symbol == "**" ? "^" : symbol), 0};
    }
  }
  refuse_at(text, begin,
            text[begin] == '=' ? "equality is written '=='"
                               : "this character has no meaning outside a name in double quotes");
}

}  // namespace

std::vector<Token> tokens_of(std::string_view text) {
  std::vector<Token> tokens;
  constexpr const char* blanks = " \t\r\n";
  for (std::size_t at = text.find_first_not_of(blanks); at < text.size();
       at = text.find_first_not_of(blanks, tokens.back().end)) {
    if (is_digit(text[at]) || text[at] == '.') {
      tokens.push_back(number_at(text, at));
    } else if (is_letter(text[at])) {
      const std::size_t end = end_of_word(text, at);
      tokens.push_back({Token::Kind::word, at, end, std::string(text.substr(at, end - at)), 0});
    } else {
      tokens.push_back(text[at] == '"' ? quoted_at(text, at) : symbol_at(text, at));
    }
  }
  tokens.push_back({Token::Kind::end, text.size(), text.size(), "", 0});
  return tokens;
}

void refuse_at(std::string_view text, std::size_t place, const std::string& fault) {
  constexpr std::size_t context = 40;
  std::size_t first = place - std::min(place, context);
  std::size_t last = std::min(text.size(), place + context);
  while (first > 0 && !starts_a_character(text[first])) {
    --first;
  }
  while (last < text.size() && !starts_a_character(text[last])) {
    ++last;
  }
  std::string shown(text.substr(first, last - first));
  std::replace_if(
      shown.begin(), shown.end(),
      [](char c) { return !is_beyond_ascii(c) && (c < ' ' || c > '~'); }, ' ');
  const std::string lead = first > 0 ? "  ..." : "  ";
  const std::size_t indent = lead.size() + characters_in(text.substr(first, place - first));
  throw std::invalid_argument("the expression is wrong at character " +
                              std::to_string(characters_in(text.substr(0, place)) + 1) + ": " +
                              fault + "\n" + lead + shown + (last < text.size() ? "...\n" : "\n") +
                              std::string(indent, ' ') + "^");
}

std::string quoted_name(std::string_view name) {
  std::string quoted = "\"";
  for (const char c : name) {
    quoted.append(c == '"' ? 2 : 1, c);
  }
  return quoted + '"';
}

}  // namespace steadyrun::detail
