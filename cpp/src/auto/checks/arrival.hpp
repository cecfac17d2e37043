// How a run came to stand still. A warm-up dies away, or heads straight for its end. A run that
// stops at full swing has frozen, and one that only ever moved now and then holds events.
#pragma once

#include <cstddef>
#include <cstdint>

#include "summary/block_series.hpp"
#include "summary/normalised.hpp"

namespace steadyrun::detail {

enum class Arrival : std::uint8_t {
  moving,   ///< It has not stopped.
  idle,     ///< It never moved, or only jumped from its first value.
  settled,  ///< Its motion died away, or led straight there.
  events,   ///< It stood still for most of the time before, too.
  frozen    ///< It stopped at full swing.
};

struct Ending {
  Arrival arrival = Arrival::moving;
  std::size_t since = 0;  ///< In samples, to the nearest later block.
  bool trembles = false;  ///< It still moves, but by next to nothing.
  /// The motion halfway to the standstill over that just before it, as variances.
  double fade = 0;
  double needed_fade = 0;
};

/// `blocks` are those of `run`, which is not empty.
Ending ending_of(const BlockSeries& run, const NormalisedBlocks& blocks);

}  // namespace steadyrun::detail
