#include "derived/digest.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <queue>
#include <stdexcept>
#include <utility>

#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

/// The straight line that would stand in for the knots between two others.
struct Chord {
  double miss;  ///< The largest error in rank, times the importance of its knot, `missed`.
  std::size_t missed;
  std::size_t first;
  std::size_t last;

  bool operator<(const Chord& other) const {
    return miss < other.miss || (miss == other.miss && first < other.first);
  }
};

Chord chord_of(const Digest& digest, const std::vector<double>& importance, std::size_t first,
               std::size_t last) {
  const Knot& low = digest[first];
  const Knot& high = digest[last];
  // Halves cannot overflow.
  const double span = std::max(high.value / 2 - low.value / 2, DBL_MIN);
  const double rise = (high.below - low.up_to) / span;
  Chord chord{-HUGE_VAL, first, first, last};
  for (std::size_t i = first + 1; i < last; ++i) {
    const double line = low.up_to + rise * (digest[i].value / 2 - low.value / 2);
    const double miss = std::max(digest[i].up_to - line, line - digest[i].below) * importance[i];
    if (miss > chord.miss) {
      chord.miss = miss;
      chord.missed = i;
    }
  }
  return chord;
}

}  // namespace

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

// Douglas and Peucker's way: put back the knot that is missed most, until there is no room. That
// keeps the edges of a gap and a value that many samples share, which even steps in rank would
// smear. The run's quantile lies at a rank in this block that strays from p by at least the
// binomial spread, and by far more under correlation, so a miss counts for less the farther it is.
void thin(Digest& digest, std::size_t knots, const std::vector<double>& ranks, std::size_t rows) {
  if (digest.size() <= knots) {
    digest.shrink_to_fit();
    return;
  }
  std::vector<double> importance(digest.size());
  for (const double p : ranks) {
    const double spread = std::sqrt(p * (1 - p) / real(rows));
    for (std::size_t i = 0; i < digest.size(); ++i) {
      const double distance = std::max({digest[i].below - p, p - digest[i].up_to, 0.0});
      importance[i] = std::max(importance[i], 1 / (spread + distance));
    }
  }
  std::vector<bool> is_kept(digest.size());
  is_kept.front() = is_kept.back() = true;
  std::priority_queue<Chord> chords;
  chords.push(chord_of(digest, importance, 0, digest.size() - 1));
  for (std::size_t count = 2; count < knots; ++count) {
    const Chord worst = chords.top();
    chords.pop();
    is_kept[worst.missed] = true;
    chords.push(chord_of(digest, importance, worst.first, worst.missed));
    chords.push(chord_of(digest, importance, worst.missed, worst.last));
  }
  Digest kept;
  kept.reserve(knots);
  for (std::size_t i = 0; i < digest.size(); ++i) {
    if (is_kept[i]) {
      kept.push_back(digest[i]);
    }
  }
  digest = std::move(kept);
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
    const bool rises = knot.value > before.value && knot.value < HUGE_VAL &&
                       knot.below >= before.up_to && knot.up_to >= knot.below && knot.up_to < 1.001;
    if (!rises) {
      throw std::invalid_argument("a digest does not rise");
    }
    before = knot;
  }
  return digest;
}

}  // namespace steadyrun::detail
