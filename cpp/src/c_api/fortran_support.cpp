// What the Fortran module needs beyond the C interface. None of it is public.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>

#include "c_api/guard.hpp"
#include "c_api/monitor.hpp"

namespace {

/// A Fortran monitor can be copied behind the module's back, as by `source=`, and the copy may
/// outlive it. So it points to a slot, which is never freed, and holds the slot's stamp, which
/// moves on whenever the monitor changes or goes.
struct Slot {
  std::int64_t stamp = 0;
  steadyrun_monitor* monitor = nullptr;
  Slot* next_free = nullptr;
};

std::mutex mutex;
Slot* first_free = nullptr;

}  // namespace

/// Makes a refusal of the module's own the thread's latest error.
extern "C" steadyrun_error steadyrun_private_refuse(const char* message) {
  return steadyrun::c_api::guarded([&] { throw std::invalid_argument(message); });
}

/// Fortran has no pure way to read what a C pointer points to.
extern "C" void steadyrun_private_read(const char* text, std::size_t length, char* out) {
  std::copy_n(text, length, out);
}

/// Takes the monitor over, and destroys it on failure.
extern "C" steadyrun_error steadyrun_private_take_slot(steadyrun_monitor* monitor, void** taken) {
  return steadyrun::c_api::guarded([&] {
    std::unique_ptr<steadyrun_monitor> owned(monitor);
    const std::lock_guard<std::mutex> lock(mutex);
    Slot* slot = first_free != nullptr ? first_free : new Slot;
    first_free = slot->next_free;
    slot->monitor = owned.release();
    *taken = slot;
  });
}

/// Destroys the slot's monitor.
extern "C" void steadyrun_private_return_slot(void* taken) {
  auto* slot = static_cast<Slot*>(taken);
  steadyrun_monitor_destroy(slot->monitor);
  const std::lock_guard<std::mutex> lock(mutex);
  *slot = {slot->stamp + 1, nullptr, first_free};
  first_free = slot;
}
