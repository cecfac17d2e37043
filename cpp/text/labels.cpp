#include "text/labels.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <new>

namespace steadyrun::text {

bool is_utf8(std::string_view bytes) {
  constexpr std::array<char32_t, 4> least_code{0, 0x80, 0x800, 0x10000};  // by continuation bytes
  for (std::size_t at = 0; at < bytes.size();) {
    const auto lead = static_cast<unsigned char>(bytes[at++]);
    if (lead < 0x80) {
      continue;
    }
    const std::size_t more = lead >= 0xF0 ? 3 : (lead >= 0xE0 ? 2 : 1);
    if (lead < 0xC0 || lead >= 0xF8 || more > bytes.size() - at) {
      return false;
    }
    char32_t code = lead & (0x3FU >> more);
    for (const std::size_t end = at + more; at < end; ++at) {
      const auto next = static_cast<unsigned char>(bytes[at]);
      if ((next & 0xC0U) != 0x80) {
        return false;
      }
      code = (code << 6U) | (next & 0x3FU);
    }
    const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code < least_code[more] || code > 0x10FFFF || is_surrogate) {
      return false;
    }
  }
  return true;
}

void Labels::append(std::string_view label) {
  // Both are powers of two. The table grows with the rows, as a file may have many short columns.
  constexpr std::size_t least_slots = 1;
  constexpr std::size_t most_slots = 4096;
  if (recent_.size() < most_slots && 4 * recent_.size() <= rows_.size()) {
    recent_.resize(std::max(least_slots, 4 * recent_.size()));
  }
  const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(label));
  Slot& slot = recent_[hash & (recent_.size() - 1)];
  if (slot.hash != hash || slot.index >= stored() || this->label(slot.index) != label) {
    if (stored() == std::numeric_limits<std::uint32_t>::max()) {
      throw std::bad_alloc();
    }
    bytes_.append(label);
    ends_.push_back(bytes_.size());
    slot = {hash, static_cast<std::uint32_t>(stored() - 1)};
  }
  rows_.push_back(slot.index);
}

}  // namespace steadyrun::text
