// The expression language of docs/derived.md, parsed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace steadyrun::detail {

constexpr std::size_t longest_expression = 4096;  ///< In bytes.
constexpr std::size_t deepest_nesting = 32;

/// Those before `negate` take no operand, those before `add` one, and the rest two.
enum class Op : std::uint8_t {
  number,
  input,
  negate,
  abs,
  sqrt,
  exp,
  log,
  sin,
  cos,
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  less,
  less_equal,
  greater,
  greater_equal,
  equal,
  unequal
};

struct Step {
  Op op;
  std::size_t input = 0;
  double number = 0;

  bool operator==(const Step& other) const {
    return op == other.op && input == other.input && number == other.number;
  }
};

/// Steps in postfix order.
using Formula = std::vector<Step>;

/// The argument of a statistic: a formula of the columns, which has a value in each row.
struct Term {
  Formula formula;
  std::string text;
};

struct Statistic {
  enum class Kind : std::uint8_t { mean, covariance, quantile };
  Kind kind;
  std::size_t term;
  std::size_t other;  ///< A covariance's second term. Otherwise `term` again.
  double p;           ///< Of a quantile.
};

/// Nothing is listed twice.
struct Expression {
  std::vector<std::string> columns;
  std::vector<Term> terms;
  std::vector<Statistic> statistics;
  Formula formula;  ///< Of the statistics.
};

/// Throws `std::invalid_argument`, with a message that points at the fault.
Expression parse_expression(std::string_view text);

/// A column's name as an expression spells it.
std::string quoted_name(std::string_view name);

}  // namespace steadyrun::detail
