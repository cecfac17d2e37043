// The border of the C interface, which no exception and no floating-point trap crosses.
#pragma once

#include <cfenv>
#include <stdexcept>
#include <string>
#include <string_view>

#include "steadyrun/steadyrun.h"

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace steadyrun::c_api {

/// A failure that is not the usual one of a bad argument.
struct Failure : std::runtime_error {
  Failure(steadyrun_error code, const std::string& message)
      : std::runtime_error(message), code(code) {}
  steadyrun_error code;
};

/// Cuts a long text between two UTF-8 characters.
void copy_text(std::string_view text, char (&out)[STEADYRUN_REASON_SIZE]) noexcept;

/// Keeps the message of the exception that is being handled, and returns its code.
steadyrun_error record_exception() noexcept;

inline bool traps_enabled() noexcept {
#if defined(__x86_64__) || defined(_M_X64)
  return _MM_GET_EXCEPTION_MASK() != _MM_MASK_MASK;
#elif defined(__GLIBC__)
  return fegetexcept() > 0;
#else
  return false;
#endif
}

/// Simulators are often built to trap NaNs and overflows, both of which the library computes with.
class TrapsHeld {
 public:
  TrapsHeld() noexcept : held_(traps_enabled()) {
    if (held_) {
      hold();
    }
  }
  TrapsHeld(const TrapsHeld&) = delete;
  TrapsHeld& operator=(const TrapsHeld&) = delete;
  ~TrapsHeld() {
    if (held_) {
      release();
    }
  }

 private:
  void hold() noexcept;
  void release() noexcept;

  bool held_;
  std::fenv_t environment_;
#if defined(__MINGW32__) && defined(__x86_64__)
  unsigned sse_control_;  // MinGW's environment covers only the x87 unit
#endif
};

/// The caller's limit on threads, or 1 if it traps: its other threads still would.
int usable_threads(int threads) noexcept;

template <class Work>
steadyrun_error guarded(const Work& work) noexcept {
  const TrapsHeld held;
  try {
    work();
    return STEADYRUN_SUCCESS;
  } catch (...) {
    return record_exception();
  }
}

}  // namespace steadyrun::c_api
