#include "text/cells.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <iterator>
#include <limits>
#include <string>

#include "text/rounding.hpp"

namespace steadyrun::text {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_sign(char c) { return c == '-' || c == '+'; }
bool is_exponent_letter(char c) { return c == 'e' || c == 'E' || c == 'd' || c == 'D'; }

bool equals_ignoring_case(std::string_view text, std::string_view lower) {
  return std::equal(text.begin(), text.end(), lower.begin(), lower.end(),
                    [](char a, char b) { return (a >= 'A' && a <= 'Z' ? a - 'A' + 'a' : a) == b; });
}

/// The position of the quote that closes the one at `open`, or npos.
std::size_t closing_quote(std::string_view line, std::size_t open, bool& escaped) {
  std::size_t at = line.find('"', open + 1);
  while (at != std::string_view::npos && at + 1 < line.size() && line[at + 1] == '"') {
    escaped = true;
    at = line.find('"', at + 2);
  }
  return at;
}

std::size_t cell_end(std::string_view line, std::size_t at, char separator) {
  if (separator != whitespace) {
    return std::min(line.find(separator, at), line.size());
  }
  while (at < line.size() && !is_blank(line[at])) {
    ++at;
  }
  return at;
}

std::optional<double> non_finite(std::string_view word) {
  for (const std::string_view name : {"inf", "infinity", "1.#inf", "1.#inf00"}) {
    if (equals_ignoring_case(word, name)) {
      return std::numeric_limits<double>::infinity();
    }
  }
  for (const std::string_view name :
       {"nan", "nan(ind)", "1.#ind", "1.#ind00", "1.#qnan", "1.#qnan0"}) {
    if (equals_ignoring_case(word, name)) {
      return std::numeric_limits<double>::quiet_NaN();
    }
  }
  return std::nullopt;
}

/// An unsigned number taken apart: it is `digits` times ten to the `power`.
struct Decimal {
  std::uint64_t digits = 0;  // wraps around beyond 19 digits, and is then not used
  std::size_t digit_count = 0;
  std::int64_t power = 0;
  std::string_view mantissa;
  bool as_in_c = true;
};

std::size_t scan_digits(std::string_view text, std::size_t at, Decimal& parts) {
  const std::size_t start = at;
  for (; at < text.size() && is_digit(text[at]); ++at) {
    parts.digits = (parts.digits * 10) + static_cast<std::uint64_t>(text[at] - '0');
  }
  parts.digit_count += at - start;
  return at;
}

bool scan_exponent(std::string_view text, bool has_fraction, Decimal& parts) {
  parts.as_in_c = parts.as_in_c && (text.front() == 'e' || text.front() == 'E');
  if (is_exponent_letter(text.front())) {
    text.remove_prefix(1);
  } else if (!has_fraction || text.size() != 4 || !is_sign(text[0]) || text[1] < '1' ||
             text[1] > '3') {
    return false;  // Fortran drops the letter, but only from an exponent of three digits
  }
  const bool negative = !text.empty() && text.front() == '-';
  if (!text.empty() && is_sign(text.front())) {
    text.remove_prefix(1);
  }
  constexpr std::int64_t beyond_any_line = 1'000'000'000;
  std::int64_t power = 0;
  for (const char c : text) {
    if (!is_digit(c)) {
      return false;
    }
    power = std::min((power * 10) + (c - '0'), beyond_any_line);
  }
  parts.power += negative ? -power : power;
  return !text.empty();
}

bool scan(std::string_view text, char decimal, Decimal& parts) {
  std::size_t at = scan_digits(text, 0, parts);
  const bool has_fraction = decimal != undecided && at < text.size() && text[at] == decimal;
  if (has_fraction) {
    const std::size_t start = at + 1;
    at = scan_digits(text, start, parts);
    parts.power = -static_cast<std::int64_t>(at - start);
    parts.as_in_c = decimal == '.';
    if (decimal == ',' && (at == start || start == 1)) {
      return false;  // "1," and ",1" are pieces of a comma-separated line
    }
  }
  parts.mantissa = text.substr(0, at);
  return parts.digit_count > 0 &&
         (at == text.size() || scan_exponent(text.substr(at), has_fraction, parts));
}

/// Rounds a number in C's spelling. Empty if it is out of range, or the library cannot do it.
std::optional<double> from_c_spelling([[maybe_unused]] std::string_view text) {
#ifdef __cpp_lib_to_chars  // absent from Apple's libc++
  double value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc{}) {
    return value;
  }
#endif
  return std::nullopt;
}

