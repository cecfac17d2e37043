// Neighbouring columns of a row-major table, which one pass can read together.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "steadyrun/series.hpp"

namespace steadyrun::detail {

/// The column `index` places after `first`.
inline SeriesView column(SeriesView first, std::size_t index) {
  return first.floats() != nullptr
             ? SeriesView(first.floats() + index, first.size(), first.stride())
             : SeriesView(first.doubles() + index, first.size(), first.stride());
}

/// True if `next` is the column after `previous` in a row-major table.
inline bool is_next_column(SeriesView previous, SeriesView next) {
  if (previous.empty() || previous.size() != next.size() || previous.stride() != next.stride() ||
      previous.stride() == 1) {
    return false;
  }
  return previous.floats() != nullptr ? next.floats() == previous.floats() + 1
                                      : next.doubles() == previous.doubles() + 1;
}

/// True for two or more columns, each next to the one before it.
inline bool are_neighbours(const SeriesView* columns, std::size_t count) {
  return count > 1 && std::equal(columns, columns + count - 1, columns + 1, is_next_column);
}

/// Where each group of at most `widest` neighbours begins, and where the last one ends. Column i
/// goes with the one before it only if `may_join(i)`.
template <class MayJoin>
std::vector<std::size_t> group_starts(const std::vector<SeriesView>& columns, std::size_t widest,
                                      const MayJoin& may_join) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (i == 0 || i - starts.back() == widest || !is_next_column(columns[i - 1], columns[i]) ||
        !may_join(i)) {
      starts.push_back(i);
    }
  }
  starts.push_back(columns.size());
  return starts;
}

}  // namespace steadyrun::detail
