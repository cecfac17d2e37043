#include "text/line_ends.hpp"

#include <algorithm>
#include <cstring>

namespace steadyrun::text {

std::size_t copy_with_line_feeds(std::string_view data, char* out) {
  std::size_t size = 0;
  for (std::size_t at = 0; at < data.size();) {
    const std::size_t end = std::min(data.find('\r', at), data.size());
    std::memcpy(out + size, data.data() + at, end - at);
    size += end - at;
    if (end == data.size()) {
      break;
    }
    out[size++] = '\n';
    at = end + (end + 1 < data.size() && data[end + 1] == '\n' ? 2 : 1);
  }
  return size;
}

}  // namespace steadyrun::text
