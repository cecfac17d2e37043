#include "auto/checks/settling.hpp"

#include <algorithm>
#include <cmath>

#include "auto/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

struct Window {
  double mean;
  double spread;  ///< The standard deviation of its samples.
};

/// The eighths of a run from `first` up to `last`. The last eighth holds the tail.
Window eighths(const NormalisedBlocks& run, std::size_t first, std::size_t last) {
  const std::size_t begin = run.means.size() * first / 8;
  const std::size_t end = run.means.size() * last / 8;
  const double length = real(run.block_length);
  const double tail = last == 8 ? real(run.tail_length) : 0;
  const double count = real(end - begin) * length + tail;
  const double pivot = run.means[end - 1];
  const double excess = sum_over(begin, end, [&](std::size_t j) { return run.means[j] - pivot; });
  const double mean = pivot + (excess * length + (run.tail_mean - pivot) * tail) / count;
  const auto squares = [&](std::size_t j) {
    return run.squares[j] + length * square(run.means[j] - mean);
  };
  const double in_tail = tail > 0 ? run.tail_squares + tail * square(run.tail_mean - mean) : 0;
  return {mean, std::sqrt((sum_over(begin, end, squares) + in_tail) / count)};
}

}  // namespace

std::optional<double> distance_to_limit(const std::vector<NormalisedBlocks>& runs, const Kept& kept,
                                        bool stopped) {
  using namespace tuning::settling;
  double farthest = 0;
  for (const NormalisedBlocks& run : runs) {
    if (run.means.size() < fewest_blocks) {
      return std::nullopt;
    }
    const Window last = eighths(run, 7, 8);
    if (eighths(run, 0, 4).spread <= died_away * last.spread) {
      return std::nullopt;
    }
    const bool fading =
        eighths(run, 6, 8).spread * square(fall_per_eighth) <= eighths(run, 4, 6).spread &&
        last.spread * fall_per_eighth <= eighths(run, 6, 7).spread;
    // A rounded creep pauses between its steps, so the latest step sets its pace.
    double pace = last.spread;
    for (std::size_t first = 7; pace == 0 && !stopped && first-- > 0;) {
      pace = eighths(run, first, 8).spread;
    }
    const double to_come = pace * (fading ? reach_if_fading : reach_if_not);
    farthest = std::max(farthest, std::abs(last.mean - kept.mean) + to_come);
  }
  return farthest;
}

}  // namespace steadyrun::detail
