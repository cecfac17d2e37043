#include "binning/chunked.hpp"

#include <algorithm>
#include <stdexcept>

#include "binning/lags.hpp"
#include "binning/scan.hpp"

namespace steadyrun::detail {
namespace {

Observable slice(const Observable& x, std::size_t first, std::size_t count) {
  return {x.real.slice(first, count),
          x.imag ? std::optional(x.imag->slice(first, count)) : std::nullopt};
}

void append_to(std::vector<double>& held, SeriesView x) {
  held.resize(held.size() + x.size());
  Part{x, 0, 0}.read(0, x.size(), held.data() + (held.size() - x.size()));
}

}  // namespace

void ChunkedScan::Held::append(const Observable& samples) {
  append_to(real, samples.real);
  append_to(imag, samples.imag.value_or(SeriesView()));
}

void ChunkedScan::Held::keep_last(std::size_t count) {
  for (std::vector<double>* part : {&real, &imag}) {
    part->erase(part->begin(),
                part->end() - static_cast<std::ptrdiff_t>(std::min(count, part->size())));
  }
}

Observable ChunkedScan::Held::view(bool is_complex) const {
  return {real, is_complex ? std::optional<SeriesView>(imag) : std::nullopt};
}

ChunkedScan::ChunkedScan(bool is_complex, const BinningOptions& options,
                         std::optional<std::size_t> rank)
    : options_(options), rank_(rank), pyramids_(is_complex ? 2 : 1) {
  validate_binning(options);
  summary_.is_complex = is_complex;
}

void ChunkedScan::extend(const Observable& chunk) {
  const std::size_t count = chunk.real.size();
  if (count == 0) {
    return;
  }
  if (chunk.imag.has_value() != summary_.is_complex) {
    throw std::invalid_argument("the chunks of a series must all be real, or all be complex");
  }
  if (pass_ == Pass::levels) {
    if (seen_ == 0) {
      summary_.anchor = {chunk.real[0], chunk.imag ? (*chunk.imag)[0] : 0};
    }
    summary_.longest += count;
    const std::size_t last = std::min(count, cross_check_samples);
    lagged_.keep_last(cross_check_samples - last);
    lagged_.append(slice(chunk, count - last, last));
  }
  if (pass_ == Pass::levels || pass_ == Pass::rescaled_levels) {
    add_levels(chunk);
  } else if (pass_ == Pass::survey && !summary_.invalid) {
    reach_ = std::max(reach_, survey(summary_, chunk, seen_));
  } else if (pass_ == Pass::all_lags) {
    lagged_.append(chunk);
  }
  seen_ += count;
}

void ChunkedScan::add_levels(Observable chunk) {
  while (!chunk.real.empty()) {
    const std::size_t count = std::min(chunk.real.size(), segment_length - unfinished_.real.size());
    if (count == segment_length) {
      add_segment(slice(chunk, 0, count));
    } else if (unfinished_.append(slice(chunk, 0, count));
               unfinished_.real.size() == segment_length) {
      add_segment(unfinished_.view(summary_.is_complex));
      unfinished_.keep_last(0);
    }
    chunk = slice(chunk, count, chunk.real.size() - count);
  }
}

void ChunkedScan::add_segment(const Observable& segment) {
  const std::vector<Pyramid> own = segment_of(parts_of(segment, summary_), 0);
  for (std::size_t i = 0; i < own.size(); ++i) {
    pyramids_[i].append(own[i]);
  }
}

void ChunkedScan::end_levels() {
  if (!unfinished_.real.empty()) {
    add_segment(unfinished_.view(summary_.is_complex));
  }
  summary_.levels = levels_of(pyramids_.data(), summary_.is_complex);
  std::fill(pyramids_.begin(), pyramids_.end(), Pyramid{});
  unfinished_ = {};
}

ChunkedScan::Pass ChunkedScan::after_levels() {
  if (summary_.invalid) {
    summary_.invalid_rank = rank_;
  } else if (const std::size_t count = lag_samples(summary_, options_);
             count > lagged_.real.size()) {
    lagged_ = {};
    return Pass::all_lags;
  } else if (count > 0) {
    summarise_lags(summary_, lagged_.view(summary_.is_complex), count);
  }
  lagged_ = {};
  return Pass::none;
}

bool ChunkedScan::end_pass() {
  if (pass_ == Pass::none || summary_.longest == 0) {
    return false;
  }
  if (seen_ != summary_.longest) {
    throw std::invalid_argument("the series had another length when it was read again");
  }
  seen_ = 0;
  if (pass_ == Pass::levels || pass_ == Pass::rescaled_levels) {
    end_levels();
  }
  if (pass_ == Pass::levels && !is_sound(summary_)) {
    pass_ = Pass::survey;
  } else if (pass_ == Pass::survey && rescale(summary_, reach_)) {
    pass_ = Pass::rescaled_levels;
  } else {
    pass_ = after_levels();
  }
  return pass_ != Pass::none;
}

}  // namespace steadyrun::detail
