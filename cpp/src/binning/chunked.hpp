// The scan's summary of a series that is never in memory at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "binning/levels.hpp"
#include "steadyrun/binning.hpp"

namespace steadyrun::detail {

/// Gives the bits of `summarise`, wherever the chunks are cut. The caller passes all the samples
/// in order, and does so again for as long as `end_pass` asks. Most series need one pass.
class ChunkedScan {
 public:
  /// Throws for a bad option. `rank` is as in `summarise`.
  ChunkedScan(bool is_complex, const BinningOptions& options, std::optional<std::size_t> rank);

  void extend(const Observable& chunk);
  /// True if another pass is needed. Throws if this one was not as long as the first.
  bool end_pass();
  [[nodiscard]] const BinningSummary& summary() const noexcept { return summary_; }

 private:
  enum class Pass : std::uint8_t { levels, survey, rescaled_levels, all_lags, none };

  /// Copies of samples.
  struct Held {
    std::vector<double> real;
    std::vector<double> imag;

    void append(const Observable& samples);
    void keep_last(std::size_t count);
    [[nodiscard]] Observable view(bool is_complex) const;
  };

  void add_levels(Observable chunk);
  void add_segment(const Observable& segment);
  void end_levels();
  Pass after_levels();

  BinningOptions options_;
  std::optional<std::size_t> rank_;
  Pass pass_ = Pass::levels;
  std::size_t seen_ = 0;  ///< In this pass.
  BinningSummary summary_;
  std::vector<Pyramid> pyramids_;
  double reach_ = 0;
  Held unfinished_;  ///< The start of a segment.
  Held lagged_;      ///< The last samples.
};

}  // namespace steadyrun::detail
