#pragma once

#include <cstddef>
#include <vector>

#include "serial/bytes.hpp"
#include "steadyrun/mser.hpp"

namespace steadyrun::detail {

/// MSER on the latest samples of a run. It has the members of `WholeRunMSER`.
class WindowMSER {
 public:
  WindowMSER(std::size_t batch_size, std::size_t window);

  void extend(SeriesView x);

  [[nodiscard]] MSERResult result() const;
  [[nodiscard]] bool passes(double threshold) const;

  void save(ByteWriter& out) const;
  void load(ByteReader& in, std::size_t samples);

 private:
  [[nodiscard]] SeriesView latest() const;

  MSEROptions options_;
  std::size_t window_;
  std::size_t samples_ = 0;
  /// A circular buffer, unrolled: it holds up to two windows, so the latest is always in one piece.
  std::vector<double> buffer_;
};

}  // namespace steadyrun::detail
