#include "options.hpp"

#include <array>
#include <cmath>
#include <locale>
#include <sstream>
#include <stdexcept>

#include "steadyrun/estimate.hpp"

namespace steadyrun {
namespace {

template <std::size_t count>
using Names = std::array<std::string_view, count>;

// In the order of their enumerators.
constexpr Names<4> method_names{"auto", "mser5", "mser5y", "mser5y-lq"};
constexpr Names<3> nan_policy_names{"propagate", "omit", "raise"};
constexpr Names<2> center_names{"mean", "last_quarter"};
constexpr Names<3> search_names{"half", "full", "first_local"};
constexpr Names<6> status_names{"ok",        "constant",   "imprecise",
                                "too_short", "not_steady", "invalid_data"};

[[noreturn]] void refuse(const std::string& option, const std::string& rule,
                         const std::string& value) {
  throw std::invalid_argument(option + " must be " + rule + ", got " + value);
}

template <class Enum, std::size_t count>
Enum parse(const char* option, const Names<count>& names, std::string_view name) {
  for (std::size_t i = 0; i < count; ++i) {
    if (names[i] == name) {
      return static_cast<Enum>(i);
    }
  }
  std::string rule = "one of";
  for (std::size_t i = 0; i < count; ++i) {
    rule += (i == 0 ? " '" : ", '") + std::string(names[i]) + "'";
  }
  refuse(option, rule, "'" + std::string(name) + "'");
}

template <class Enum, std::size_t count>
std::string_view name_of(Enum value, const Names<count>& names) noexcept {
  const auto index = static_cast<std::size_t>(value);
  return index < count ? names[index] : "unknown";
}

template <class Enum, std::size_t count>
void validate_choice(const char* option, Enum value, const Names<count>& /*names*/) {
  if (static_cast<std::size_t>(value) >= count) {
    refuse(option, "one of its enumerators", std::to_string(static_cast<int>(value)));
  }
}

void validate_tolerance(const char* option, const std::optional<double>& value) {
  if (value && (*value <= 0 || !std::isfinite(*value))) {
    refuse(option, "positive and finite", detail::number_text(*value, 15));
  }
}

}  // namespace

std::string_view to_string(Method method) noexcept { return name_of(method, method_names); }

std::string_view to_string(Status status) noexcept { return name_of(status, status_names); }

namespace detail {

void validate_threads(int threads) {
  if (threads < 0) {
    refuse("threads", "positive, or 0 for the default", std::to_string(threads));
  }
}

void validate(const Config& config) {
  validate_choice("method", config.method, method_names);
  validate_choice("nan_policy", config.nan_policy, nan_policy_names);
  if (std::isnan(config.confidence) || config.confidence <= 0 || config.confidence >= 1) {
    refuse("confidence", "between 0 and 1, such as 0.95", number_text(config.confidence, 15));
  }
  validate_tolerance("rtol", config.rtol);
  validate_tolerance("atol", config.atol);
  validate_threads(config.threads);
}

void validate_for_replications(const Config& config) {
  validate(config);
  if (config.method != Method::automatic) {
    throw std::invalid_argument("method must be 'auto' to pool replications, got '" +
                                std::string(to_string(config.method)) + "'");
  }
}

void validate_for_quantities(const Config& config) {
  validate(config);
  if (config.method != Method::automatic) {
    refuse("method", "'auto' for anything but a plain mean",
           "'" + std::string(to_string(config.method)) + "'");
  }
}

void validate(const MSEROptions& options) {
  if (options.batch_size == 0) {
    refuse("batch_size", "at least 1", "0");
  }
  if (options.exponent < 2) {
    refuse("exponent", "at least 2", std::to_string(options.exponent));
  }
  validate_choice("center", options.center, center_names);
  validate_choice("search", options.search, search_names);
  validate_threads(options.threads);
}

Method parse_method(std::string_view name) { return parse<Method>("method", method_names, name); }

NanPolicy parse_nan_policy(std::string_view name) {
  return parse<NanPolicy>("nan_policy", nan_policy_names, name);
}

Center parse_center(std::string_view name) { return parse<Center>("center", center_names, name); }

Search parse_search(std::string_view name) { return parse<Search>("search", search_names, name); }

std::string number_text(double value, int digits) {
  if (std::isnan(value)) {
    return "NaN";
  }
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(digits);
  text << value;
  return text.str();
}

std::string exact_text(double value) {
  const std::string text = number_text(value, 15);
  std::istringstream in(text);
  in.imbue(std::locale::classic());
  double read = 0;
  in >> read;
  return read == value ? text : number_text(value, 17);
}

std::string list_text(const std::vector<std::string>& names, std::size_t most) {
  std::string text;
  for (std::size_t i = 0; i < names.size() && i < most; ++i) {
    text += (i > 0 ? ", '" : "'") + names[i] + "'";
  }
  return names.size() > most ? text + " and " + std::to_string(names.size() - most) + " more"
                             : text;
}

Config without_tolerances(Config config) {
  config.rtol = config.atol = std::nullopt;
  return config;
}

}  // namespace detail
}  // namespace steadyrun
