#include "derived/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

// An infinity must not turn into a finite result, as in 1 / (1 / 0), since it may be an overflow.
double defined(double x) {
  return std::abs(x) <= std::numeric_limits<double>::max() ? x : undefined;
}
Wide defined(const Wide& x) { return x; }
double plain(double x) { return x; }
double plain(const Wide& x) { return x.in_units(); }
double sign(double x) { return std::isnan(x) ? x : (x > 0 ? 1 : 0) - (x < 0 ? 1 : 0); }
double sign(const Wide& x) {
  return x.is_zero() || !x.is_defined() ? x.in_units() : (x.is_negative() ? -1 : 1);
}

/// Small whole powers are products, which are fast and the same on every machine.
template <class Real>
Real power(const Real& base, const Real& exponent) {
  using std::pow;
  const double count = plain(exponent);
  if (!(count >= 1 && count <= 8) || count != std::floor(count)) {
    return std::isnan(sign(base) + sign(exponent)) ? Real(undefined) : pow(base, exponent);
  }
  Real product = base;
  for (int i = 1; i < static_cast<int>(count); ++i) {
    product = product * base;
  }
  return product;
}

/// Calls `use` with the function of an operation, so that a loop in there is compiled for it.
template <class Real, class Use>
auto with_function(Op op, const Use& use) {
  using std::abs, std::atan2, std::cos, std::exp, std::log, std::sin, std::sqrt;
  using R = const Real&;
  const auto comparison = [&use](double if_less, double if_equal, double if_greater) {
    return use([=](R a, R b) {
      const double order = sign(a - b);
      return Real(order < 0 ? if_less : (order > 0 ? if_greater : order + if_equal));
    });
  };
  switch (op) {
    case Op::negate:
      return use([](R a, R) { return -a; });
    case Op::abs:
      return use([](R a, R) { return abs(a); });
    case Op::sqrt:
      return use([](R a, R) { return sqrt(a); });
    case Op::exp:
      return use([](R a, R) { return exp(a); });
    case Op::log:
      return use([](R a, R) { return log(a); });
    case Op::sin:
      return use([](R a, R) { return sin(a); });
    case Op::cos:
      return use([](R a, R) { return cos(a); });
    case Op::add:
      return use([](R a, R b) { return a + b; });
    case Op::subtract:
      return use([](R a, R b) { return a - b; });
    case Op::multiply:
      return use([](R a, R b) { return a * b; });
    case Op::divide:
      return use([](R a, R b) { return a / b; });
    case Op::power:
      return use([](R a, R b) { return power(a, b); });
    case Op::atan2:
      return use([](R a, R b) { return atan2(a, b); });
    case Op::less:
      return comparison(1, 0, 0);
    case Op::less_equal:
      return comparison(1, 1, 0);
    case Op::greater:
      return comparison(0, 0, 1);
    case Op::greater_equal:
      return comparison(0, 1, 1);
    case Op::equal:
      return comparison(0, 1, 0);
    default:
      return comparison(1, 0, 1);
  }
}

Wide apply(Op op, const Wide& a, const Wide& b) {
  return with_function<Wide>(op, [&](const auto& function) { return defined(function(a, b)); });
}

/// The derivatives of `value`, the operation's result, by its operands.
std::pair<Wide, Wide> slopes(Op op, const Wide& a, const Wide& b, const Wide& value) {
  switch (op) {
    case Op::negate:
      return {-1, 0};
    case Op::abs:
      return {a.is_negative() ? -1 : 1, 0};
    case Op::sqrt:
      return {0.5 / value, 0};
    case Op::exp:
      return {value, 0};
    case Op::log:
      return {1 / a, 0};
    case Op::sin:
      return {cos(a), 0};
    case Op::cos:
      return {-sin(a), 0};
    case Op::add:
      return {1, 1};
    case Op::subtract:
      return {1, -1};
    case Op::multiply:
      return {b, a};
    case Op::divide:
      return {1 / b, -value / b};
    case Op::power:
      return {b * power(a, b - 1), value * log(a)};
    case Op::atan2:
      return {b / (a * a + b * b), -a / (a * a + b * b)};
    default:
      return {0, 0};
  }
}

