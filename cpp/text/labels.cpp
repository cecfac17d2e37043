#include "text/labels.hpp"

#include <array>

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
  if (!entries_.empty() &&
      std::string_view(bytes_).substr(bytes_.size() - entries_.back().length) == label) {
    ++entries_.back().repeats;
  } else {
    bytes_.append(label);
    entries_.push_back({label.size(), 1});
  }
  ++size_;
}

}  // namespace steadyrun::text
