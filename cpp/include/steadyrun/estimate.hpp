#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "steadyrun/config.hpp"

namespace steadyrun {

enum class Status : std::uint8_t {
  ok,           ///< Steady, the interval can be trusted, and any requested precision is met.
  constant,     ///< No variation after the warm-up.
  imprecise,    ///< Trustworthy, but wider than `rtol` and `atol`.
  too_short,    ///< Too few independent samples to trust the interval.
  not_steady,   ///< Still drifting, or replications disagree.
  invalid_data  ///< Empty, NaN or infinite.
};

[[nodiscard]] std::string_view to_string(Status status) noexcept;

struct Interval {
  double low = std::numeric_limits<double>::quiet_NaN();
  double high = std::numeric_limits<double>::quiet_NaN();
};

/// A steady-state mean, its error bar and the verdict. Counts are in samples of the input.
struct Estimate {
  double mean = std::numeric_limits<double>::quiet_NaN();
  Interval ci;  ///< Need not be symmetric about the mean.
  double half_width = std::numeric_limits<double>::quiet_NaN();
  double relative_precision = std::numeric_limits<double>::quiet_NaN();  ///< half_width / |mean|
  double standard_error = std::numeric_limits<double>::quiet_NaN();
  double std = std::numeric_limits<double>::quiet_NaN();  ///< Of the samples after the warm-up.
  std::size_t warmup = 0;
  std::size_t samples = 0;  ///< The input's length, warm-up included.
  double effective_samples = std::numeric_limits<double>::quiet_NaN();
  double statistical_inefficiency = std::numeric_limits<double>::quiet_NaN();
  double confidence = 0.95;
  Method method = Method::automatic;
  Status status = Status::invalid_data;
  std::string reason;
  bool converged = false;                       ///< True for `ok` and `constant` alone.
  std::optional<std::size_t> required_samples;  ///< The total run length needed, if longer.
  std::optional<std::size_t> first_invalid;     ///< The index of the first NaN or infinity.

  /// The number that was asked for, such as a ratio or a quantile. `mean` holds it.
  [[nodiscard]] double value() const noexcept { return mean; }
};

}  // namespace steadyrun
