#include "text/columns.hpp"

#include <algorithm>
#include <chrono>
#include <functional>
#include <stdexcept>

#include "kernels/parallel.hpp"

namespace steadyrun::text {
namespace {

// The rows of so much text stay in the cache until they are copied to the columns.
constexpr std::size_t stretch_bytes = std::size_t{1} << 16U;
// A wide table needs more, so that each visit to a column writes several cache lines.
constexpr std::size_t stretch_bytes_per_column = 256;
constexpr std::size_t most_bytes_at_once = std::size_t{3} << 19U;
constexpr std::size_t stretches_per_thread = 4;
constexpr std::size_t most_idle_bytes = 512;

}  // namespace

Columns::Columns(const std::string& kinds, char separator)
    : form_{kinds, {}, separator}, columns_(kinds.size()), stretches_(1) {
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] == 't') {
      make_text(i);
    }
  }
}

std::pair<std::size_t, std::size_t> Columns::parse(std::string_view data, std::size_t start,
                                                   char decimal, int threads) {
  using Clock = std::chrono::steady_clock;
  form_.decimal = decimal;
  std::size_t lines = 0;
  while (start < data.size()) {
    const std::size_t ahead = std::min(data.size() - start, unbroken_);
    const bool is_timed = threads != 1 && ahead >= stretch_bytes;
    const Clock::time_point began = is_timed ? Clock::now() : Clock::time_point();
    const int team = is_timed && pace_.allows_threads() ? detail::thread_count(threads, ahead) : 1;
    const std::size_t count = parse_stretches(data, start, team);
    store(count, team);
    for (std::size_t i = 0; i < count; ++i) {
      lines += stretches_[i].lines();
    }
    const Rows& last = stretches_[count - 1];
    if (is_timed) {
      const std::chrono::duration<double> taken = Clock::now() - began;
      pace_.record(team, last.end() - start, taken.count());
    }
    unbroken_ += last.end() - start;
    start = last.end();
    if (last.met_misfit()) {
      unbroken_ = 0;
      // The table may end here, and a file can have thousands.
      if (stretches_.size() > 1 || last.room() > most_idle_bytes) {
        stretches_ = std::vector<Rows>(1);
      }
      break;
    }
  }
  return {start, lines};
}

/// Parses some lines from `start` on, and returns how many of `stretches_` count.
std::size_t Columns::parse_stretches(std::string_view data, std::size_t start, int threads) {
  const std::size_t most = std::min(most_bytes_at_once, data.size() - start);
  if (threads == 1) {
    const std::size_t bytes = std::max(stretch_bytes, stretch_bytes_per_column * width());
    stretches_[0].parse(form_, data, start, start + std::min(bytes, most));
    return 1;
  }
  // What threads parse beyond a misfit is wasted. Looking no further ahead than the rows have gone
  // on keeps that in proportion.
  const std::size_t bytes = std::min(unbroken_, most);
  const std::size_t count = stretches_per_thread * static_cast<std::size_t>(threads);
  stretches_.resize(std::max(count, stretches_.size()));
  detail::parallel_for(count, threads, [&](std::size_t i) {
    const std::size_t from = start + (bytes * i / count);
    const std::size_t line =
        i == 0 ? from : std::min(data.find('\n', from - 1), data.size() - 1) + 1;
    stretches_[i].parse(form_, data, line, start + (bytes * (i + 1) / count));
  });
  std::size_t used = 1;
  while (used < count && !stretches_[used - 1].met_misfit()) {
    ++used;
  }
  return used;
}

/// Adds the rows of the first `count` stretches. Each thread takes some of the columns.
void Columns::store(std::size_t count, int threads) {
  std::size_t added = 0;
  for (std::size_t i = 0; i < count; ++i) {
    added += stretches_[i].size();
    for (const std::size_t column : stretches_[i].gaps()) {
      ++columns_[column].missing;
    }
  }
  if (added == 0) {
    return;
  }
  const auto tasks = static_cast<std::size_t>(threads);
  const auto fill = [&](std::size_t task) {
    const std::size_t from = width() * task / tasks;
    const std::size_t to = width() * (task + 1) / tasks;
    for (std::size_t i = 0, held = held_; i < count; held += stretches_[i++].size()) {
      copy_rows(stretches_[i], held, from, to);
    }
  };
  for (Column& column : columns_) {
    column.held.numbers.reserve(column.held.labels ? 0 : held_ + added);
  }
  detail::parallel_for(tasks, threads, std::cref(fill));
  for (Column& column : columns_) {
    if (const double* const numbers = column.held.numbers.data()) {
      column.first = rows_ == 0 ? numbers[0] : column.first;
      column.last = numbers[held_ + added - 1];
    }
  }
  held_ += added;
  rows_ += added;
}

/// Copies the columns in [from, to), each of which has `held` rows so far.
void Columns::copy_rows(const Rows& rows, std::size_t held, std::size_t from, std::size_t to) {
  const std::size_t size = rows.size();
  const std::size_t stride = width();
  const char* const kinds = form_.kinds.data();
  auto text = static_cast<std::size_t>(std::count(kinds, kinds + from, 't'));
  for (std::size_t i = from; i < to && size > 0; ++i) {
    Cells& cells = columns_[i].held;
    if (cells.labels) {
      const std::size_t text_stride = rows.texts().size() / size;
      for (std::size_t row = 0; row < size; ++row) {
        cells.labels->append(rows.texts()[(row * text_stride) + text]);
      }
      ++text;
      continue;
    }
    cells.numbers.will_fill(held + size);
    const double* const source = rows.numbers() + i;
    double* const target = cells.numbers.data() + held;
    for (std::size_t row = 0; row < size; ++row) {
      target[row] = source[row * stride];
    }
  }
}

void Columns::append(const std::vector<Value>& row) {
  if (row.size() != columns_.size()) {
    throw std::invalid_argument("the row does not have one cell for each column");
  }
  stretches_[0].assign(form_, row);
  store(1, 1);
}

void Columns::require_whole(std::size_t index) {
  if (!is_text(index)) {
    form_.whole.push_back(index);
  }
}

void Columns::make_text(std::size_t index) {
  Column& column = columns_.at(index);
  column = Column{};
  form_.kinds[index] = 't';
  form_.whole.erase(std::remove(form_.whole.begin(), form_.whole.end(), index), form_.whole.end());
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
  held_ = 0;
  stretches_ = std::vector<Rows>(1);
  return taken;
}

}  // namespace steadyrun::text
