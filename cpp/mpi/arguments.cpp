#include "arguments.hpp"

#include "options.hpp"

namespace steadyrun::detail {

Arguments arguments_of(const char* function, const Config& config) {
  const char* const policies[] = {"propagate", "omit", "raise"};
  return {{"the function", function},
          {"method", std::string(to_string(config.method))},
          {"confidence", exact_text(config.confidence)},
          {"warmup", config.warmup ? std::to_string(*config.warmup) : "none"},
          {"rtol", config.rtol ? exact_text(*config.rtol) : "none"},
          {"atol", config.atol ? exact_text(*config.atol) : "none"},
          {"nan_policy", policies[static_cast<int>(config.nan_policy)]}};
}

}  // namespace steadyrun::detail
