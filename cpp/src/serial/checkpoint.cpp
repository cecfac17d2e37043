#include "serial/checkpoint.hpp"

#include <array>

namespace steadyrun::detail {
namespace {

// As in PNG, the high byte and the newline expose a transfer in text mode.
constexpr std::string_view magic = "\x89STEADY\n";
constexpr std::uint64_t newest_version = 3;
constexpr std::size_t checksum_size = 8;
constexpr double absent_real = -1;

/// Row r gives the effect of a byte that r more bytes follow, so that eight go in one step.
using CrcTables = std::array<std::array<std::uint32_t, 256>, 8>;

CrcTables crc_tables() {
  CrcTables tables{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t crc = byte;
    for (auto& row : tables) {
      for (int bit = 0; bit < 8; ++bit) {
        crc = (crc >> 1U) ^ ((crc & 1U) != 0 ? 0xEDB88320U : 0U);
      }
      row[byte] = crc;
    }
  }
  return tables;
}

std::string name_of(std::uint64_t kind) {
  if (kind == static_cast<std::uint64_t>(CheckpointKind::monitor)) {
    return "a Monitor";
  }
  return kind == static_cast<std::uint64_t>(CheckpointKind::efficient_mser) ? "an EfficientMSER"
                                                                            : "an unknown object";
}

std::size_t as_count(std::uint64_t value) {
  if (value > largest_count) {
    throw std::invalid_argument("a count of " + std::to_string(value) + " is too large");
  }
  return static_cast<std::size_t>(value);
}

}  // namespace

std::uint32_t crc32(std::string_view bytes) {
  static const CrcTables tables = crc_tables();
  std::uint32_t crc = 0xFFFFFFFFU;
  ByteReader in(bytes);
  while (in.remaining() >= 8) {
    const std::uint64_t word = in.integer() ^ crc;
    crc = 0;
    for (std::size_t i = 0; i < 8; ++i) {
      crc ^= tables[7 - i][(word >> (8 * i)) & 0xFFU];
    }
  }
  for (const char byte : bytes.substr(bytes.size() - in.remaining())) {
    crc = (crc >> 8U) ^ tables[0][(crc ^ static_cast<unsigned char>(byte)) & 0xFFU];
  }
  return ~crc;
}

void refuse_damaged(const std::string& what) {
  throw std::invalid_argument("the checkpoint is damaged: " + what);
}

std::uint64_t version_of(std::string_view checkpoint) {
  return ByteReader(checkpoint.substr(magic.size())).integer();
}

std::string seal_checkpoint(CheckpointKind kind, std::string_view body, std::uint64_t version) {
  const std::size_t size = checkpoint_header_size + body.size() + checksum_size;
  ByteWriter header;
  header.integer(version);
  header.integer(static_cast<std::uint64_t>(kind));
  header.integer(size);
  std::string bytes;
  bytes.reserve(size);
  bytes.append(magic).append(header.bytes()).append(body);
  ByteWriter checksum;
  checksum.integer(crc32(bytes));
  bytes.append(checksum.bytes());
  return bytes;
}

void check_header(std::string_view start, std::uint64_t size) {
  if (start.substr(0, magic.size()) != magic.substr(0, start.size())) {
    throw std::invalid_argument("this is not a steadyrun checkpoint: the signature is missing");
  }
  if (start.size() < checkpoint_header_size || size < checkpoint_header_size + checksum_size) {
    refuse_damaged("it is cut short, at " + std::to_string(size) + " bytes");
  }
  ByteReader in(start.substr(magic.size()));
  if (const std::uint64_t version = in.integer(); version == 0 || version > newest_version) {
    throw std::invalid_argument("the checkpoint has format version " + std::to_string(version) +
                                ", and this steadyrun reads versions 1 to " +
                                std::to_string(newest_version) +
                                ": it is damaged, or needs a newer steadyrun");
  }
  in.integer();
  if (const std::uint64_t stated = in.integer(); stated != size) {
    refuse_damaged(std::string(size < stated ? "it is cut short: " : "") + "it has " +
                   std::to_string(size) + " bytes, and its header says " + std::to_string(stated));
  }
}

std::string_view open_checkpoint(CheckpointKind kind, std::string_view bytes) {
  check_header(bytes, bytes.size());
  const std::string_view covered = bytes.substr(0, bytes.size() - checksum_size);
  if (ByteReader(bytes.substr(covered.size())).integer() != crc32(covered)) {
    refuse_damaged("its checksum does not match");
  }
  const std::uint64_t found = ByteReader(bytes.substr(magic.size() + 8)).integer();
  if (const auto wanted = static_cast<std::uint64_t>(kind); found != wanted) {
    throw std::invalid_argument("the checkpoint holds " + name_of(found) + ", not " +
                                name_of(wanted));
  }
  return covered.substr(checkpoint_header_size);
}

void validate_count(const char* option, std::size_t value, std::size_t least) {
  if (value < least || value > largest_count) {
    throw std::invalid_argument(std::string(option) + " must be at " +
                                (value < least ? "least " + std::to_string(least)
                                               : "most " + std::to_string(largest_count)) +
                                ", got " + std::to_string(value));
  }
}

void write_optional(ByteWriter& out, const std::optional<std::size_t>& count) {
  out.integer(count ? *count : absent_count);
}

void write_optional(ByteWriter& out, const std::optional<double>& real) {
  out.real(real.value_or(absent_real));
}

std::optional<std::size_t> read_optional_count(ByteReader& in) {
  const std::uint64_t value = in.integer();
  return value == absent_count ? std::nullopt : std::optional(as_count(value));
}

std::optional<double> read_optional_real(ByteReader& in) {
  const double value = in.real();
  return value == absent_real ? std::nullopt : std::optional(value);
}

std::size_t read_count(ByteReader& in) { return as_count(in.integer()); }

bool read_flag(ByteReader& in) {
  const std::uint64_t value = in.integer();
  if (value > 1) {
    throw std::invalid_argument("a flag is neither 0 nor 1");
  }
  return value == 1;
}

}  // namespace steadyrun::detail
