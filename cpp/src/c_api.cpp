#include <algorithm>
#include <cstdint>
#include <cstring>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>

#include "steadyrun/analyze.hpp"
#include "steadyrun/monitor.hpp"
#include "steadyrun/steadyrun.h"

struct steadyrun_monitor {
  steadyrun::Monitor held;
};

namespace {

using namespace steadyrun;

// The sizes in the first release. They stay when a struct grows, so that old programs still run.
constexpr std::size_t first_options_size = 72;
constexpr std::size_t first_estimate_size = 640;
constexpr std::size_t first_progress_size = 552;
constexpr std::size_t largest_struct_size = 4096;  // a larger one was never initialised

static_assert(STEADYRUN_STATUS_INVALID_DATA == static_cast<int>(Status::invalid_data));
static_assert(STEADYRUN_METHOD_MSER5Y_LQ == static_cast<int>(Method::mser5y_lq));
static_assert(STEADYRUN_NAN_RAISE == static_cast<int>(NanPolicy::raise));

thread_local char last_error[STEADYRUN_REASON_SIZE] = "";

/// Cuts a long text between two UTF-8 characters.
void copy_text(std::string_view text, char (&out)[STEADYRUN_REASON_SIZE]) noexcept {
  std::size_t size = std::min(text.size(), sizeof out - 1);
  while (size > 0 && size < text.size() &&
         (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80U) {
    --size;
  }
  out[text.copy(out, size)] = '\0';
}

steadyrun_error fail(steadyrun_error error, std::string_view message) noexcept {
  copy_text(message, last_error);
  return error;
}

template <class Work>
steadyrun_error guarded(const Work& work,
                        steadyrun_error refusal = STEADYRUN_ERROR_ARGUMENT) noexcept {
  try {
    work();
    return STEADYRUN_SUCCESS;
  } catch (const std::invalid_argument& error) {
    return fail(refusal, error.what());
  } catch (const std::bad_alloc&) {
    return fail(STEADYRUN_ERROR_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return fail(STEADYRUN_ERROR_INTERNAL, error.what());
  } catch (...) {
    return fail(STEADYRUN_ERROR_INTERNAL, "an unknown failure");
  }
}

[[noreturn]] void refuse_null(const char* name) {
  throw std::invalid_argument(std::string(name) + " must not be null");
}

template <class T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr) {
    refuse_null(name);
  }
  return *pointer;
}

SeriesView view_of(const double* values, std::size_t count, const char* name) {
  return count == 0 ? SeriesView() : SeriesView(&required(values, name), count);
}

/// The size of the caller's version of a struct, which begins with it.
std::size_t size_of(const void* given, std::size_t least, const std::string& name) {
  if (given == nullptr) {
    refuse_null(name.c_str());
  }
  std::uint64_t size = 0;
  std::memcpy(&size, given, sizeof size);
  if (size < least || size > largest_struct_size) {
    throw std::invalid_argument(name + " must come from steadyrun_" + name +
                                "_init(), but its struct_size is " + std::to_string(size));
  }
  return static_cast<std::size_t>(size);
}

/// Writes as many members as both the caller and the library know.
template <class Struct>
void deliver(Struct value, Struct* out, std::size_t size) {
  value.struct_size = size;
  std::memcpy(out, &value, std::min(size, sizeof value));
}

steadyrun_options options_of(const steadyrun_options* given) {
  steadyrun_options options = steadyrun_options_init();
  if (given != nullptr) {
    const std::size_t size = size_of(given, first_options_size, "options");
    const std::size_t known = std::min(size, sizeof options);
    const auto* bytes = reinterpret_cast<const unsigned char*>(given);
    if (std::any_of(bytes + known, bytes + size, [](unsigned char byte) { return byte != 0; })) {
      throw std::invalid_argument("an option is set that needs a newer steadyrun");
    }
    std::memcpy(&options, given, known);
  }
  return options;
}

std::optional<double> unless_zero(double value) {
  return value == 0 ? std::nullopt : std::optional(value);
}

std::size_t count_of(std::uint64_t value) {
  return static_cast<std::size_t>(std::min<std::uint64_t>(value, SIZE_MAX));
}

std::optional<std::size_t> limit_of(std::uint64_t value) {
  return value == 0 ? std::nullopt : std::optional(count_of(value));
}

template <class Enum>
Enum choice_of(std::int32_t value, Enum last, const char* name) {
  if (value < 0 || value > static_cast<std::int32_t>(last)) {
    throw std::invalid_argument(std::string(name) + " must be a steadyrun_" + name + ", got " +
                                std::to_string(value));
  }
  return static_cast<Enum>(value);
}

Config config_of(const steadyrun_options& options) {
  Config config;
  config.method = choice_of(options.method, Method::mser5y_lq, "method");
  config.nan_policy = choice_of(options.nan_policy, NanPolicy::raise, "nan_policy");
  config.confidence = unless_zero(options.confidence).value_or(config.confidence);
  if (options.warmup > 0 || options.fixed_warmup != 0) {
    config.warmup = count_of(options.warmup);
  }
  config.rtol = unless_zero(options.rtol);
  config.atol = unless_zero(options.atol);
  config.threads = options.threads;
  return config;
}

steadyrun_estimate converted(const Estimate& e) {
  steadyrun_estimate out = steadyrun_estimate_init();
  out.mean = e.mean;
  out.ci_low = e.ci.low;
  out.ci_high = e.ci.high;
  out.half_width = e.half_width;
  out.relative_precision = e.relative_precision;
  out.standard_error = e.standard_error;
  out.std = e.std;
  out.effective_samples = e.effective_samples;
  out.statistical_inefficiency = e.statistical_inefficiency;
  out.confidence = e.confidence;
  out.warmup = e.warmup;
  out.samples = e.samples;
  out.required_samples = e.required_samples.value_or(0);
  out.first_invalid = e.first_invalid ? static_cast<std::int64_t>(*e.first_invalid) : -1;
  out.status = static_cast<std::int32_t>(e.status);
  out.converged = e.converged ? 1 : 0;
  copy_text(e.reason, out.reason);
  return out;
}

void answer(bool value, int* out) {
  if (out != nullptr) {
    *out = value ? 1 : 0;
  }
}

}  // namespace

