// The columns of a table that is being read, and the fast path that fills them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "text/labels.hpp"
#include "text/numbers.hpp"
#include "text/pace.hpp"
#include "text/rows.hpp"

namespace steadyrun::text {

/// Parses the lines that fit the table exactly, and leaves every other line to the caller.
class Columns {
 public:
  /// Some rows of one column.
  struct Cells {
    Numbers numbers;               ///< Null in a column of text, and while there are no rows.
    std::optional<Labels> labels;  ///< Set in a column of text.
  };

  /// `kinds` has a letter for each column: `n` for numbers, `t` for text.
  Columns(const std::string& kinds, char separator);

  /// Adds the rows from `start` on, up to the first line that is neither a row nor empty.
  /// Returns where it stopped, and how many lines it passed. It uses at most `threads` (0: OpenMP's
  /// default), on which no result depends.
  std::pair<std::size_t, std::size_t> parse(std::string_view data, std::size_t start, char decimal,
                                            int threads = 1);

  /// Throws `std::invalid_argument` unless the row has a value for each column.
  void append(const std::vector<Value>& row);

  /// Turns a column that has had no value yet into one of text.
  void make_text(std::size_t index);

  /// Makes `parse` stop at a line that has a fraction in this column.
  void require_whole(std::size_t index);

  /// Hands over the rows added since the last call, without a copy.
  std::vector<Cells> take();

  [[nodiscard]] std::size_t width() const { return columns_.size(); }
  [[nodiscard]] bool is_text(std::size_t index) const {
    return columns_.at(index).held.labels.has_value();
  }
  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t held() const { return held_; }  ///< The rows not yet taken.
  [[nodiscard]] std::size_t missing(std::size_t index) const { return columns_.at(index).missing; }
  [[nodiscard]] double first(std::size_t index) const { return columns_.at(index).first; }
  [[nodiscard]] double last(std::size_t index) const { return columns_.at(index).last; }

 private:
  struct Column {
    Cells held;
    std::size_t missing = 0;
    double first = 0;
    double last = 0;
  };

  std::size_t parse_stretches(std::string_view data, std::size_t start, int threads);
  void store(std::size_t count, int threads);
  void copy_rows(const Rows& rows, std::size_t held, std::size_t from, std::size_t to);

  RowForm form_;
  Pace pace_;
  std::vector<Column> columns_;
  std::vector<Rows> stretches_;  // kept between calls only to reuse their memory
  std::size_t unbroken_ = 0;     // the bytes since the last line that did not fit
  std::size_t rows_ = 0;
  std::size_t held_ = 0;
};

}  // namespace steadyrun::text
