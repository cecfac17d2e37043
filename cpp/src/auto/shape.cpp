#include "auto/shape.hpp"

#include <algorithm>
#include <cmath>

#include "auto/sums.hpp"
#include "auto/tuning.hpp"

namespace steadyrun::detail {
namespace {

constexpr double normal_spread_of_sizes = 1 - 1 / (pi / 2);  // Var |y| / Var y

/// Sums over the samples of the deviation y that is left after smoothing to cells.
struct ShapeSums {
  double sizes = 0;           ///< Of |y|.
  double squares = 0;         ///< Of y^2.
  double signed_squares = 0;  ///< Of y |y|.
  double episode = 0;         ///< The most of `squares` that lies in one episode.

  void add(const KeptPart& part) {
    const std::vector<double>& cells = part.cells;
    const std::size_t width =
        std::max<std::size_t>(1, cells.size() / tuning::shape::episodes_per_run);
    ShapeSums own;
    double window = 0;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      own.sizes += std::abs(cells[i]);
      own.squares += square(cells[i]);
      own.signed_squares += cells[i] * std::abs(cells[i]);
      window += square(cells[i]) - (i < width ? 0 : square(cells[i - width]));
      own.episode = std::max(own.episode, window);
    }
    sizes += own.sizes;
    squares += own.squares / part.cell_length;
    signed_squares += own.signed_squares / part.cell_length;
    episode = std::max(episode, own.episode / part.cell_length);
  }
};

}  // namespace

Shape measure_shape(const Kept& kept, double standard_error) {
  ShapeSums all;
  for (const KeptPart& part : kept.parts) {
    all.add(part);
  }
  const double count = real(kept.count);
  Shape shape;
  if (all.squares > 0) {
    // A series that hops between two levels is lopsided by chance, and has no tail to miss.
    const double spread_of_sizes = 1 - all.sizes / count * all.sizes / all.squares;
    const double tail =
        std::clamp(spread_of_sizes / normal_spread_of_sizes, 0.0, tuning::shape::heaviest_tail);
    const double effective_cells = all.squares / count / square(standard_error);
    shape.skew =
        tail * all.signed_squares / all.squares / std::sqrt(std::max(effective_cells, 1.0));
  }
  // The variance of one sample is added so that the ragged end of an exact cycle is no episode.
  shape.episode_share = all.episode / (all.squares + kept.variance);
  if (kept.variance * count > square(largest_normalised) / 2) {
    shape.episode_share = 1;  // a spike so large that normalising has clamped it
  }
  return shape;
}

}  // namespace steadyrun::detail
