// Derived quantities from C++, and seeded fuzzing of the parser and of what it accepts. The first
// argument, if any, is the number of rounds.
#include <algorithm>
#include <cstdlib>
#include <string>

#include "check.hpp"
#include "steadyrun/derived.hpp"
#include "steadyrun/monitor.hpp"

namespace {

using namespace steadyrun;

template <std::size_t count>
std::string any_of(const char* const (&words)[count], std::mt19937_64& engine) {
  return words[engine() % count];
}

/// Well formed, with numbers at the edges of every function's domain.
std::string formula(std::mt19937_64& engine, int depth, bool inner) {
  const char* const numbers[] = {"0", "1", "2", "0.5", "800", "1e-300", "1e308", "pi"};
  const char* const columns[] = {"x", "y", "\"w\""};
  const char* const operators[] = {"+", "-", "*", "/", "^", "<", ">=", "==", "*-"};
  const char* const functions[] = {"abs(", "sqrt(", "exp(", "log(", "sin(", "cos(", "-("};
  const auto part = [&] { return formula(engine, depth - 1, inner); };
  const auto term = [&] { return "x+" + formula(engine, depth - 1, true); };
  std::string text;  // appended in turn, since the order of operands is not fixed
  switch (depth > 0 ? engine() % 8 : 0) {
    case 0:
    case 1:
      if (inner) {
        return any_of(columns, engine);
      }
      switch (engine() % 5) {
        case 0:
          return "std(" + term() + ")";
        case 1:
          return "cov(y," + term() + ")";
        case 2:
          return "quantile(" + term() + ",0.9)";
        default:
          return "mean(" + term() + ")";
      }
    case 2:
      return any_of(numbers, engine);
    case 3:
      text = any_of(functions, engine);
      return text.append(part()) + ")";
    case 4:
      text = "atan2(" + part() + ",";
      return text.append(part()) + ")";
    default:
      text = "(" + part();
      text += any_of(operators, engine);
      return text.append(part()) + ")";
  }
}

std::string damaged(std::string text, std::mt19937_64& engine) {
  for (std::uint64_t changes = 1 + engine() % 3; changes > 0 && !text.empty(); --changes) {
    const std::size_t at = engine() % text.size();
    const std::size_t length = engine() % 6;
    switch (engine() % 4) {
      case 0:
        text.erase(at, length);
        break;
      case 1:
        text[at] = static_cast<char>(engine());
        break;
      case 2:
        text.insert(at, length * length * length, text[at]);
        break;
      default:
        text.resize(at);
    }
  }
  return text;
}

void fuzz(long rounds) {
  const std::vector<double> x = noise(300, 1);
  const std::vector<double> y = noise(300, 2);
  std::vector<double> w = x;
  std::transform(w.begin(), w.end(), w.begin(), [](double v) { return std::max(v + 0.4, 0.0); });
  const Columns columns{{"x", x}, {"y", y}, {"w", w}};
  std::mt19937_64 engine(7);  // NOLINT(bugprone-random-generator-seed)
  long converged = 0;
  long refused = 0;
  for (long round = 0; round < rounds; ++round) {
    Quantity quantity(formula(engine, 3, false));
    for (int i = 0; i < 20; ++i) {
      try {
        (void)columns_of(damaged(quantity.expression, engine));
      } catch (const std::invalid_argument& error) {
        refused += std::string(error.what()).back() == '^' ? 1 : 0;
      }
    }
    quantity.weights = round % 3 == 0 ? std::optional<std::string>("w") : std::nullopt;
    Estimate found;
    if (!throws([&] { found = analyze_derived(quantity, columns); }) && found.converged) {
      ++converged;
      CHECK(std::isfinite(found.half_width) && found.ci.low <= found.value() &&
            found.value() <= found.ci.high);
    }
  }
  CHECK(converged > rounds / 10 && refused > 10 * rounds);
}

void values_are_right() {
  const std::vector<double> x = noise(200000, 3);  // uniform, with a variance of 1 / 12
  const Columns columns{{"x", x}};
  const auto holds = [](const Estimate& e, double truth) {
    return e.converged && std::abs(e.value() - truth) < 2 * e.half_width && e.half_width < 0.01;
  };
  CHECK(holds(analyze_derived("var(x)", columns), 1.0 / 12));
  CHECK(holds(analyze_quantile(x, 0.9), 0.4));
  CHECK(holds(compare(x, noise(100000, 4)), 0));
  const Quantity function({"x"}, [](const std::vector<double>& m) { return std::exp(m[0]); });
  CHECK(holds(analyze_derived(function, columns), 1));
  CHECK(close(analyze_outcomes(std::vector<double>{1, 2, 3}).half_width, 4.302653 / std::sqrt(3),
              1e-6));

  Metric variance("variance");
  variance.expression = "var(x)";
  CHECK(throws([&] { Monitor({variance, Metric("x")}); }));
  Monitor monitor({Metric("x"), variance});
  CHECK(monitor.extend(x) && monitor.columns() == 1);
  const Monitor copy = monitor;
  monitor = Monitor({"other"});
  CHECK(copy.result("variance").ci.low == analyze_derived("var(x)", columns).ci.low);
}

}  // namespace

int main(int count, char** arguments) {
  values_are_right();
  fuzz(count > 1 ? std::strtol(arguments[1], nullptr, 10) : 1000);
  return report();
}