double value_of(std::string_view text, const Decimal& parts) {
  if (double value = 0; parts.digit_count <= most_digits &&
                        round_decimal(parts.digits, parts.digit_count, parts.power, value)) {
    return value;
  }
  if (const auto value = parts.as_in_c ? from_c_spelling(text) : std::nullopt) {
    return *value;
  }
  // With no decimal mark left in it, strtod reads the number alike in every locale.
  std::string respelled;
  std::copy_if(parts.mantissa.begin(), parts.mantissa.end(), std::back_inserter(respelled),
               is_digit);
  respelled.append("e").append(std::to_string(parts.power));
  const std::optional<double> value = from_c_spelling(respelled);
  return value ? *value : std::strtod(respelled.c_str(), nullptr);
}

std::string unescaped(const Cell& cell) {
  std::string text;
  for (std::size_t i = 0; i < cell.text.size(); ++i) {
    text += cell.text[i];
    i += cell.escaped && cell.text[i] == '"' ? 1U : 0U;
  }
  return text;
}

}  // namespace

bool split(std::string_view line, char separator, std::vector<Cell>& cells) {
  cells.clear();
  for (std::size_t at = 0; at <= line.size();) {
    while (at < line.size() && is_blank(line[at]) &&
           (separator == whitespace || line[at] != separator)) {
      ++at;
    }
    const bool at_end = at == line.size();
    if (separator == whitespace && (at_end || (line[at] == '#' && !cells.empty()))) {
      break;  // a comment may follow a row
    }
    Cell& cell = cells.emplace_back();
    std::size_t close = at;
    if (!at_end && line[at] == '"') {
      close = closing_quote(line, at, cell.escaped);
      if (close == std::string_view::npos) {
        return false;
      }
    }
    const std::size_t end = cell_end(line, close, separator);
    cell.text = trimmed(line.substr(at, end - at));
    cell.quoted = close > at && cell.text.size() == close - at + 1;
    cell.escaped = cell.escaped && cell.quoted;
    if (cell.quoted) {
      cell.text = trimmed(line.substr(at + 1, close - at - 1));
    }
    at = end + 1;
  }
  return true;
}

std::optional<double> number(std::string_view cell, char decimal) {
  const bool negative = !cell.empty() && cell.front() == '-';
  if (!cell.empty() && is_sign(cell.front())) {
    cell.remove_prefix(1);
  }
  if (!cell.empty() && cell.back() == '%') {
    cell = trimmed(cell.substr(0, cell.size() - 1));
  }
  Decimal parts;
  const std::optional<double> value =
      scan(cell, decimal, parts) ? value_of(cell, parts) : non_finite(cell);
  return value && negative ? -*value : value;
}

bool is_missing(std::string_view cell) {
  static constexpr std::array<std::string_view, 18> marks{
      "-",    "--",      "---",     "?",     "na",    "n/a",    "<na>",   "null", "none",
      "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "\\n",  "missing"};
  return cell.find_first_not_of('*') == std::string_view::npos ||
         std::any_of(marks.begin(), marks.end(),
                     [cell](std::string_view mark) { return equals_ignoring_case(cell, mark); });
}

std::optional<std::vector<std::string>> cells_of(std::string_view line, char separator) {
  std::vector<Cell> cells;
  if (!split(line, separator, cells)) {
    return std::nullopt;
  }
  std::vector<std::string> texts;
  texts.reserve(cells.size());
  for (const Cell& cell : cells) {
    texts.push_back(unescaped(cell));
  }
  return texts;
}

std::string shape_of(std::string_view line, char separator) {
  std::vector<Cell> cells;
  if (!split(line, separator, cells)) {
    return "t";
  }
  std::string shape;
  for (const Cell& cell : cells) {
    if (number(cell.text, '.') || number(cell.text, ',')) {
      shape += 'n';
    } else {
      shape += is_missing(cell.text) ? 'm' : 't';
    }
  }
  return shape;
}

}  // namespace steadyrun::text
