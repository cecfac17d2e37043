#include "c_api/guard.hpp"

#include <algorithm>
#include <new>

namespace steadyrun::c_api {
namespace {

thread_local char last_error[STEADYRUN_REASON_SIZE] = "";
thread_local int holders = 0;  // a quantity's function may itself call the library

steadyrun_error fail(steadyrun_error error, std::string_view message) noexcept {
  copy_text(message, last_error);
  return error;
}

}  // namespace

void copy_text(std::string_view text, char (&out)[STEADYRUN_REASON_SIZE]) noexcept {
  std::size_t size = std::min(text.size(), sizeof out - 1);
  while (size > 0 && size < text.size() &&
         (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80U) {
    --size;
  }
  out[text.copy(out, size)] = '\0';
}

steadyrun_error record_exception() noexcept {
  try {
    throw;
  } catch (const Failure& failure) {
    return fail(failure.code, failure.what());
  } catch (const std::invalid_argument& error) {
    return fail(STEADYRUN_ERROR_ARGUMENT, error.what());
  } catch (const std::bad_alloc&) {
    return fail(STEADYRUN_ERROR_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return fail(STEADYRUN_ERROR_INTERNAL, error.what());
  } catch (...) {
    return fail(STEADYRUN_ERROR_INTERNAL, "an unknown failure");
  }
}

void TrapsHeld::hold() noexcept {
#if defined(__MINGW32__) && defined(__x86_64__)
  sse_control_ = _mm_getcsr();
  _mm_setcsr(sse_control_ | _MM_MASK_MASK);
#endif
  std::feholdexcept(&environment_);
  ++holders;
}

void TrapsHeld::release() noexcept {
  --holders;
  std::fesetenv(&environment_);
#if defined(__MINGW32__) && defined(__x86_64__)
  _mm_setcsr(sse_control_);
#endif
}

int usable_threads(int threads) noexcept { return holders > 0 && threads >= 0 ? 1 : threads; }

}  // namespace steadyrun::c_api

const char* steadyrun_last_error() { return steadyrun::c_api::last_error; }
