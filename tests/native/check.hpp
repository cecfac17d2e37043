// The native tests are plain programs: CHECK counts failures, and main returns `report()`.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <random>
#include <stdexcept>
#include <vector>

inline int failed_checks = 0;

inline void check(bool passed, const char* text, const char* file, int line) {
  if (!passed) {
    ++failed_checks;
    std::printf("%s:%d: failed: %s\n", file, line, text);
  }
}

#define CHECK(...) check(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)

inline int report() { return failed_checks == 0 ? 0 : 1; }

/// What main returns to make CTest list the test as skipped.
inline int skipped(const char* reason) {
  std::printf("skipped: %s\n", reason);
  return 77;
}

inline bool close(double value, double expected, double tolerance) {
  return std::abs(value - expected) <= tolerance * std::abs(expected);
}

template <class Error = std::invalid_argument, class Action>
bool throws(const Action& action) {
  try {
    action();
  } catch (const Error&) {
    return true;
  }
  return false;
}

/// Uniform on [-0.5, 0.5), the same with every standard library.
inline std::vector<double> noise(std::size_t count, std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  std::vector<double> values(count);
  for (double& value : values) {
    value = static_cast<double>(engine() >> 11U) * 0x1p-53 - 0.5;
  }
  return values;
}
