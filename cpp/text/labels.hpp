// The cells of a column of text.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace steadyrun::text {

/// Whether the bytes are UTF-8 as RFC 3629 has it: no overlong form, and no surrogate.
bool is_utf8(std::string_view bytes);

/// Strings in one buffer. A label that repeats from row to row is stored once.
class Labels {
 public:
  void append(std::string_view label);

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Calls `visit(label, repeats)` in the order of the rows.
  template <class Visit>
  void for_each(const Visit& visit) const {
    std::size_t start = 0;
    for (const Entry& entry : entries_) {
      visit(std::string_view(bytes_).substr(start, entry.length), entry.repeats);
      start += entry.length;
    }
  }

 private:
  struct Entry {
    std::size_t length;
    std::size_t repeats;
  };

  std::string bytes_;
  std::vector<Entry> entries_;
  std::size_t size_ = 0;
};

}  // namespace steadyrun::text
