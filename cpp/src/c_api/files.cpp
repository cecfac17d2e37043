#include "c_api/files.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <random>
#include <system_error>

#include "c_api/guard.hpp"
#include "serial/checkpoint.hpp"

#ifdef _WIN32
#include <io.h>
#else
#include <fcntl.h>
#include <unistd.h>
#endif

namespace steadyrun::c_api {
namespace {

namespace fs = std::filesystem;

struct Close {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, Close>;

void require(bool succeeded) {
  if (!succeeded) {
    throw std::system_error(errno != 0 ? errno : EIO, std::generic_category());
  }
}

[[noreturn]] void refuse(const char* verb, const std::string& path, const std::string& cause) {
  throw Failure(STEADYRUN_ERROR_FILE, "cannot " + std::string(verb) + " '" + path + "': " + cause);
}

/// A device or a pipe must be neither replaced nor waited for.
fs::file_status regular_or_absent(const char* verb, const std::string& path) {
  const fs::file_status status = fs::status(path);
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    refuse(verb, path, "a checkpoint must be a regular file");
  }
  return status;
}

/// Where a link leads, even if nothing is there yet. `fs::status` has refused a loop.
fs::path followed(fs::path path) {
  while (fs::is_symlink(path)) {
    path = path.parent_path() / fs::read_symlink(path);
  }
  return path;
}

bool force_to_disk(std::FILE* file) {
#ifdef _WIN32
  return _commit(_fileno(file)) == 0;
#else
  return fsync(fileno(file)) == 0;
#endif
}

/// The rename must survive a power cut too. Not every system can sync a folder.
void sync_folder([[maybe_unused]] const fs::path& folder) {
#ifndef _WIN32
  if (const int descriptor = open(folder.c_str(), O_RDONLY); descriptor >= 0) {
    fsync(descriptor);
    close(descriptor);
  }
#endif
}

void replace(const fs::path& target, const fs::file_status& old, std::string_view bytes) {
  std::random_device random;
  const fs::path draft = target.parent_path() / (".steadyrun." + std::to_string(random()) +
                                                 std::to_string(random()) + ".tmp");
  File file(std::fopen(draft.string().c_str(), "wbx"));
  require(file != nullptr);
  try {
    if (fs::exists(old)) {
      fs::permissions(draft, old.permissions());
    }
    require(std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size());
    require(std::fflush(file.get()) == 0 && force_to_disk(file.get()));
    require(std::fclose(file.release()) == 0);
    fs::rename(draft, target);
  } catch (...) {
    file.reset();
    std::error_code ignored;
    fs::remove(draft, ignored);
    throw;
  }
  sync_folder(target.parent_path());
}

/// Appends up to `size` bytes in all, fewer only at the end of the file.
void read_up_to(std::size_t size, std::FILE* file, std::string& bytes) {
  const std::size_t held = bytes.size();
  bytes.resize(std::max(size, held));
  bytes.resize(held + std::fread(bytes.data() + held, 1, bytes.size() - held, file));
  require(std::ferror(file) == 0);
}

}  // namespace

void write_atomically(const std::string& path, std::string_view bytes) {
  try {
    const fs::file_status old = regular_or_absent("write", path);
    replace(followed(fs::absolute(path)), old, bytes);
  } catch (const std::system_error& error) {
    refuse("write", path, error.code().message());
  }
}

std::string read_checkpoint(const std::string& path) {
  try {
    regular_or_absent("read", path);
    const File file(std::fopen(path.c_str(), "rb"));
    // The open file is measured, since a running job may replace the one at this path.
    require(file != nullptr && std::fseek(file.get(), 0, SEEK_END) == 0);
    const long size = std::ftell(file.get());
    require(size >= 0 && std::fseek(file.get(), 0, SEEK_SET) == 0);
    std::string bytes;
    read_up_to(detail::checkpoint_header_size, file.get(), bytes);
    detail::check_header(bytes, static_cast<std::uint64_t>(size));
    read_up_to(static_cast<std::size_t>(size), file.get(), bytes);
    return bytes;
  } catch (const std::system_error& error) {
    refuse("read", path, error.code().message());
  }
}

}  // namespace steadyrun::c_api
