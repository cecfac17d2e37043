#include "c_api/convert.hpp"

#include <algorithm>
#include <string>

namespace steadyrun::c_api {
namespace {

static_assert(STEADYRUN_STATUS_INVALID_DATA == static_cast<int>(Status::invalid_data));
static_assert(STEADYRUN_METHOD_MSER5Y_LQ == static_cast<int>(Method::mser5y_lq));
static_assert(STEADYRUN_NAN_RAISE == static_cast<int>(NanPolicy::raise));

template <class Enum>
Enum choice_of(std::int32_t value, Enum last, const char* name) {
  if (value < 0 || value > static_cast<std::int32_t>(last)) {
    throw std::invalid_argument(std::string(name) + " must be a steadyrun_" + name + ", got " +
                                std::to_string(value));
  }
  return static_cast<Enum>(value);
}

template <class Real>
detail::Observable parts_of(const steadyrun_series& series, bool is_complex, const char* name) {
  if (series.count == 0) {
    return {{}, is_complex ? std::optional(SeriesView()) : std::nullopt};
  }
  constexpr auto width = static_cast<std::ptrdiff_t>(sizeof(Real));
  if (series.stride % width != 0) {
    throw std::invalid_argument("the stride of " + std::string(name) + " is in bytes, and must " +
                                "be a multiple of " + std::to_string(width) + ", got " +
                                std::to_string(series.stride));
  }
  if (series.count > PTRDIFF_MAX / sizeof(Real)) {
    throw std::invalid_argument(std::string(name) + " must fit in memory, got a count of " +
                                std::to_string(series.count));
  }
  const Real* first = &required(static_cast<const Real*>(series.first), name);
  const std::ptrdiff_t adjacent = is_complex ? 2 : 1;
  const std::ptrdiff_t stride = series.stride == 0 ? adjacent : series.stride / width;
  return {{first, series.count, stride},
          is_complex ? std::optional(SeriesView(first + 1, series.count, stride)) : std::nullopt};
}

}  // namespace

std::optional<double> unless_zero(double value) {
  return value == 0 ? std::nullopt : std::optional(value);
}

std::size_t count_of(std::uint64_t value) {
  return static_cast<std::size_t>(std::min<std::uint64_t>(value, SIZE_MAX));
}

steadyrun_options options_of(const steadyrun_options* given) {
  return given != nullptr ? received(given) : steadyrun_options_init();
}

Config config_of(const steadyrun_options* given) {
  const steadyrun_options options = options_of(given);
  Config config;
  config.method = choice_of(options.method, Method::mser5y_lq, "method");
  config.nan_policy = choice_of(options.nan_policy, NanPolicy::raise, "nan_policy");
  config.confidence = unless_zero(options.confidence).value_or(config.confidence);
  if (options.warmup > 0 || options.fixed_warmup != 0) {
    config.warmup = count_of(options.warmup);
  }
  config.rtol = unless_zero(options.rtol);
  config.atol = unless_zero(options.atol);
  config.threads = usable_threads(options.threads);
  return config;
}

BinningOptions binning_options_of(const steadyrun_scan_options* given) {
  const steadyrun_scan_options own =
      given != nullptr ? received(given) : steadyrun_scan_options_init();
  BinningOptions options;
  options.b_max = count_of(own.b_max);
  options.epsilon = unless_zero(own.epsilon).value_or(options.epsilon);
  options.plateau_len = own.plateau_len != 0 ? own.plateau_len : options.plateau_len;
  options.enable_ips = own.no_ips == 0;
  options.confirm_plateau = own.no_confirm_plateau == 0;
  options.threads = usable_threads(own.threads);
  return options;
}

detail::Observable observable_of(const steadyrun_series& series, const char* name) {
  const steadyrun_type type = choice_of(series.type, STEADYRUN_TYPE_FLOAT_COMPLEX, "type");
  const bool is_complex = type >= STEADYRUN_TYPE_DOUBLE_COMPLEX;
  return type == STEADYRUN_TYPE_DOUBLE || type == STEADYRUN_TYPE_DOUBLE_COMPLEX
             ? parts_of<double>(series, is_complex, name)
             : parts_of<float>(series, is_complex, name);
}

SeriesView view_of(const steadyrun_series& series, const char* name) {
  const detail::Observable observable = observable_of(series, name);
  if (observable.imag) {
    throw std::invalid_argument(std::string(name) +
                                " must be real: only the binning scan takes complex samples");
  }
  return observable.real;
}

std::vector<SeriesView> views_of(const steadyrun_series* series, std::size_t count,
                                 const char* name) {
  return each_of(series, count, name,
                 [&](const steadyrun_series& one) { return view_of(one, name); });
}

std::string_view bytes_of(const void* bytes, std::size_t size, const char* name) {
  return {size == 0 ? "" : &required(static_cast<const char*>(bytes), name), size};
}

steadyrun_estimate converted(const Estimate& estimate) {
  steadyrun_estimate out = steadyrun_estimate_init();
  out.mean = estimate.mean;
  out.ci_low = estimate.ci.low;
  out.ci_high = estimate.ci.high;
  out.half_width = estimate.half_width;
  out.relative_precision = estimate.relative_precision;
  out.standard_error = estimate.standard_error;
  out.std = estimate.std;
  out.effective_samples = estimate.effective_samples;
  out.statistical_inefficiency = estimate.statistical_inefficiency;
  out.confidence = estimate.confidence;
  out.warmup = estimate.warmup;
  out.samples = estimate.samples;
  out.required_samples = estimate.required_samples.value_or(0);
  out.first_invalid =
      estimate.first_invalid ? static_cast<std::int64_t>(*estimate.first_invalid) : -1;
  out.status = static_cast<std::int32_t>(estimate.status);
  out.converged = estimate.converged ? 1 : 0;
  copy_text(estimate.reason, out.reason);
  return out;
}

}  // namespace steadyrun::c_api
