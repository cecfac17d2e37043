#include "summary/normalised.hpp"

#include <algorithm>
#include <limits>

#include "summary/scaling.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// The binary exponent of the largest spread in, or distance from the origin of, some blocks.
class Extent {
 public:
  explicit Extent(double origin) : origin_(origin) {}

  void include(const Block& block) {
    distance_ = std::max(distance_, std::abs(block.anchor - origin_));
    if (block.exponent == 0) {
      squares_ = std::max(squares_, block.squares);
    } else if (block.squares > 0) {
      rescaled_ = std::max(rescaled_, block.exponent + half_exponent(block.squares));
    }
  }

  [[nodiscard]] int exponent() const {
    const double distance = std::min(distance_, std::numeric_limits<double>::max());
    return std::max({rescaled_, distance > 0 ? std::ilogb(distance) : no_size,
                     squares_ > 0 ? half_exponent(squares_) : no_size});
  }

 private:
  static int half_exponent(double squares) { return std::ilogb(std::sqrt(squares)); }

  double origin_;
  double distance_ = 0;
  double squares_ = 0;
  int rescaled_ = no_size;
};

class Normaliser {
 public:
  explicit Normaliser(const Units& units)
      : units_(units), factor_(std::ldexp(1.0, -units.exponent)) {}

  /// Converts all blocks in a loop without branches. False if any needs more care.
  bool convert_plainly(const Blocks& blocks, double* __restrict means,
                       double* __restrict squares) const {
    unsigned exponents = 0;
    const double size = sum_over(0, blocks.size(), [&](std::size_t i) {
      exponents |= static_cast<unsigned>(blocks[i].exponent);
      scale(blocks[i], means[i], squares[i]);
      return means[i] * means[i] + squares[i];
    });
    return exponents == 0 && std::abs(units_.exponent) < 60 &&
           size < square(largest_normalised / 2);
  }

  void convert(const Block& block, double& mean, double& squares) const {
    const double step = block.anchor - units_.origin;
    if (block.exponent == 0 && std::abs(units_.exponent) < 400 && std::abs(step) < 0x1p400) {
      scale(block, mean, squares);
    } else {
      // Add in a unit that holds both terms: a spike's step and offset nearly cancel.
      const int unit =
          std::max(block.squares > 0 ? block.exponent : units_.exponent,
                   step == 0 ? units_.exponent : difference_exponent(block.anchor, units_.origin));
      const double scaled_step = scaled_difference(block.anchor, units_.origin, unit);
      mean = std::ldexp(scaled_step + std::ldexp(block.offset, block.exponent - unit),
                        unit - units_.exponent);
      squares = std::ldexp(block.squares, 2 * (block.exponent - units_.exponent));
    }
    mean = clamped(mean);
    squares = std::min(squares, largest_normalised * largest_normalised);
  }

 private:
  void scale(const Block& block, double& mean, double& squares) const {
    mean = ((block.anchor - units_.origin) + block.offset) * factor_;
    squares = block.squares * factor_ * factor_;
  }

  static double clamped(double value) {
    return std::min(std::max(value, -largest_normalised), largest_normalised);
  }

  Units units_;
  double factor_;
};

}  // namespace

Units units_of(const std::vector<const BlockSeries*>& runs) {
  const double origin = runs.front()->blocks().back().anchor;
  Extent extent(origin);
  for (const BlockSeries* run : runs) {
    const Blocks& blocks = run->blocks();
    for (std::size_t i = blocks.size() / 2; i < blocks.size(); ++i) {
      extent.include(blocks[i]);
    }
    if (run->tail_length() > 0) {
      extent.include(run->tail());
    }
  }
  // Where the second halves are constant, the last blocks that move set the scale.
  for (std::size_t back = 1; back < BlockSeries::capacity && extent.exponent() == no_size; ++back) {
    for (const BlockSeries* run : runs) {
      if (back <= run->blocks().size()) {
        extent.include(run->blocks()[run->blocks().size() - back]);
      }
    }
  }
  return {origin, extent.exponent() == no_size ? 0 : extent.exponent()};
}

NormalisedBlocks normalise(const BlockSeries& run, const Units& units) {
  const Normaliser normaliser(units);
  const Blocks& blocks = run.blocks();
  NormalisedBlocks normalised;
  normalised.samples = run.samples();
  normalised.block_length = run.block_length();
  normalised.means.resize(blocks.size());
  normalised.squares.resize(blocks.size());
  if (!normaliser.convert_plainly(blocks, normalised.means.data(), normalised.squares.data())) {
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      normaliser.convert(blocks[i], normalised.means[i], normalised.squares[i]);
    }
  }
  normalised.tail_length = run.tail_length();
  if (normalised.tail_length > 0) {
    normaliser.convert(run.tail(), normalised.tail_mean, normalised.tail_squares);
  }
  return normalised;
}

}  // namespace steadyrun::detail
