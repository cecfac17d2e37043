#include "derived/digest.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "summary/sums.hpp"

namespace steadyrun::detail {

Digest digest_of(std::vector<WeightedValue>& samples, double below, double above) {
  std::sort(samples.begin(), samples.end(), [](const WeightedValue& a, const WeightedValue& b) {
    return a.value < b.value || (a.value == b.value && a.weight < b.weight);
  });
  Digest digest;
  digest.reserve(samples.size());
  double total = below;
  for (const WeightedValue& sample : samples) {
    if (digest.empty() || digest.back().value != sample.value) {
      digest.push_back({sample.value + 0.0, total, total});  // -0 and 0 are one value
    }
    digest.back().up_to = total += sample.weight;
  }
  total += above;
  for (Knot& knot : digest) {
    knot.below /= total;
    knot.up_to /= total;
  }
  return total > 0 ? digest : Digest();
}

Knot shares_at(const Digest& digest, double value, std::size_t next) {
  if (next == digest.size()) {
    return {value, 1, 1};
  }
  const Knot& high = digest[next];
  if (high.value == value) {
    return high;
  }
  if (next == 0) {
    return {value, 0, 0};
  }
  const Knot& low = digest[next - 1];
  double share = low.up_to;
  if (high.below > share) {
    const double span = high.value - low.value;
    const double way = std::isinf(span) ? 0.5 : (value - low.value) / span;
    share = std::min(share + (high.below - share) * way, high.below);
  }
  return {value, share, share};
}

Digest merge(const Digest& a, const Digest& b, double share) {
  if (a.empty() || b.empty()) {
    return a.empty() ? b : a;
  }
  Digest both;
  both.reserve(a.size() + b.size());
  for (std::size_t i = 0, j = 0; i < a.size() || j < b.size();) {
    const double value =
        std::min(i < a.size() ? a[i].value : HUGE_VAL, j < b.size() ? b[j].value : HUGE_VAL);
    const Knot early = shares_at(a, value, i);
    const Knot late = shares_at(b, value, j);
    both.push_back({value, early.below * (1 - share) + late.below * share,
                    early.up_to * (1 - share) + late.up_to * share});
    i += i < a.size() && a[i].value == value ? 1 : 0;
    j += j < b.size() && b[j].value == value ? 1 : 0;
  }
  return both;
}

// The run's quantile lies at a rank in this block that strays from p by at least the binomial
// spread, and by far more under correlation. So ranks are spaced evenly in asinh((rank - p) /
// spread): the error of interpolating is then a small part of how far the block strays.
void thin(Digest& digest, std::size_t knots, double p, std::size_t rows) {
  if (digest.size() > knots) {
    const double spread = std::sqrt(p * (1 - p) / real(rows));
    const double lowest = std::asinh(-p / spread);
    const double step = (std::asinh((1 - p) / spread) - lowest) / real(knots - 1);
    std::size_t kept = 1;
    std::size_t next = 1;
    for (std::size_t k = 1; k + 1 < knots; ++k) {
      const double rank = p + spread * std::sinh(lowest + step * real(k));
      // Where values are sparser than ranks, the spare knots go to the values that follow.
      const std::size_t last = digest.size() - (knots - k);
      while (next < last && digest[next].up_to < rank) {
        ++next;
      }
      digest[kept++] = digest[next++];
    }
    digest[kept++] = digest.back();
    digest.resize(kept);
  }
  digest.shrink_to_fit();
}

void save_digest(ByteWriter& out, const Digest& digest) {
  out.integer(digest.size());
  for (const Knot& knot : digest) {
    out.real(knot.value);
    out.real(knot.below);
    out.real(knot.up_to);
  }
}

Digest load_digest(ByteReader& in, std::size_t knots) {
  const std::uint64_t size = in.integer();
  if (size > knots) {
    throw std::invalid_argument("a digest has too many knots");
  }
  Digest digest(static_cast<std::size_t>(size));
  Knot before{-HUGE_VAL, 0, 0};
  for (Knot& knot : digest) {
    knot = {in.real(), in.real(), in.real()};
    if (!(knot.value > before.value && knot.value < HUGE_VAL && knot.below >= before.up_to &&
          knot.up_to >= knot.below && knot.up_to < 1.001)) {
      throw std::invalid_argument("a digest does not rise");
    }
    before = knot;
  }
  return digest;
}

}  // namespace steadyrun::detail
