// `split` and `any_row` define what a row is. `plain_row` is a short cut for the usual lines: it
// gives the same values, or gives up.
#include "text/rows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "text/labels.hpp"
#include "text/plain_number.hpp"

namespace steadyrun::text {
namespace {

bool is_empty_cell(const Cell& cell) { return cell.text.empty(); }

bool starts_comment(const Cell& cell) {
  const char first = cell.quoted || cell.text.empty() ? ' ' : cell.text.front();
  return first == '#' || first == '%' || first == '!' || first == '/';
}

/// Whether the marks can be told from the rest of a number without splitting the line first.
bool has_plain_marks(const RowForm& form) {
  return (is_blank(form.separator) || form.separator == ',' || form.separator == ';' ||
          form.separator == '|') &&
         (form.decimal == '.' || form.decimal == ',' || form.decimal == undecided) &&
         form.decimal != form.separator;
}

/// Passes the blanks that are no separator of their own.
const char* after_padding(const char* at, const char* end, char separator) {
  while (at < end && (*at == ' ' || (*at == '\t' && separator != '\t'))) {
    ++at;
  }
  return at;
}

/// Passes the spaces among the next 16 bytes, with no branch on how many there are.
const char* after_spaces(const char* at) {
  return at + trailing_zeros(bytes_outside(at, ' ', ' ') | (1U << 16U));
}

bool ends_cell(char c, char separator) {
  return c == separator || c == '\n' || (separator == whitespace && c == '\t');
}

/// Passes the blanks, empty cells or comment that may end a row, and its line feed, or gives null.
const char* after_row(const char* at, const char* end, char separator) {
  while (at < end && (*at == ' ' || *at == '\t' || *at == separator)) {
    ++at;
  }
  if (separator == whitespace && at < end && *at == '#') {
    at = std::find(at, end, '\n');
  }
  return at < end && *at == '\n' ? at + 1 : nullptr;
}

bool has_fraction_in(const std::vector<std::size_t>& columns, const double* row) {
  return std::any_of(columns.begin(), columns.end(),
                     [row](std::size_t i) { return row[i] != std::floor(row[i]); });
}

}  // namespace

void Rows::parse(const RowForm& form, std::string_view data, std::size_t start, std::size_t limit) {
  const std::size_t width = form.kinds.size();
  const bool is_plain = has_plain_marks(form) && width > 0 && data.size() > plain_number_reach;
  const auto text_columns =
      static_cast<std::size_t>(std::count(form.kinds.begin(), form.kinds.end(), 't'));
  const char* const end = data.data() + data.size();
  texts_.clear();
  gaps_.clear();
  size_ = lines_ = 0;
  met_misfit_ = false;
  for (end_ = start; end_ < limit; ++lines_) {
    if (numbers_.size() < (size_ + 1) * width) {
      numbers_.resize((size_ + 1 + (size_ / 4)) * width);
    }
    double* const row = numbers_.data() + (size_ * width);
    const std::size_t gaps_before = gaps_.size();
    const auto forget_row = [&] {
      texts_.resize(size_ * text_columns);
      gaps_.resize(gaps_before);
    };
    if (is_plain) {
      const char* const next = plain_row(form, data.data() + end_, end, row);
      // A line with no number may be empty or a rule.
      if (next != nullptr && text_columns + gaps_.size() - gaps_before < width &&
          (form.whole.empty() || !has_fraction_in(form.whole, row))) {
        end_ = static_cast<std::size_t>(next - data.data());
        ++size_;
        continue;
      }
      forget_row();
    }
    const std::size_t line_end = std::min(data.find('\n', end_), data.size());
    met_misfit_ = !split(data.substr(end_, line_end - end_), form.separator, cells_);
    // In a single column, pandas writes "" for a missing value, and the caller hears of an empty
    // line, which may be one too.
    if (!met_misfit_ && (width == 1 || !std::all_of(cells_.begin(), cells_.end(), is_empty_cell))) {
      met_misfit_ = !any_row(form, row);
      size_ += met_misfit_ ? 0U : 1U;
    }
    if (met_misfit_) {
      forget_row();
      return;
    }
    end_ = std::min(line_end + 1, data.size());
  }
}

void Rows::assign(const RowForm& form, const std::vector<Value>& row) {
  numbers_.resize(std::max(numbers_.size(), row.size()));
  texts_.clear();
  gaps_.clear();
  for (std::size_t i = 0; i < row.size(); ++i) {
    numbers_[i] = row[i].number.value_or(std::numeric_limits<double>::quiet_NaN());
    if (form.kinds[i] == 't') {
      texts_.emplace_back(row[i].text);
    } else if (!row[i].number) {
      gaps_.push_back(i);
    }
  }
  size_ = 1;
}

/// Reads the line at `at`, and returns the start of the next, or null.
const char* Rows::plain_row(const RowForm& form, const char* at, const char* end, double* row) {
  const char separator = form.separator;
  const int decimal = form.decimal == undecided ? -1 : form.decimal;
  const char* const kinds = form.kinds.data();
  const std::size_t last = form.kinds.size() - 1;
  for (std::size_t column = 0;; ++column) {
    if (end - at < plain_number_reach + 16) {
      return nullptr;
    }
    if (*at == ' ') {
      at = after_spaces(at);
    }
    const char* stop = kinds[column] == 't' ? nullptr : plain_number(at, decimal, row[column]);
    if (stop == nullptr || !ends_cell(*stop, separator)) {
      const bool has_plus = *at == '+' && kinds[column] != 't' && at[1] >= '0' && at[1] <= '9';
      if (const char* start = has_plus ? at + 1 : after_padding(at, end, separator); start != at) {
        at = start;
        --column;  // the same cell again
        continue;
      }
      stop = other_cell(form, column, at, end, row);
      if (stop == nullptr) {
        return nullptr;
      }
    }
    if (column == last) {
      return *stop == '\n' ? stop + 1 : after_row(stop, end, separator);
    }
    if (*stop == '\n') {
      return nullptr;
    }
    at = stop + 1;
  }
}

/// Reads a cell that is no plain number. Returns the separator or line feed after it, or null.
const char* Rows::other_cell(const RowForm& form, std::size_t column, const char* at,
                             const char* end, double* row) {
  const char separator = form.separator;
  if (separator == whitespace && (*at == '\n' || *at == '#')) {
    return nullptr;
  }
  Cell cell;
  cell.quoted = *at == '"';
  const char* const first = cell.quoted ? at + 1 : at;
  const char* stop = first;
  while (stop < end &&
         (cell.quoted ? *stop != '"' && *stop != '\n' : !ends_cell(*stop, separator))) {
    ++stop;
  }
  cell.text = trimmed({first, static_cast<std::size_t>(stop - first)});
  if (cell.quoted) {
    if (stop == end || *stop != '"') {
      return nullptr;
    }
    ++stop;
  }
  if (stop == end || !ends_cell(*stop, separator)) {
    return nullptr;
  }
  if (form.kinds[column] != 't' && !cell.text.empty()) {
    if (const std::optional<double> value = number(cell.text, form.decimal)) {
      row[column] = *value;
      return stop;
    }
  }
  return take_non_number(form, column, cell, row) ? stop : nullptr;
}

/// Takes the cells that `split` found, if they are a row.
bool Rows::any_row(const RowForm& form, double* row) {
  const std::size_t width = form.kinds.size();
  while (cells_.size() > width && is_empty_cell(cells_.back())) {
    cells_.pop_back();
  }
  if (cells_.size() != width) {
    return false;
  }
  bool only_dashes = width > 1;  // a rule under a header, not a row
  for (std::size_t i = 0; i < width; ++i) {
    const Cell& cell = cells_[i];
    if (const auto value = form.kinds[i] == 't' ? std::nullopt : number(cell.text, form.decimal)) {
      row[i] = *value;
      if (std::count(form.whole.begin(), form.whole.end(), i) > 0 && row[i] != std::floor(row[i])) {
        return false;
      }
      only_dashes = false;
    } else if (take_non_number(form, i, cell, row)) {
      only_dashes = only_dashes && cell.text.find_first_not_of("-*") == std::string_view::npos;
    } else {
      return false;
    }
  }
  return !only_dashes;
}

/// Takes a label or a missing value, whichever the column can hold.
bool Rows::take_non_number(const RowForm& form, std::size_t column, const Cell& cell, double* row) {
  if (column == 0 && starts_comment(cell)) {
    return false;
  }
  if (form.kinds[column] == 't') {
    texts_.push_back(cell.text);
    return !cell.escaped && is_utf8(cell.text);
  }
  row[column] = std::numeric_limits<double>::quiet_NaN();
  gaps_.push_back(column);
  return cell.text.empty() || is_missing(cell.text);
}

}  // namespace steadyrun::text
