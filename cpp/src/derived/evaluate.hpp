// The value of a formula: for many rows at once, or at one point with its slopes.
#pragma once

#include <cstddef>
#include <vector>

#include "derived/expression.hpp"
#include "derived/wide.hpp"

namespace steadyrun::detail {

/// In plain doubles, where a result that is 0 or not finite may only have left their range.
/// `stack` is scratch space, and ends with the `rows` results at its start.
void evaluate_rows(const Formula& formula, const std::vector<const double*>& inputs,
                   std::size_t rows, std::vector<double>& stack);

Wide evaluate(const Formula& formula, const std::vector<Wide>& inputs);

/// The derivative by each input. One that does not exist is undefined.
std::vector<Wide> gradient(const Formula& formula, const std::vector<Wide>& inputs);

struct Continued {
  Wide value;
  bool crossed_a_pole = false;
};

/// The value at `inputs` as reached from `centre`: an angle does not jump at the seam.
Continued evaluate_from(const Formula& formula, const std::vector<Wide>& centre,
                        const std::vector<Wide>& inputs);

}  // namespace steadyrun::detail
