#include "text/columns.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <new>
#include <stdexcept>

namespace steadyrun::text {
namespace {

bool is_empty(const Cell& cell) { return cell.text.empty(); }

bool starts_comment(const Cell& cell) {
  return !cell.quoted && !cell.text.empty() &&
         std::string_view("#%!/").find(cell.text.front()) != std::string_view::npos;
}

}  // namespace

Columns::Columns(const std::string& kinds, char separator)
    : columns_(kinds.size()), separator_(separator) {
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] == 't') {
      make_text(i);
    }
  }
}

std::pair<std::size_t, std::size_t> Columns::parse(std::string_view data, std::size_t start,
                                                   char decimal) {
  std::size_t lines = 0;
  for (; start < data.size(); ++lines) {
    const std::size_t end = std::min(data.find('\n', start), data.size());
    if (!split(data.substr(start, end - start), separator_, cells_)) {
      break;
    }
    // In a single column, pandas writes "" for a missing value, and the caller hears of an empty
    // line, which may be one too.
    if (columns_.size() == 1 || !std::all_of(cells_.begin(), cells_.end(), is_empty)) {
      if (!stage(decimal)) {
        break;
      }
      commit();
    }
    start = std::min(end + 1, data.size());
  }
  return {start, lines};
}

bool Columns::stage(char decimal) {
  while (cells_.size() > columns_.size() && is_empty(cells_.back())) {
    cells_.pop_back();
  }
  if (cells_.size() != columns_.size()) {
    return false;
  }
  bool only_dashes = columns_.size() > 1;  // a rule under a header, not a row
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    Column& column = columns_[i];
    const Cell& cell = cells_[i];
    if (!column.held.labels) {
      column.staged = number(cell.text, decimal);
      if (column.staged) {
        if (column.whole && *column.staged != std::floor(*column.staged)) {
          return false;
        }
        only_dashes = false;
        continue;
      }
    }
    column.staged_text = cell.text;
    const bool fits =
        column.held.labels ? !cell.escaped && is_utf8(cell.text) : is_missing(cell.text);
    if (!fits || (i == 0 && starts_comment(cell))) {
      return false;
    }
    only_dashes = only_dashes && cell.text.find_first_not_of("-*") == std::string_view::npos;
  }
  return !only_dashes;
}

void Columns::commit() {
  if (held_ == capacity_) {
    grow();
  }
  for (Column& column : columns_) {
    if (column.held.labels) {
      column.held.labels->append(column.staged_text);
      continue;
    }
    column.last = column.staged.value_or(std::numeric_limits<double>::quiet_NaN());
    column.first = rows_ == 0 ? column.last : column.first;
    column.missing += column.staged ? 0U : 1U;
    column.held.numbers.get()[held_] = column.last;
  }
  ++held_;
  ++rows_;
}

void Columns::grow() {
  const std::size_t capacity = capacity_ + (capacity_ / 2) + 8;
  for (Column& column : columns_) {
    if (column.held.labels) {
      continue;
    }
    double* const old = column.held.numbers.release();
    auto* const moved = static_cast<double*>(std::realloc(old, capacity * sizeof(double)));
    column.held.numbers.reset(moved != nullptr ? moved : old);
    if (moved == nullptr) {
      throw std::bad_alloc();
    }
  }
  capacity_ = capacity;
}

void Columns::append(const std::vector<Value>& row) {
  if (row.size() != columns_.size()) {
    throw std::invalid_argument("the row does not have one cell for each column");
  }
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    columns_[i].staged = row[i].number;
    columns_[i].staged_text = row[i].text;
  }
  commit();
}

void Columns::make_text(std::size_t index) {
  Column& column = columns_.at(index);
  column = Column{};
  Labels& labels = column.held.labels.emplace();
  for (std::size_t i = 0; i < held_; ++i) {
    labels.append("");
  }
}

std::vector<Columns::Cells> Columns::take() {
  std::vector<Cells> taken(columns_.size());
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (is_text(i)) {
      taken[i].labels.emplace();
    }
    std::swap(taken[i], columns_[i].held);
  }
  held_ = capacity_ = 0;
  return taken;
}

}  // namespace steadyrun::text
