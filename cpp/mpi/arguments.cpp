#include "arguments.hpp"

#include <locale>
#include <sstream>

#include "options.hpp"

namespace steadyrun::detail {

std::string exact_text(double value) {
  const std::string text = number_text(value, 15);
  std::istringstream in(text);
  in.imbue(std::locale::classic());
  double read = 0;
  in >> read;
  return read == value ? text : number_text(value, 17);
}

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
