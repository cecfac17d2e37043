#include "text/columns.hpp"

#include <algorithm>
#include <chrono>
#include <limits>
#include <stdexcept>

#include "kernels/parallel.hpp"

namespace steadyrun::text {
namespace {

// The rows of so much text stay in the cache until they are copied to the columns.
constexpr std::size_t stretch_bytes = std::size_t{1} << 16U;
// A wide table needs more, so that each visit to a column writes several cache lines.
constexpr std::size_t stretch_bytes_per_column = 256;
constexpr std::size_t most_bytes_at_once = std::size_t{3} << 19U;
constexpr std::size_t tasks_per_thread = 4;

}  // namespace

Columns::Columns(const std::string& kinds, char separator)
    : form_{kinds, {}, separator}, columns_(kinds.size()) {
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] == 't') {
      make_text(i);
    }
  }
}

std::pair<std::size_t, std::size_t> Columns::parse(std::string_view data, std::size_t start,
                                                   char decimal, int threads) {
  form_.decimal = decimal;
  std::size_t lines = 0;
  while (start < data.size()) {
    const auto began = std::chrono::steady_clock::now();
    const int team = detail::thread_count(pace_.allows_threads() ? threads : 1,
                                          std::min(data.size() - start, unbroken_));
    const std::size_t count = parse_stretches(data, start, team);
    store(stretches_.data(), count, team);
    for (std::size_t i = 0; i < count; ++i) {
      lines += stretches_[i].lines();
    }
    const Rows& last = stretches_[count - 1];
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
    if (team > 1) {
      pace_.record_threads(last.end() - start, taken.count());
    } else {
      pace_.record_alone(last.end() - start, taken.count());
    }
    unbroken_ += last.end() - start;
    start = last.end();
    if (last.met_misfit()) {
      unbroken_ = 0;
      stretches_ = std::vector<Rows>();  // the table may end here, and a file can have thousands
      break;
    }
  }
  return {start, lines};
}

/// Parses some lines from `start` on, and returns how many of `stretches_` count.
std::size_t Columns::parse_stretches(std::string_view data, std::size_t start, int threads) {
  // What threads parse beyond a misfit is wasted. Looking no further ahead than the rows have gone
  // on keeps that in proportion.
  const std::size_t wanted =
      threads > 1 ? unbroken_ : std::max(stretch_bytes, stretch_bytes_per_column * width());
  const std::size_t bytes = std::min({wanted, most_bytes_at_once, data.size() - start});
  const std::size_t count = threads > 1 ? tasks_per_thread * static_cast<std::size_t>(threads) : 1;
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

void Columns::store(const Rows* stretches, std::size_t count, int threads) {
  std::size_t added = 0;
  for (const Rows* rows = stretches; rows < stretches + count; ++rows) {
    added += rows->size();
  }
  if (added == 0) {
    return;
  }
  for (Column& column : columns_) {
    column.held.numbers.reserve(column.held.labels ? 0 : held_ + added);
  }
  const auto texts_before = [this](std::size_t column) {
    const auto kinds = std::string_view(form_.kinds).substr(0, column);
    return static_cast<std::size_t>(std::count(kinds.begin(), kinds.end(), 't'));
  };
  const std::size_t stride = width();
  const std::size_t text_stride = texts_before(stride);
  const std::size_t tasks = threads > 1 ? static_cast<std::size_t>(threads) : 1;
  detail::parallel_for(tasks, threads, [&](std::size_t task) {
    const std::size_t from = stride * task / tasks;
    const std::size_t to = stride * (task + 1) / tasks;
    std::size_t held = held_;
    for (const Rows* rows = stretches; rows < stretches + count; held += rows++->size()) {
      const std::size_t size = rows->size();
      for (std::size_t i = from, text = texts_before(from); i < to; ++i) {
        Cells& cells = columns_[i].held;
        if (cells.labels) {
          for (std::size_t row = 0; row < size; ++row) {
            cells.labels->append(rows->texts()[(row * text_stride) + text]);
          }
          ++text;
          continue;
        }
        cells.numbers.will_fill(held_ + added);
        const double* const source = rows->numbers();
        double* const target = cells.numbers.data() + held;
        for (std::size_t row = 0; row < size; ++row) {
          target[row] = source[(row * stride) + i];
        }
      }
    }
  });
  for (const Rows* rows = stretches; rows < stretches + count; ++rows) {
    for (const std::size_t column : rows->gaps()) {
      ++columns_[column].missing;
    }
  }
  for (Column& column : columns_) {
    if (const double* const numbers = column.held.numbers.data()) {
      column.first = rows_ == 0 ? numbers[0] : column.first;
      column.last = numbers[held_ + added - 1];
    }
  }
  held_ += added;
  rows_ += added;
}

void Columns::append(const std::vector<Value>& row) {
  if (row.size() != columns_.size()) {
    throw std::invalid_argument("the row does not have one cell for each column");
  }
  std::vector<double> numbers(row.size());
  std::vector<std::string_view> texts;
  std::vector<std::size_t> gaps;
  for (std::size_t i = 0; i < row.size(); ++i) {
    numbers[i] = row[i].number.value_or(std::numeric_limits<double>::quiet_NaN());
    if (is_text(i)) {
      texts.emplace_back(row[i].text);
    } else if (!row[i].number) {
      gaps.push_back(i);
    }
  }
  Rows rows;
  rows.assign(std::move(numbers), std::move(texts), std::move(gaps));
  store(&rows, 1, 1);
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
  stretches_ = std::vector<Rows>();
  return taken;
}

}  // namespace steadyrun::text
