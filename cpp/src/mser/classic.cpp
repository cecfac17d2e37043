#include "mser/classic.hpp"

#include <algorithm>
#include <limits>

#include "kernels/parallel.hpp"
#include "mser/rule.hpp"

namespace steadyrun::detail {

ClassicMSER::ClassicMSER(const Batches& batches, int threads) : batches_(batches) {
  // About sqrt(count) balances the work for each chunk against that of reading one again.
  const std::size_t count = batches.count();
  while (chunk_size_ < 2048 && chunk_size_ * chunk_size_ < count) {
    chunk_size_ *= 2;
  }
  const std::size_t chunks = (count + chunk_size_ - 1) / chunk_size_;
  suffix_.resize(chunks + 1);

  const int workers = thread_count(threads, count * batches.batch_size());
  const std::size_t tasks = workers == 1 ? 1 : 8 * static_cast<std::size_t>(workers);
  parallel_for(tasks, workers, [&](std::size_t task) {
    for (std::size_t c = chunks * task / tasks; c < chunks * (task + 1) / tasks; ++c) {
      // Centred on one of its own batches, a chunk loses at most log2(size) bits to cancellation.
      double centre = 0;
      batches.values(start(c), 1, &centre);
      const std::size_t size = start(c + 1) - start(c);
      const PowerSums sums = batches.moments(start(c), size, centre);
      const double shift = sums.sum / static_cast<double>(size);
      suffix_[c] = {centre + shift, sums.squares - sums.sum * shift};
    }
  });

  batches.values(count - 1, 1, &suffix_[chunks].mean);
  for (std::size_t c = chunks - 1; c-- > 0;) {
    const Moments<double>& later = suffix_[c + 1];
    const double share = static_cast<double>(chunk_size_) / kept(c);
    suffix_[c] = merge_moments(later, suffix_[c].mean - later.mean, suffix_[c].squares, share,
                               kept(c + 1) * share);
  }
}

std::size_t ClassicMSER::start(std::size_t chunk) const {
  return std::min(chunk * chunk_size_, batches_.count());
}

double ClassicMSER::kept(std::size_t chunk) const {
  return static_cast<double>(batches_.count() - start(chunk));
}

bool ClassicMSER::finite() const { return std::abs(suffix_[0].squares) < 0x1p1010; }

void ClassicMSER::scan(std::size_t chunk, std::vector<double>& out) const {
  out.resize(start(chunk + 1) - start(chunk));
  batches_.values(start(chunk), out.size(), out.data());
  const Moments<double>& later = suffix_[chunk + 1];
  double count = kept(chunk + 1);
  double sum = 0;
  double squares = later.squares;
  for (std::size_t i = out.size(); i-- > 0;) {
    const double deviation = out[i] - later.mean;
    sum += deviation;
    squares += deviation * deviation;
    count += 1;
    out[i] = mser_statistic(std::max(centred_squares(sum, squares, count), 0.0), count);
  }
}

std::size_t ClassicMSER::minimum(std::size_t candidates) const {
  double reachable = std::numeric_limits<double>::infinity();
  for (std::size_t c = 0; start(c) < candidates; ++c) {
    reachable = std::min(reachable, mser_statistic(suffix_[c].squares, kept(c)));
  }
  reachable *= 1 + 1e-9;  // room for rounding between a chunk's start and its scan

  EarliestMinimum best;
  std::vector<double> values;
  for (std::size_t c = 0; start(c) < candidates; ++c) {
    const double bound = mser_statistic(suffix_[c + 1].squares, kept(c));
    if (bound > reachable || bound >= best.statistic) {
      continue;
    }
    scan(c, values);
    const std::size_t count = std::min(values.size(), candidates - start(c));
    for (std::size_t i = 0; i < count; ++i) {
      best.offer(start(c) + i, values[i]);
    }
  }
  return best.cut;
}

std::size_t ClassicMSER::first_local_minimum(std::size_t candidates) const {
  double previous = std::numeric_limits<double>::infinity();
  std::vector<double> values;
  for (std::size_t cut = 0; cut < candidates; ++cut) {
    const std::size_t within = cut % chunk_size_;
    if (within == 0) {
      scan(cut / chunk_size_, values);
    }
    if (!clearly_below(values[within], previous)) {
      return cut - 1;
    }
    previous = values[within];
  }
  return candidates - 1;
}

std::vector<double> ClassicMSER::curve(std::size_t candidates) const {
  std::vector<double> all;
  all.reserve(candidates + chunk_size_);
  std::vector<double> values;
  for (std::size_t c = 0; start(c) < candidates; ++c) {
    scan(c, values);
    all.insert(all.end(), values.begin(), values.end());
  }
  all.resize(candidates);
  return all;
}

double ClassicMSER::statistic(std::size_t cut) const {
  std::vector<double> values;
  scan(cut / chunk_size_, values);
  return values[cut % chunk_size_];
}

double ClassicMSER::kept_mean(std::size_t cut) const {
  const std::size_t next = cut / chunk_size_ + 1;
  const double centre = suffix_[next].mean;
  const PowerSums sums = batches_.moments(cut, start(next) - cut, centre);
  return centre + sums.sum / static_cast<double>(batches_.count() - cut);
}

}  // namespace steadyrun::detail
