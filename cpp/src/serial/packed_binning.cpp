#include "serial/packed_binning.hpp"

#include <cstdint>

#include "serial/bytes.hpp"

namespace steadyrun::detail {
namespace {

void save(ByteWriter& out, const BinningSummary& summary) {
  const auto number = [&](Complex value) {
    out.real(value.real());
    if (summary.is_complex) {
      out.real(value.imag());
    }
  };
  out.integer(summary.is_complex ? 1 : 0);
  out.integer(summary.has_twins ? 1 : 0);
  out.integer(summary.longest);
  out.real(summary.exponent);
  number(summary.anchor);
  number(summary.lag_centre);
  out.integer(summary.levels.size());
  for (const BinMoments& level : summary.levels) {
    out.integer(level.count);
    number(level.mean);
    out.real(level.squares);
  }
  out.integer(summary.lags.size());
  for (const Lag& lag : summary.lags) {
    out.integer(lag.pairs);
    number(lag.early);
    number(lag.late);
    number(lag.product);
  }
  out.integer(summary.invalid ? summary.invalid->index : absent_count);
  if (summary.invalid) {
    out.real(summary.invalid->value);
    out.integer(summary.invalid_rank ? *summary.invalid_rank : absent_count);
  }
}

BinningSummary load(ByteReader& in) {
  BinningSummary summary;
  const auto count = [&] { return static_cast<std::size_t>(in.integer()); };
  const auto number = [&] { return Complex{in.real(), summary.is_complex ? in.real() : 0}; };
  summary.is_complex = in.integer() != 0;
  summary.has_twins = in.integer() != 0;
  summary.longest = count();
  summary.exponent = static_cast<int>(in.real());
  summary.anchor = number();
  summary.lag_centre = number();
  for (std::size_t left = count(); left > 0; --left) {
    summary.levels.push_back({count(), number(), in.real()});
  }
  for (std::size_t left = count(); left > 0; --left) {
    summary.lags.push_back({count(), number(), number(), number()});
  }
  if (const std::uint64_t index = in.integer(); index != absent_count) {
    summary.invalid = {static_cast<std::size_t>(index), in.real()};
    if (const std::uint64_t rank = in.integer(); rank != absent_count) {
      summary.invalid_rank = static_cast<std::size_t>(rank);
    }
  }
  return summary;
}

}  // namespace

std::string pack(const std::vector<BinningSummary>& summaries) {
  ByteWriter out;
  for (const BinningSummary& summary : summaries) {
    save(out, summary);
  }
  return out.bytes();
}

std::vector<BinningSummary> unpack_summaries(std::string_view bytes) {
  std::vector<BinningSummary> summaries;
  for (ByteReader in(bytes); in.remaining() > 0;) {
    summaries.push_back(load(in));
  }
  return summaries;
}

std::string merge_packed(std::string_view a, std::string_view b) {
  ByteReader first(a);
  ByteReader second(b);
  ByteWriter out;
  while (first.remaining() > 0 || second.remaining() > 0) {
    save(out, merge(load(first), load(second)));
  }
  return out.bytes();
}

}  // namespace steadyrun::detail
