// The memory of a column of numbers.
#pragma once

#include <cstddef>
#include <utility>

namespace steadyrun::text {

/// Doubles that grow without a second copy: a large buffer moves by remapping its pages.
class Numbers {
 public:
  Numbers() = default;
  Numbers(Numbers&& other) noexcept { swap(other); }
  Numbers& operator=(Numbers&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Numbers();

  /// Null until there is room for a value.
  [[nodiscard]] double* data() const { return data_; }

  /// Makes room for at least `count` values, and keeps those there are. Throws `std::bad_alloc`.
  void reserve(std::size_t count);

  /// Says that the first `count` values are about to be in use, so their pages can come together.
  void will_fill(std::size_t count);

 private:
  void swap(Numbers& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(bytes_, other.bytes_);
    std::swap(resident_, other.resident_);
    std::swap(is_mapped_, other.is_mapped_);
  }
  bool remap(std::size_t bytes);

  double* data_ = nullptr;
  std::size_t bytes_ = 0;
  std::size_t resident_ = 0;  // the bytes of a mapping whose pages have been asked for
  bool is_mapped_ = false;
};

}  // namespace steadyrun::text
