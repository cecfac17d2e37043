// Every tuned constant of the default method and of the stopping rule. They were chosen by
// simulation: docs/method.md and docs/monitor.md give the rules, and validation/ measures them.
#pragma once

#include <cstddef>

namespace steadyrun::detail::tuning {

namespace cut {
/// With fewer blocks the second half cannot show what is usual, and nothing is cut.
constexpr std::size_t fewest_blocks = 10;
/// Moving averages span one such part of the run. Narrow ones see spikes and ringing, and wide ones
/// a shift that noise hides.
constexpr std::size_t narrowest_window_parts = 512;
constexpr std::size_t widest_window_parts = 32;
/// A squared distance from the level is unusual at this many times its late average.
constexpr double unusual = 3.5;
/// Three times as far from the level, where a slow drift does not reach.
constexpr double glaring = 9 * unusual;
/// Evidence is capped, so that a start must be unusual for two thirds of its length to be cut.
constexpr double evidence_cap = 1.5;
/// A transient goes on fading in the noise, for this many times its fade from glaring to unusual.
constexpr double margin_per_fade = 1.5;
/// That margin is a guess, so it takes at most one such part of the first half.
constexpr std::size_t margin_parts = 3;
/// A cut that swallows a short run hides a disagreement, if it is this many times what the longer
/// runs need.
constexpr std::size_t times_needed_cut = 2;
}  // namespace cut

namespace spectrum {
/// The powers taken from a run. More would sharpen the error, but would reach further from
/// frequency zero.
constexpr std::size_t most_cosines = 64;
/// Enough cells that the highest cosine is barely aliased.
constexpr std::size_t most_cells = 3 * most_cosines;
/// The lowest powers are always kept, since too few lie below them to compare with.
constexpr std::size_t first_octave_end = 8;
/// An octave that stands this far above those below is an oscillation: one chance in ten thousand.
constexpr double rising_score = 3.7;
/// The corner is fitted again to this many powers, to find the slowest of several time scales.
constexpr double low_band = 24;
/// The band ends where the fitted slope is still a small correction, so a wrong model costs little.
constexpr double band_per_corner = 0.5;
/// A narrower band would leave too few degrees of freedom.
constexpr double narrowest_band = 12;
/// A lower corner cannot be told from a random walk, whose correction would have no bound.
constexpr double lowest_trusted_corner = 6;
/// The corner is sought between a random walk and a spectrum that is flat over the whole band.
constexpr double lowest_corner = 0.5;
constexpr double highest_corner = 2048;
/// Enough to bracket it within 14%, which is far inside its noise.
constexpr int corner_bisections = 6;
}  // namespace spectrum

namespace error {
/// The cut, the band and its correction all come from the same data, so a cosine counts for less.
constexpr double dof_per_cosine = 0.8;
/// So few cosines leave no band to choose, and count in full.
constexpr double undiscounted_cosines = 4;
}  // namespace error

namespace shape {
/// An episode is one such part of a run: long enough to hold a whole excursion.
constexpr std::size_t episodes_per_run = 16;
/// Caps the weight of a tail, which is 1 for normal data, so that one excursion cannot blow it up.
constexpr double heaviest_tail = 1.2;
}  // namespace shape

namespace interval {
/// How much further the interval reaches towards the long tail, for each unit of the normal
/// quantile, to make up for excursions that the run has missed.
constexpr double widening_per_skew = 5.5;
constexpr double most_widening = 0.6;
/// The other side gives up less, since the skew may be chance.
constexpr double narrowing_per_widening = 0.5;
constexpr double most_narrowing = 0.15;
}  // namespace interval

namespace standstill {
/// Discrete series stand still now and then. A first or last standstill is suspect only if it is
/// this many times as long as any other,
constexpr std::size_t times_longest = 8;
/// and the last only if it also covers one such part of the run.
constexpr std::size_t frozen_parts = 10;
/// A run only trembles if its variance is under this share of the median run's.
constexpr double least_share_of_variance = 1e-3;
/// A variance is too rough for that comparison with fewer samples, or in a run under one such part
/// of the longest.
constexpr std::size_t fewest_to_compare = 20;
constexpr std::size_t comparable_parts = 4;
}  // namespace standstill

namespace verdict {
/// Assurance rises from 0 here to 1 at ten times as many effective samples.
constexpr double effective_for_assurance = 300;
/// About one false alarm in a thousand. Full assurance adds 1, which makes it about
/// one in thirty thousand.
constexpr double lowest_alarming_score = 3;
/// With fewer kept samples a trend or a disagreement means nothing.
constexpr std::size_t fewest_to_judge = 20;
/// Sparse or short runs can be equal by chance, so twins must change this often.
constexpr std::size_t fewest_twin_changes = 64;

/// A cut can hide a drift if it took one such part of the samples,
constexpr std::size_t hiding_cut_parts = 10;
/// the uncut slope is this many standard errors, and so many more at full assurance,
constexpr double uncut_drift = 2.5;
constexpr double uncut_drift_per_assurance = 1.5;
/// and this share of that slope is left.
constexpr double surviving_slope_share = 0.4;
/// A glaring warm-up is no straight line, so the kept slope must then be this many standard errors.
constexpr double drift_after_glaring_cut = 2;

/// With fewer effective samples the interval is too narrow.
constexpr double fewest_effective = 50;
/// The same for the slowest motion. At full assurance that motion is weak, and so many fewer do.
constexpr double fewest_independent = 40;
constexpr double independent_waived_by_assurance = 15;
/// Many short runs do not show that any has forgotten its start.
constexpr double fewest_independent_in_a_run = 5;
/// Above this share of the slow variance, the error rests on a single event.
constexpr double largest_episode_share = 0.9;
/// With so few independent samples among so many kept ones, the reason suggests a random walk.
constexpr double wandering_independent = 10;
constexpr std::size_t wandering_kept = 100;
}  // namespace verdict

namespace forecast {
/// Aims past a threshold, since a short run understates its own correlation.
constexpr double spare = 1.5;
/// Taking out the mean makes even a random walk seem to hold this many independent samples.
constexpr double independent_in_random_walk = 2;
/// Floors on the independent samples seen, which keep the forecast finite.
constexpr double least_independent = 1;
constexpr double least_independent_in_a_run = 0.5;
/// After a single episode: long enough to see several.
constexpr double growth_after_episode = 5;
/// Drift passes for long correlation, so the forecast for an unsteady run is held between these.
constexpr double least_unsteady_growth = 2;
constexpr double most_unsteady_growth = 10;
/// Where an estimate gives no length at all.
constexpr std::size_t blind_growth = 2;
}  // namespace forecast

namespace stopping {
/// Fewer samples could hardly hold the effective samples that stopping needs.
constexpr std::size_t first_check = 128;
/// A run overshoots by at most one such part, and checks stay a small share of the work.
constexpr std::size_t checks_per_doubling = 8;
/// The first few hundred samples of a slow transient look flat.
constexpr std::size_t default_min_samples = 1024;
/// The first `ok` comes when the cut has only just caught up with the warm-up, and leaves its tail.
/// A reason in stopping.cpp quotes this share in words.
constexpr double most_warmup_share = 0.2;
/// Stopping at the first narrow interval picks the moments when the error is underestimated. The
/// margin on the half-width leaves room for that,
constexpr double margin = 1.18;
/// and a floor on the effective samples keeps the run going until the error is known fairly well.
constexpr double floor_if_symmetric = 150;
/// Until a skewed series has shown its rare excursions, its mean and error are too small together.
constexpr double floor_per_lopsidedness = 800;
constexpr double most_lopsidedness = 0.5;
}  // namespace stopping

}  // namespace steadyrun::detail::tuning
