// Packs or checkpoints that the caller has joined end to end.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "c_api/guard.hpp"

namespace steadyrun::c_api {

/// Parts them by the size that ends each one's header. Throws unless there are `count`, so that a
/// process that sent nothing is never left out in silence. `noun` is "pack" or "checkpoint".
std::vector<std::string_view> split_joined(std::string_view bytes, std::size_t count,
                                           const std::string& noun);

/// Returns `read()`, and makes what it refuses a fault of the bytes at `place`.
template <class Read>
auto from_bytes(const std::string& place, const Read& read) {
  try {
    return read();
  } catch (const std::invalid_argument& error) {
    throw Failure(STEADYRUN_ERROR_CHECKPOINT, (place.empty() ? "" : place + ": ") + error.what());
  }
}

}  // namespace steadyrun::c_api
