// The envelope of a checkpoint, and the fields that its kinds share. See docs/checkpoints.md.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "serial/bytes.hpp"

namespace steadyrun::detail {

enum class CheckpointKind : std::uint8_t { monitor = 1, efficient_mser = 2 };

constexpr std::size_t checkpoint_header_size = 32;
/// Leaves room to add to a count, or double it.
constexpr std::size_t largest_count = SIZE_MAX / 4;

/// The CRC-32 of zlib and PNG.
std::uint32_t crc32(std::string_view bytes);

std::string seal_checkpoint(CheckpointKind kind, std::string_view body, std::uint64_t version = 1);

/// The format version of a checkpoint whose header has been checked.
std::uint64_t version_of(std::string_view checkpoint);

/// Throws unless `start` can begin a checkpoint of `size` bytes, so that a wrong file is refused
/// before it is read.
void check_header(std::string_view start, std::uint64_t size);

/// Checks the envelope and returns the body.
std::string_view open_checkpoint(CheckpointKind kind, std::string_view bytes);

[[noreturn]] void refuse_damaged(const std::string& what);

/// Returns `parse(reader)`, which must use up the body.
template <class Parse>
auto parse_checkpoint(CheckpointKind kind, std::string_view bytes, const Parse& parse) {
  ByteReader in(open_checkpoint(kind, bytes));
  try {
    auto parsed = parse(in);
    if (in.remaining() != 0) {
      throw std::invalid_argument("there are bytes after the last field");
    }
    return parsed;
  } catch (const std::invalid_argument& error) {
    refuse_damaged(error.what());
  }
}

/// Throws if an option is too large to be stored as a count.
void validate_count(const char* option, std::size_t value, std::size_t least = 0);

// An absent count is all ones and an absent real number is -1.
void write_optional(ByteWriter& out, const std::optional<std::size_t>& count);
void write_optional(ByteWriter& out, const std::optional<double>& real);
std::optional<std::size_t> read_optional_count(ByteReader& in);
std::optional<double> read_optional_real(ByteReader& in);
std::size_t read_count(ByteReader& in);
bool read_flag(ByteReader& in);

}  // namespace steadyrun::detail
