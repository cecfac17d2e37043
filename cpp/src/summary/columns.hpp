// Neighbouring columns of a row-major table, which one pass can read together.
#pragma once

#include <algorithm>
#include <cstddef>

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

}  // namespace steadyrun::detail
