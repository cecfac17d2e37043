#include "serial/packed_runs.hpp"

#include "auto/assess.hpp"

namespace steadyrun::detail {

std::string pack_runs(const std::vector<SeriesView>& runs, const Config& config) {
  ByteWriter out;
  for (const Run& run : summarise_runs(runs, config)) {
    run.save(out);
  }
  return out.bytes();
}

std::vector<Run> unpack_runs(const std::vector<std::string_view>& ranks) {
  std::vector<Run> runs;
  for (const std::string_view bytes : ranks) {
    for (ByteReader in(bytes); in.remaining() > 0;) {
      runs.push_back(Run::load(in));
    }
  }
  return runs;
}

Estimate pool_packed_runs(const std::vector<std::string_view>& ranks, const Config& config) {
  return assess(unpack_runs(ranks), config).estimate;
}

}  // namespace steadyrun::detail
