// Whether threads are paying.
#pragma once

#include <algorithm>
#include <cstddef>

namespace steadyrun::text {

/// Threads meet after each megabyte of a file. Where other programs have the cores, each meeting
/// waits for the scheduler, and reading takes several times as long as on one thread. This compares
/// the two, and rests the threads while they lose.
class Pace {
 public:
  [[nodiscard]] bool allows_threads() const { return rest_ <= 0; }

  /// Takes note of the time that some `threads` needed for some `bytes`.
  void record(int threads, std::size_t bytes, double seconds) {
    if (threads > 1) {
      record_threads(bytes, seconds);
    } else {
      record_alone(bytes, seconds);
    }
  }

 private:
  void record_alone(std::size_t bytes, double seconds) {
    constexpr std::size_t enough_to_time = std::size_t{1} << 15U;
    if (bytes >= enough_to_time) {
      best_per_byte_ = std::min(best_per_byte_, seconds / static_cast<double>(bytes));
    }
    rest_ -= seconds;
  }

  void record_threads(std::size_t bytes, double seconds) {
    constexpr double usual_over_best = 1.3;
    const double alone = usual_over_best * best_per_byte_ * static_cast<double>(bytes);
    saved_ = std::min(most_saved, saved_ + alone - seconds);
    if (saved_ < 0) {
      rest_ = -saved_ * penalty_;
      penalty_ = std::min(4 * penalty_, 64.0);
      saved_ = 0;
    }
  }

  // All times are in seconds. What threads have saved excuses a short delay.
  static constexpr double most_saved = 0.01;
  double saved_ = most_saved / 2;
  double best_per_byte_ = 1;  // slower than any
  double rest_ = 0;
  double penalty_ = 4;
};

}  // namespace steadyrun::text
