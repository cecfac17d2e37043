#include "auto/cosines.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "auto/sums.hpp"
#include "auto/tuning.hpp"

namespace steadyrun::detail {
namespace {

/// The cosine and sine of a, 2a, 3a, ...
class Rotation {
 public:
  explicit Rotation(double angle) : step_cos_(std::cos(angle)), step_sin_(std::sin(angle)) {}

  void next() {
    const double turned = cos * step_cos_ - sin * step_sin_;
    sin = sin * step_cos_ + cos * step_sin_;
    cos = turned;
  }

  double cos = 1;
  double sin = 0;

 private:
  double step_cos_;
  double step_sin_;
};

}  // namespace

Cosines cosines_of(const KeptPart& part) {
  using tuning::spectrum::most_cosines;
  const std::vector<double>& cells = part.cells;
  const double merged = part.blocks_per_cell;
  const double samples = real(part.count);
  const double size = real(cells.size());
  std::array<double, most_cosines> twice_cos{};
  std::array<double, most_cosines> scale{};
  std::vector<Cosine> cosines(std::min(most_cosines, cells.size() - 1));
  Rotation cell(pi / (2 * size));
  Rotation block(pi / (2 * size * merged));
  for (std::size_t j = 0; j < cosines.size(); ++j) {
    cell.next();
    block.next();
    twice_cos[j] = 2 - 4 * square(cell.sin);
    const double undo_halving = merged * block.sin / cell.sin;
    scale[j] = cell.cos * undo_halving * square(undo_halving);
    cosines[j].frequency = block.sin * (2 * size * merged / pi);
  }
  // Clenshaw's recurrence, for all frequencies at once and two cells a step.
  std::array<double, most_cosines> newer{};
  std::array<double, most_cosines> older{};
  std::size_t left = cells.size();
  if (left % 2 == 1) {
    newer.fill(cells[--left]);
  }
  for (; left > 0; left -= 2) {
    const double second = cells[left - 1];
    const double first = cells[left - 2];
    for (std::size_t j = 0; j < most_cosines; ++j) {
      older[j] = (second - older[j]) + twice_cos[j] * newer[j];
      newer[j] = (first - newer[j]) + twice_cos[j] * older[j];
    }
  }
  for (std::size_t j = 0; j < cosines.size(); ++j) {
    cosines[j].power = square((newer[j] - older[j]) * scale[j]) * (2 / samples);
  }
  return {part.count, std::move(cosines)};
}

}  // namespace steadyrun::detail
