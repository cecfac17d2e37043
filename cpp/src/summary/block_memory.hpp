// Where the blocks of a series live. Touching a fresh page for the first time costs more than
// filling it, so the series of a wide table share one piece of memory, in huge pages if there are
// any.
#pragma once

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "kernels/kernels.hpp"

namespace steadyrun::detail {

/// Gives out its part of a shared piece for exactly `size` blocks, and else the heap.
template <class T>
struct PartAllocator {
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;
  using propagate_on_container_swap = std::true_type;

  PartAllocator() = default;
  PartAllocator(std::shared_ptr<void> part, std::size_t size) : part(std::move(part)), size(size) {}
  template <class Other>
  PartAllocator(const PartAllocator<Other>& other) : part(other.part), size(other.size) {}

  T* allocate(std::size_t count) {
    return std::is_same_v<T, Block> && part && count == size ? static_cast<T*>(part.get())
                                                             : std::allocator<T>().allocate(count);
  }
  void deallocate(T* memory, std::size_t count) {
    if (memory != part.get()) {
      std::allocator<T>().deallocate(memory, count);
    }
  }
  [[nodiscard]] PartAllocator select_on_container_copy_construction() const { return {}; }
  bool operator==(const PartAllocator& other) const { return part == other.part; }
  bool operator!=(const PartAllocator& other) const { return part != other.part; }

  std::shared_ptr<void> part;
  std::size_t size = 0;
};

using Blocks = std::vector<Block, PartAllocator<Block>>;

/// `count` empty lists, each with room for `size` blocks.
std::vector<Blocks> room_for_blocks(std::size_t count, std::size_t size);

}  // namespace steadyrun::detail
