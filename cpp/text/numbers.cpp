#include "text/numbers.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace steadyrun::text {

#ifdef __linux__
// glibc's realloc remaps too, but only above a size that it raises as far as 32 MiB. Below that it
// copies, and leaves holes in the heap.
namespace {

constexpr std::size_t least_mapped_bytes = std::size_t{1} << 18U;

/// A step is a multiple of the usual page sizes, and enough to repay a system call.
std::size_t in_mapping_steps(std::size_t bytes) {
  constexpr std::size_t step = std::size_t{1} << 16U;
  return (bytes + step - 1) / step * step;
}

}  // namespace

bool Numbers::remap(std::size_t bytes) {
  if (bytes < least_mapped_bytes) {
    return false;
  }
  bytes = in_mapping_steps(bytes);
  void* const moved =
      is_mapped_ ? mremap(data_, bytes_, bytes, MREMAP_MAYMOVE)
                 : mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (moved == MAP_FAILED) {
    return false;  // a process may have only so many mappings
  }
  if (!is_mapped_ && data_ != nullptr) {
    std::memcpy(moved, data_, bytes_);
    std::free(data_);
  }
  data_ = static_cast<double*>(moved);
  bytes_ = bytes;
  is_mapped_ = true;
  return true;
}

void Numbers::will_fill(std::size_t count) {
  const std::size_t wanted = in_mapping_steps(count * sizeof(double));
  if (is_mapped_ && wanted > resident_) {
    // This costs half as much as a fault for each page. Linux before 5.14 refuses, which is no
    // harm.
    constexpr int populate_write = 23;  // MADV_POPULATE_WRITE, which older headers lack
    madvise(data_ + (resident_ / sizeof(double)), wanted - resident_, populate_write);
    resident_ = wanted;
  }
}

Numbers::~Numbers() {
  if (is_mapped_) {
    munmap(data_, bytes_);
  } else {
    std::free(data_);
  }
}
#else
bool Numbers::remap(std::size_t /*bytes*/) { return false; }

void Numbers::will_fill(std::size_t /*count*/) {}

Numbers::~Numbers() { std::free(data_); }
#endif

void Numbers::reserve(std::size_t count) {
  if (count * sizeof(double) <= bytes_) {
    return;
  }
  const std::size_t held = bytes_ / sizeof(double);
  const std::size_t bytes = std::max(count, held + (held / 2) + 8) * sizeof(double);
  if (remap(bytes)) {
    return;
  }
  void* const moved = std::realloc(is_mapped_ ? nullptr : data_, bytes);
  if (moved == nullptr) {
    throw std::bad_alloc();
  }
  if (is_mapped_) {
    std::memcpy(moved, data_, bytes_);
    *this = Numbers();
  }
  data_ = static_cast<double*>(moved);
  bytes_ = bytes;
}

}  // namespace steadyrun::text
