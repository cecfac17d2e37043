// Little-endian fields, for checkpoints and for messages between ranks.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>

namespace steadyrun::detail {

/// Stands for a count that is absent.
constexpr std::uint64_t absent_count = UINT64_MAX;

class ByteWriter {
 public:
  void integer(std::uint64_t value) {
    char field[8];
    for (std::size_t i = 0; i < 8; ++i) {
      field[i] = static_cast<char>((value >> (8 * i)) & 0xFFU);
    }
    bytes_.append(field, sizeof field);
  }
  void real(double value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    integer(bits);
  }
  void text(std::string_view value) {
    integer(value.size());
    bytes_.append(value);
  }
  [[nodiscard]] const std::string& bytes() const noexcept { return bytes_; }

 private:
  std::string bytes_;
};

/// Throws `std::invalid_argument` rather than read past the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) noexcept : unread_(bytes) {}

  std::uint64_t integer() {
    const std::string_view field = take(8);
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < 8; ++i) {
      value |= std::uint64_t{static_cast<unsigned char>(field[i])} << (8 * i);
    }
    return value;
  }
  double real() {
    const std::uint64_t bits = integer();
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }
  std::string_view text() { return take(integer()); }
  [[nodiscard]] std::size_t remaining() const noexcept { return unread_.size(); }

 private:
  std::string_view take(std::uint64_t count) {
    if (count > unread_.size()) {
      throw std::invalid_argument("the data end in the middle of a field");
    }
    const std::string_view field = unread_.substr(0, static_cast<std::size_t>(count));
    unread_.remove_prefix(field.size());
    return field;
  }

  std::string_view unread_;
};

}  // namespace steadyrun::detail
