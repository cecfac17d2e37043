// Options as text, so that ranks can check that they were given the same ones.
#pragma once

#include "collective.hpp"
#include "steadyrun/config.hpp"

namespace steadyrun::detail {

/// The function's name and every option that the result depends on.
Arguments arguments_of(const char* function, const Config& config);

}  // namespace steadyrun::detail