const char* steadyrun_last_error() { return last_error; }

const char* steadyrun_status_name(int status) {
  const bool known = status >= 0 && status <= STEADYRUN_STATUS_INVALID_DATA;
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): it views a whole literal
  return known ? to_string(static_cast<Status>(status)).data() : "unknown";
}

steadyrun_error steadyrun_analyze(const double* samples, size_t count,
                                  const steadyrun_options* options, steadyrun_estimate* estimate) {
  return guarded([&] {
    const std::size_t size = size_of(estimate, first_estimate_size, "estimate");
    const Config config = config_of(options_of(options));
    deliver(converted(analyze(view_of(samples, count, "samples"), config)), estimate, size);
  });
}

steadyrun_error steadyrun_monitor_create(const char* const* names, size_t metrics,
                                         const steadyrun_options* options,
                                         steadyrun_monitor** monitor) {
  return steadyrun_monitor_create_with_tolerances(names, nullptr, nullptr, metrics, options,
                                                  monitor);
}

steadyrun_error steadyrun_monitor_create_with_tolerances(const char* const* names,
                                                         const double* rtol, const double* atol,
                                                         size_t metrics,
                                                         const steadyrun_options* options,
                                                         steadyrun_monitor** monitor) {
  return guarded([&] {
    required(monitor, "monitor") = nullptr;
    std::vector<Metric> named;
    for (std::size_t i = 0; i < metrics; ++i) {
      if (names == nullptr || names[i] == nullptr) {
        refuse_null("a name");
      }
      named.emplace_back(names[i], unless_zero(rtol != nullptr ? rtol[i] : 0),
                         unless_zero(atol != nullptr ? atol[i] : 0));
    }
    const steadyrun_options given = options_of(options);
    const RunLimits limits{limit_of(given.max_samples), count_of(given.min_samples)};
    *monitor = new steadyrun_monitor{Monitor(std::move(named), config_of(given), limits)};
  });
}

void steadyrun_monitor_destroy(steadyrun_monitor* monitor) { delete monitor; }

steadyrun_error steadyrun_monitor_add(steadyrun_monitor* monitor, const double* row, size_t metrics,
                                      int* done) {
  return guarded([&] {
    Monitor& held = required(monitor, "monitor").held;
    const SeriesView values = view_of(row, metrics, "row");
    answer(metrics == 1 ? held.add(*row) : held.add(values), done);
  });
}

