#include "auto/shape.hpp"

#include <algorithm>
#include <cmath>

#include "auto/tuning.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

constexpr double normal_spread_of_sizes = 1 - 1 / (pi / 2);  // Var |y| / Var y

/// Halves the cells with weights (1, 3, 3, 1) / 4 and mirrored ends. That keeps their sum, and
/// stops a fast oscillation from posing as a slow one.
std::vector<double> halved(const std::vector<double>& cells) {
  const std::size_t size = cells.size();
  std::vector<double> out((size + 1) / 2);
  const auto merged = [](double before, double first, double second, double after) {
    return (before + after) / 4 + (first + second) * 0.75;
  };
  out[0] = merged(cells[0], cells[0], cells[1], cells[2]);
  for (std::size_t i = 1; i + 1 < out.size(); ++i) {
    out[i] = merged(cells[2 * i - 1], cells[2 * i], cells[2 * i + 1], cells[2 * i + 2]);
  }
  const std::size_t last = 2 * (out.size() - 1);
  const double end = last + 1 < size ? cells[last + 1] : 0;
  out.back() = merged(cells[last - 1], cells[last], end, end);
  return out;
}

/// Sums over the samples of the deviation y that is left after smoothing to cells.
struct ShapeSums {
  double sizes = 0;           ///< Of |y|.
  double squares = 0;         ///< Of y^2.
  double signed_squares = 0;  ///< Of y |y|.
  double fourth_powers = 0;   ///< The variance of that sum, if each cell's sign were a coin toss.
  double episode = 0;         ///< The most of `squares` that lies in one episode.

  std::size_t episode_run = 0;
  std::size_t episode_at = 0;

  void add(const KeptPart& part, std::size_t block_length) {
    double cell_length = real(block_length);
    std::vector<double> smoothed;
    const auto latest = [&]() -> const auto& {
      return smoothed.empty() ? part.deviations : smoothed;
    };
    for (; latest().size() > tuning::shape::most_cells; cell_length *= 2) {
      smoothed = halved(latest());
    }
    const std::vector<double>& cells = latest();
    const std::size_t width =
        std::max<std::size_t>(1, cells.size() / tuning::shape::episodes_per_run);
    ShapeSums own;
    double window = 0;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      own.sizes += std::abs(cells[i]);
      own.fourth_powers += square(std::min(square(cells[i]), largest_normalised));
      own.squares += square(cells[i]);
      own.signed_squares += cells[i] * std::abs(cells[i]);
      window += square(cells[i]) - (i < width ? 0 : square(cells[i - width]));
      own.episode = std::max(own.episode, window);
    }
    sizes += own.sizes;
    squares += own.squares / cell_length;
    signed_squares += own.signed_squares / cell_length;
    fourth_powers += own.fourth_powers / square(cell_length);
    if (own.episode / cell_length > episode) {
      episode = own.episode / cell_length;
      episode_run = part.run;
      const auto size = [&](std::size_t j) { return std::abs(part.deviations[j]); };
      const double peak = max_over(0, part.deviations.size(), size);
      std::size_t block = 0;
      while (size(block) < peak) {
        ++block;
      }
      episode_at = block * block_length;
    }
  }
};

}  // namespace

Shape measure_shape(const Kept& kept, double standard_error) {
  ShapeSums all;
  for (const KeptPart& part : kept.parts) {
    all.add(part, kept.block_length);
  }
  const double count = real(kept.count);
  Shape shape;
  shape.episode_run = all.episode_run;
  shape.episode_at = all.episode_at;
  if (all.squares > 0) {
    // A series that hops between two levels is lopsided by chance, and has no tail to miss.
    const double spread_of_sizes = 1 - all.sizes / count * all.sizes / all.squares;
    const double tail =
        std::clamp(spread_of_sizes / normal_spread_of_sizes, 0.0, tuning::shape::heaviest_tail);
    const double effective_cells = all.squares / count / square(standard_error);
    // Symmetric noise leans too, towards its largest values, which is where the mean has erred.
    const double lean = std::abs(all.signed_squares);
    const double beyond_chance = std::max(lean - std::sqrt(all.fourth_powers), 0.0);
    const double scale = tail / all.squares / std::sqrt(std::max(effective_cells, 1.0));
    shape.skew = std::copysign(beyond_chance * scale, all.signed_squares);
    shape.possible_skew = lean * scale;
  }
  // The variance of one sample is added so that the ragged end of an exact cycle is no episode.
  shape.episode_share = all.episode / (all.squares + kept.variance);
  if (kept.variance * count > square(largest_normalised) / 2) {
    shape.episode_share = 1;  // a spike so large that normalising has clamped it
  }
  return shape;
}

}  // namespace steadyrun::detail
