#include "summary/block_memory.hpp"

#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace steadyrun::detail {
namespace {

/// Null where the heap does as well.
std::shared_ptr<void> in_huge_pages([[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{1} << 21U;
  if (bytes >= 2 * huge_page) {
    constexpr std::align_val_t alignment{huge_page};
    std::shared_ptr<void> piece(::operator new(bytes, alignment),
                                [](void* memory) { ::operator delete(memory, alignment); });
    madvise(piece.get(), bytes, MADV_HUGEPAGE);  // only advice, so it may fail
    return piece;
  }
#endif
  return nullptr;
}

}  // namespace

std::vector<Blocks> room_for_blocks(std::size_t count, std::size_t size) {
  // No large power of two, at which the lists would share cache sets.
  const std::size_t spacing = size | 2U;
  const std::shared_ptr<void> piece = in_huge_pages(count * spacing * sizeof(Block));
  std::vector<Blocks> lists(count);
  for (std::size_t i = 0; i < count; ++i) {
    if (piece) {
      Block* part = static_cast<Block*>(piece.get()) + i * spacing;
      lists[i] = Blocks(PartAllocator<Block>(std::shared_ptr<void>(piece, part), size));
    }
    lists[i].reserve(size);
  }
  return lists;
}

}  // namespace steadyrun::detail
