// The grammar of one line of a table: cells, numbers and the marks for a missing value.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace steadyrun::text {

/// The separator that stands for any run of spaces and tabs.
inline constexpr char whitespace = ' ';

/// The decimal mark of a file that has shown only whole numbers so far.
inline constexpr char undecided = '\0';

struct Cell {
  std::string_view text;  ///< Trimmed, and without its enclosing quotes.
  bool quoted = false;
  bool escaped = false;  ///< Holds doubled quotes, each of which stands for one.
};

inline bool is_blank(char c) { return c == ' ' || c == '\t'; }

inline std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_blank(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

/// Splits `line` into `cells`, with the quoting of RFC 4180. False if a quote is left open.
bool split(std::string_view line, char separator, std::vector<Cell>& cells);

/// The correctly rounded value of a cell, in any locale.
///
/// Takes what C and Fortran print (`1.5e3`, `1.5D+03`, `0.15-100`, `-nan`, `1.#INF`), and a
/// trailing `%`, which does not scale the value.
std::optional<double> number(std::string_view cell, char decimal);

/// Whether a cell stands for no value: empty, `NA`, `--`, `#DIV/0!`, Fortran's `****` and the like.
bool is_missing(std::string_view cell);

/// The cells of a line, with doubled quotes made single. Empty if a quote is left open.
std::optional<std::vector<std::string>> cells_of(std::string_view line, char separator);

/// A letter for each cell: `n` for a number, `m` for a missing value and `t` for text.
std::string shape_of(std::string_view line, char separator);

}  // namespace steadyrun::text
