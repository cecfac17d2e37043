// Which lines are rows of a table, and their values.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "text/cells.hpp"

namespace steadyrun::text {

/// What a row must look like.
struct RowForm {
  std::string kinds;  ///< A letter for each column: `t` for text, and any other for numbers.
  std::vector<std::size_t> whole;  ///< The columns that may hold no fraction.
  char separator = whitespace;
  char decimal = '.';
};

/// One cell of a row that the caller has parsed. Its column's kind tells which member counts.
struct Value {
  std::optional<double> number;
  std::string text;
};

/// The rows of a stretch of lines. It shares nothing, so each thread can fill its own.
class Rows {
 public:
  /// Replaces the rows by those of the lines that start in [start, limit), up to the first line
  /// that is neither a row nor empty. The texts point into `data`.
  void parse(const RowForm& form, std::string_view data, std::size_t start, std::size_t limit);

  /// Replaces the rows by one, which has a value for each column. The texts point into it.
  void assign(const RowForm& form, const std::vector<Value>& row);

  /// About how much memory it keeps for the next rows.
  [[nodiscard]] std::size_t room() const { return numbers_.size() * sizeof(double); }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t lines() const { return lines_; }  ///< Those passed, empty ones too.
  [[nodiscard]] std::size_t end() const { return end_; }      ///< Where the next line starts.
  [[nodiscard]] bool met_misfit() const { return met_misfit_; }

  /// Row after row, with a place for every column. A missing cell is NaN.
  [[nodiscard]] const double* numbers() const { return numbers_.data(); }
  /// Row after row, for the columns of text only.
  [[nodiscard]] const std::vector<std::string_view>& texts() const { return texts_; }
  /// The column of each missing cell.
  [[nodiscard]] const std::vector<std::size_t>& gaps() const { return gaps_; }

 private:
  const char* plain_row(const RowForm& form, const char* at, const char* end, double* row);
  const char* other_cell(const RowForm& form, std::size_t column, const char* at, const char* end,
                         double* row);
  bool any_row(const RowForm& form, double* row);
  bool take_non_number(const RowForm& form, std::size_t column, const Cell& cell, double* row);

  std::vector<double> numbers_;
  std::vector<std::string_view> texts_;
  std::vector<std::size_t> gaps_;
  std::vector<Cell> cells_;
  std::size_t size_ = 0;
  std::size_t lines_ = 0;
  std::size_t end_ = 0;
  bool met_misfit_ = false;
  [[maybe_unused]] std::array<char, 128> apart_{};  // keeps two threads off one cache line
};

}  // namespace steadyrun::text