steadyrun_error steadyrun_monitor_extend(steadyrun_monitor* monitor, const double* rows,
                                         size_t count, size_t metrics, int* done) {
  return guarded([&] {
    Monitor& held = required(monitor, "monitor").held;
    if (metrics != held.metrics().size() || count > SIZE_MAX / sizeof(double) / metrics) {
      throw std::invalid_argument("rows must be " + std::to_string(held.metrics().size()) +
                                  " wide and fit in memory, got " + std::to_string(count) +
                                  " rows of " + std::to_string(metrics));
    }
    answer(held.extend(view_of(rows, count * metrics, "rows")), done);
  });
}

steadyrun_error steadyrun_monitor_result(const steadyrun_monitor* monitor, size_t metric,
                                         steadyrun_estimate* estimate) {
  return guarded([&] {
    const std::size_t size = size_of(estimate, first_estimate_size, "estimate");
    const Monitor& held = required(monitor, "monitor").held;
    if (metric >= held.metrics().size()) {
      throw std::invalid_argument("metric must be below " + std::to_string(held.metrics().size()) +
                                  ", got " + std::to_string(metric));
    }
    deliver(converted(held.result(held.metrics()[metric].name)), estimate, size);
  });
}

steadyrun_error steadyrun_monitor_progress(const steadyrun_monitor* monitor,
                                           steadyrun_progress* progress) {
  return guarded([&] {
    const std::size_t size = size_of(progress, first_progress_size, "progress");
    const Monitor& held = required(monitor, "monitor").held;
    const MonitorReport report = held.report();
    steadyrun_progress out = steadyrun_progress_init();
    out.samples = held.samples();
    out.required_samples = report.required_samples.value_or(0);
    out.next_check = held.next_check().value_or(0);
    out.done = report.done ? 1 : 0;
    out.converged = report.converged ? 1 : 0;
    copy_text(report.reason, out.reason);
    deliver(out, progress, size);
  });
}

size_t steadyrun_monitor_metrics(const steadyrun_monitor* monitor) {
  return monitor != nullptr ? monitor->held.metrics().size() : 0;
}

const char* steadyrun_monitor_name(const steadyrun_monitor* monitor, size_t metric) {
  return metric < steadyrun_monitor_metrics(monitor) ? monitor->held.metrics()[metric].name.c_str()
                                                     : nullptr;
}

steadyrun_error steadyrun_monitor_set_max_samples(steadyrun_monitor* monitor,
                                                  uint64_t max_samples) {
  return guarded([&] { required(monitor, "monitor").held.set_max_samples(limit_of(max_samples)); });
}

steadyrun_error steadyrun_monitor_set_must_vary(steadyrun_monitor* monitor, size_t metric,
                                                int must_vary) {
  return guarded([&] { required(monitor, "monitor").held.set_must_vary(metric, must_vary != 0); });
}

steadyrun_error steadyrun_monitor_save(const steadyrun_monitor* monitor, void* buffer,
                                       size_t capacity, size_t* size) {
  const steadyrun_error error = guarded([&] {
    const std::string bytes = required(monitor, "monitor").held.save();
    required(size, "size") = bytes.size();
    if (buffer != nullptr && capacity >= bytes.size()) {
      bytes.copy(static_cast<char*>(buffer), bytes.size());
    }
  });
  return error == STEADYRUN_SUCCESS && buffer != nullptr && capacity < *size
             ? fail(STEADYRUN_ERROR_BUFFER, "the buffer is smaller than the checkpoint")
             : error;
}

steadyrun_error steadyrun_monitor_load(const void* checkpoint, size_t size, int threads,
                                       steadyrun_monitor** monitor) {
  if (monitor != nullptr) {
    *monitor = nullptr;
  }
  if (monitor == nullptr || (checkpoint == nullptr && size > 0) || threads < 0) {
    return fail(STEADYRUN_ERROR_ARGUMENT,
                "checkpoint and monitor must not be null, and threads must not be negative");
  }
  const std::string_view bytes(static_cast<const char*>(checkpoint), size);
  return guarded([&] { *monitor = new steadyrun_monitor{Monitor::load(bytes, threads)}; },
                 STEADYRUN_ERROR_CHECKPOINT);
}
