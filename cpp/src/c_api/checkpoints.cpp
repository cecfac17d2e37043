#include "c_api/convert.hpp"
#include "c_api/files.hpp"
#include "c_api/joined.hpp"
#include "c_api/monitor.hpp"
#include "options.hpp"

using namespace steadyrun;
using namespace steadyrun::c_api;

steadyrun_error steadyrun_monitor_save(const steadyrun_monitor* monitor, void* buffer,
                                       size_t capacity, size_t* size) {
  return guarded([&] {
    const std::string bytes = required(monitor, "monitor").held.save();
    required(size, "size") = bytes.size();
    if (buffer == nullptr) {
      return;
    }
    if (capacity < bytes.size()) {
      throw Failure(STEADYRUN_ERROR_BUFFER, "the buffer is smaller than the checkpoint");
    }
    bytes.copy(static_cast<char*>(buffer), bytes.size());
  });
}

steadyrun_error steadyrun_monitor_load(const void* checkpoint, size_t size, int threads,
                                       steadyrun_monitor** monitor) {
  return guarded([&] {
    required(monitor, "monitor") = nullptr;
    detail::validate_threads(threads);
    const std::string_view bytes = bytes_of(checkpoint, size, "checkpoint");
    *monitor = new steadyrun_monitor{
        from_bytes("", [&] { return Monitor::load(bytes, usable_threads(threads)); })};
  });
}

steadyrun_error steadyrun_monitor_save_file(const steadyrun_monitor* monitor, const char* path) {
  return guarded(
      [&] { write_atomically(text_of(path, "path"), required(monitor, "monitor").held.save()); });
}

steadyrun_error steadyrun_monitor_load_file(const char* path, int threads,
                                            steadyrun_monitor** monitor) {
  return guarded([&] {
    required(monitor, "monitor") = nullptr;
    detail::validate_threads(threads);
    const std::string name = text_of(path, "path");
    *monitor = new steadyrun_monitor{from_bytes(
        name, [&] { return Monitor::load(read_checkpoint(name), usable_threads(threads)); })};
  });
}
