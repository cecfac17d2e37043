#include "c_api/joined.hpp"

#include <cstdint>

#include "serial/checkpoint.hpp"

namespace steadyrun::c_api {

std::vector<std::string_view> split_joined(std::string_view bytes, std::size_t count,
                                           const std::string& noun) {
  if (count == 0) {
    throw std::invalid_argument("pooling needs at least one " + noun + ", got none");
  }
  constexpr std::size_t header = detail::checkpoint_header_size;
  std::vector<std::string_view> parts;
  while (!bytes.empty()) {
    const std::uint64_t size =
        bytes.size() < header ? 0 : detail::ByteReader(bytes.substr(header - 8)).integer();
    if (size < header + 8 || size > bytes.size()) {
      const std::string fault = " " + std::to_string(parts.size()) + " is cut short, or is not a ";
      throw Failure(STEADYRUN_ERROR_CHECKPOINT, std::string(noun).append(fault).append(noun));
    }
    parts.push_back(bytes.substr(0, static_cast<std::size_t>(size)));
    bytes.remove_prefix(parts.back().size());
  }
  if (parts.size() != count) {
    throw std::invalid_argument("count is " + std::to_string(count) + ", but the bytes hold " +
                                std::to_string(parts.size()) + " " + noun +
                                (parts.size() == 1 ? "" : "s"));
  }
  return parts;
}

}  // namespace steadyrun::c_api
