// The cells of a column of text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace steadyrun::text {

/// Whether the bytes are UTF-8 as RFC 3629 has it: no overlong form, and no surrogate.
bool is_utf8(std::string_view bytes);

/// Strings in one buffer. A label that was seen lately is not stored again.
class Labels {
 public:
  void append(std::string_view label);

  /// For each row, the index of its label.
  [[nodiscard]] const std::vector<std::uint32_t>& rows() const { return rows_; }

  /// How many labels are stored. Two of them may be equal.
  [[nodiscard]] std::size_t stored() const { return ends_.size(); }

  [[nodiscard]] std::string_view label(std::size_t index) const {
    const std::size_t start = index == 0 ? 0 : ends_[index - 1];
    return {bytes_.data() + start, ends_[index] - start};
  }

 private:
  struct Slot {
    std::uint32_t hash;
    std::uint32_t index;
  };

  std::string bytes_;
  std::vector<std::size_t> ends_;
  std::vector<std::uint32_t> rows_;
  std::vector<Slot> recent_;  // the latest label for each of some hashes
};

}  // namespace steadyrun::text
