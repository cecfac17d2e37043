// The line ends of Windows and of the old Mac OS.
#pragma once

#include <cstddef>
#include <string_view>

namespace steadyrun::text {

/// Copies `data` with a line feed for each CR LF and each lone CR, and returns the new size.
/// `out` has room for all of `data`.
std::size_t copy_with_line_feeds(std::string_view data, char* out);

}  // namespace steadyrun::text