/// Runs a formula on any kind of value. A function of one operand gets it twice.
template <class Value, class Leaf, class Combine>
Value run(const Formula& formula, const Leaf& leaf, const Combine& combine) {
  std::vector<Value> stack;
  stack.reserve(formula.size());
  for (const Step& step : formula) {
    if (step.op < Op::negate) {
      stack.push_back(leaf(step));
      continue;
    }
    const Value right = stack.back();
    if (step.op >= Op::add) {
      stack.pop_back();
    }
    stack.back() = combine(step.op, stack.back(), right);
  }
  return stack.back();
}

Wide value_of(const Step& step, const std::vector<Wide>& inputs) {
  return step.op == Op::input ? inputs[step.input] : Wide(step.number);
}

}  // namespace

void evaluate_rows(const Formula& formula, const std::vector<const double*>& inputs,
                   std::size_t rows, std::vector<double>& stack) {
  std::size_t height = 0;
  for (const Step& step : formula) {
    if (step.op < Op::negate) {
      stack.resize(std::max(stack.size(), ++height * rows));
      double* top = stack.data() + (height - 1) * rows;
      if (step.op == Op::input) {
        std::copy_n(inputs[step.input], rows, top);
      } else {
        std::fill_n(top, rows, step.number);
      }
      continue;
    }
    const double* right = stack.data() + (height - 1) * rows;
    height -= step.op >= Op::add ? 1 : 0;
    double* left = stack.data() + (height - 1) * rows;
    with_function<double>(step.op, [&](const auto& function) {
      for (std::size_t t = 0; t < rows; ++t) {
        left[t] = defined(function(left[t], right[t]));
      }
    });
  }
}

Wide evaluate(const Formula& formula, const std::vector<Wide>& inputs) {
  return run<Wide>(formula, [&](const Step& step) { return value_of(step, inputs); }, apply);
}

std::vector<Wide> gradient(const Formula& formula, const std::vector<Wide>& inputs) {
  struct Dual {
    Wide value;
    Wide slope;
  };
  const auto chain = [](Op op, const Dual& a, const Dual& b) {
    const Wide value = apply(op, a.value, b.value);
    const auto [by_a, by_b] = slopes(op, a.value, b.value, value);
    // An operand that does not move adds nothing, even where the derivative by it is undefined.
    const auto part = [](const Wide& slope, const Wide& by) {
      return slope.is_zero() ? slope : slope * by;
    };
    return Dual{value, part(a.slope, by_a) + part(b.slope, by_b)};
  };
  std::vector<Wide> found(inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const auto leaf = [&](const Step& step) {
      return Dual{value_of(step, inputs), step.op == Op::input && step.input == i ? 1 : 0};
    };
    found[i] = run<Dual>(formula, leaf, chain).slope;
  }
  return found;
}

Continued evaluate_from(const Formula& formula, const std::vector<Wide>& centre,
                        const std::vector<Wide>& inputs) {
  struct Pair {
    Wide centre;
    Wide moved;
  };
  bool crossed = false;
  const auto leaf = [&](const Step& step) {
    return Pair{value_of(step, centre), value_of(step, inputs)};
  };
  const auto combine = [&](Op op, const Pair& a, const Pair& b) {
    const auto reaches_zero = [](const Pair& x) { return sign(x.centre) * sign(x.moved) <= 0; };
    crossed = crossed || (op == Op::divide && reaches_zero(b)) ||
              (op == Op::power && b.centre.is_negative() && reaches_zero(a));
    Pair out{apply(op, a.centre, b.centre), apply(op, a.moved, b.moved)};
    if (op == Op::atan2) {
      out.moved += -2 * pi * std::round(plain(out.moved - out.centre) / (2 * pi));
      // The point has passed the origin, where every direction is near.
      crossed = crossed || (a.centre * a.moved + b.centre * b.moved).is_negative();
    }
    return out;
  };
  const Wide value = run<Pair>(formula, leaf, combine).moved;
  return {value, crossed};
}

}  // namespace steadyrun::detail
