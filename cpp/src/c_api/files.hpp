// Checkpoints in files. A file that cannot be read or written throws a `Failure`.
#pragma once

#include <string>
#include <string_view>

namespace steadyrun::c_api {

/// Writes beside the target, forces that to disk, and renames it over the target.
void write_atomically(const std::string& path, std::string_view bytes);

/// Reads no more than the header if that does not fit the file, and throws `std::invalid_argument`.
std::string read_checkpoint(const std::string& path);

}  // namespace steadyrun::c_api
