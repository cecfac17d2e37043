// Every tuned constant of the default method and of the stopping rule. They were chosen by
// simulation: docs/method.md, verdicts.md and monitor.md give the rules, and validation/ measures
// them.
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
/// A steady run often starts that far off, and a long cut costs it precision. So unless the
/// distance somewhere is this much more, which chance seldom gives,
constexpr double chance_excess = 8.5;
/// the search stops at one such part of the run.
constexpr std::size_t brief_parts = 256;
/// Three times as far from the level, where a slow drift does not reach.
constexpr double glaring = 9 * unusual;
/// Evidence is capped, so that a start must be unusual for two thirds of its length to be cut.
constexpr double evidence_cap = 1.5;
/// A transient goes on fading in the noise, for this many times its fade from glaring to unusual.
constexpr double margin_per_fade = 2.5;
/// That margin is a guess, so it takes at most one such part of the first half.
constexpr std::size_t margin_parts = 3;
/// A cut that swallows a short run hides a disagreement, if it is this many times what the longer
/// runs need.
constexpr std::size_t times_needed_cut = 2;
}  // namespace cut

/// The prior over spectra. A weight holds for each corner, and corners lie half an octave apart.
/// The weights trade a sharp error on short memory against coverage where a slow mode hides.
namespace curves {
/// 1 + rise x. Blocks far longer than the memory are independent but for their shared edges.
struct Tilt {
  double rise;
  double prior;
};
constexpr Tilt tilts[] = {{0, 1},       {-0.15, 0.25}, {-0.3, 0.25},
                          {-0.5, 0.25}, {0.2, 0.08},   {0.45, 0.08}};

/// floor + (1 - floor - faster) / (1 + u) + faster / (1 + u / times_faster^2), u = (f / corner)^2.
struct Relaxation {
  double floor;
  double faster;
  double prior;
  /// In half cycles over the run. Below it the weight fades, since a few high powers would fit
  /// such a curve by chance.
  double lowest_corner;
};
constexpr Relaxation relaxations[] = {
    {0, 0, 0.01, 5},        // one time scale
    {0.07, 0.33, 0.01, 7},  // several, as in a queue
    {0.05, 0, 0.006, 12},   // a slow mode over fast noise, from strong
    {0.15, 0, 0.006, 12},   //
    {0.3, 0, 0.006, 12},    //
    {0.55, 0, 0.002, 12},   //
    {0.8, 0, 0.001, 12},    // to faint
    {1.6, 0, 0.01, 64},     // a dip at zero: it narrows the interval, so it needs many powers
    {5, 0, 0.01, 64}};
constexpr double times_faster = 5;

/// A damped oscillator, as under a thermostat. So sharp a peak seldom fits by chance, and can have
/// a high weight.
constexpr double resonance_quality = 2.4;
constexpr double resonance_prior = 0.3;
constexpr double lowest_resonance = 12;
/// A lower corner cannot be told from a random walk, whose variance would have no bound.
constexpr double random_walk_corner = 2;
}  // namespace curves

namespace error {
/// What one more fitted level costs in log weight. It lies between Akaike's price and Schwarz's,
/// because no curve is exactly right and a wide band would be trusted too readily.
constexpr double cost_per_level = 1.25;
constexpr double cost_per_log_power = 0.25;
/// The weight of a band with fewer powers fades, and one with fewer still is not tried.
constexpr double narrowest_band = 8;
constexpr double fewest_powers = 5;
/// The curves disagree less than real spectra do, so their scatter counts for this much.
constexpr double doubt_of_curves = 1.5;
/// The slow motion of a run is what its lowest powers hold: twice as many as a verdict asks for.
constexpr double slow_powers = 64;
/// A band over this many times the mean of those below it is an oscillation.
constexpr double highest_peak = 3;
/// Keeps the slope of any sine under two standard errors, and seldom matters for noise.
constexpr double edge_weight = 6;
}  // namespace error

namespace shape {
/// Fast noise would hide the shape of the slow motion, so blocks are merged down to this many.
constexpr std::size_t most_cells = 192;
/// An episode is one such part of a run: long enough to hold a whole excursion.
constexpr std::size_t episodes_per_run = 16;
/// Caps the weight of a tail, which is 1 for normal data, so that one excursion cannot blow it up.
constexpr double heaviest_tail = 1.5;
}  // namespace shape

namespace interval {
/// How much further the interval reaches towards the long tail, for each unit of the normal
/// quantile, to make up for excursions that the run has missed.
constexpr double widening_per_skew = 10.5;
constexpr double most_widening = 0.75;
/// The other side gives up less, since a run with many excursions misses there.
constexpr double narrowing_per_widening = 0.3;
constexpr double most_narrowing = 0.08;
}  // namespace interval

namespace standstill {
/// Discrete series stand still now and then. A standstill is suspect only if it is this many times
/// as long as any other.
constexpr double times_longest = 8;
/// So few standstills are no habit that excuses one another, in a run that moves in so many blocks.
constexpr std::size_t most_isolated = 3;
constexpr std::size_t fewest_busy_blocks = 32;
/// A run only trembles if its variance is under this share of the upper quartile of the runs'.
constexpr double least_share_of_variance = 1e-3;
/// A variance is too rough for that comparison with fewer samples, or in a run under one such part
/// of the longest.
constexpr std::size_t fewest_to_compare = 20;
constexpr std::size_t comparable_parts = 4;
}  // namespace standstill

namespace arrival {
/// Motion has died away if its variance fell this many times, from halfway to the last such part of
/// the way. Less will do if it ends in pauses, as rounding makes it: noise that freezes does not.
constexpr double least_fade = 1000;
constexpr double least_rounded_fade = 50;
constexpr std::size_t last_parts = 8;
/// Fewer cells show neither a fade nor a full swing.
constexpr std::size_t fewest_cells = 8;
/// Fewer moves are jumps, and no glide.
constexpr std::size_t fewest_moves = 3;
/// A run has all but stopped once its motion stays under this many times that of its last blocks,
constexpr double times_tremble = 300;
constexpr std::size_t trembling_blocks = 32;
/// if it was this many times that bound just before. A transient crosses the bound gently.
constexpr double abrupt_drop = 10;
}  // namespace arrival

namespace runaway {
/// The record is set before the last such part of a run, which a blow-up may fill.
constexpr std::size_t last_parts = 8;
/// The end is several blocks, since a growing oscillation may just be crossing its level.
constexpr std::size_t last_blocks = 4;
constexpr std::size_t fewest_blocks = last_parts * last_blocks;
/// The end of a steady run holds the record about once in 200, and seldom by this factor.
constexpr double alarming_reach = 1.7;
/// A floor on the record, as a share of the variance. An exact cycle has none.
constexpr double least_excess = 0.15;
}  // namespace runaway

namespace shift {
constexpr std::size_t fewest_blocks = 20;
/// A shorter step is a runaway or a spike.
constexpr std::size_t fewest_blocks_a_side = 4;
/// A queue's excursion at its end looks like a step, so a step must be this many times any earlier
/// excursion of its length.
constexpr double times_widest = 1.5;
/// One of many skewed runs is often that far ahead of the others, which must be beaten by more.
constexpr double times_other_runs = 3;
/// Where a line is alarming too, a step must explain this many long-run variances more.
constexpr double clearly_better = 16;
/// The search is worth this many independent tests.
constexpr double places = 30;
/// A step of less than this many times the long-run variance hardly raises that.
constexpr double worth_removing = 8;
}  // namespace shift

namespace drift {
/// The same for a line, which all falls on the lowest power.
constexpr double worth_removing = 2;
}  // namespace drift

namespace cumulative {
constexpr std::size_t fewest_blocks = 64;
/// After a longer fixed warm-up, 1 / t varies too little to be told from a constant.
constexpr double most_skipped_parts = 8;
/// Steady noise and random walks depart by a factor of 4 or more, and running averages by chance.
constexpr double least_departure = 1.7;
/// The first blocks are few, so their roughness is uncertain by this much more.
constexpr double first_leeway = 1.3;
}  // namespace cumulative

namespace settling {
/// Eight blocks to an eighth.
constexpr std::size_t fewest_blocks = 64;
/// The spread of the first half over that of the last eighth. Noise and random walks stay far
/// below.
constexpr double died_away = 100;
/// A spent exponential falls by more in each of the last eighths, and a power of time by less.
constexpr double fall_per_eighth = 2;
/// The limit may be this many times the last spread away, since a fade can hide a slower one.
constexpr double reach_if_fading = 2000;
/// Otherwise the present pace may go on for a thousand times the run.
constexpr double reach_if_not = 30000;
}  // namespace settling

namespace dependence {
/// Sparse or short runs can be equal by chance, so twins must change this often.
constexpr std::size_t fewest_twin_changes = 64;
/// Only so many are compared pair by pair, for one that is the start of another.
constexpr std::size_t most_runs_in_pairs = 1024;
/// With fewer runs the score of their correlation cannot reach its threshold.
constexpr std::size_t fewest_neighbours = 16;
/// About one false alarm in five thousand.
constexpr double alarming_score = 3.5;
}  // namespace dependence

namespace verdict {
/// Assurance rises from 0 here to 1 at ten times as many effective samples.
constexpr double effective_for_assurance = 300;
/// About one false alarm in a thousand. Full assurance adds 1, which makes it about
/// one in thirty thousand.
constexpr double lowest_alarming_score = 3;
/// With fewer kept samples a trend or a disagreement means nothing.
constexpr std::size_t fewest_to_judge = 20;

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
constexpr double fewest_independent = 32;
constexpr double independent_waived_by_assurance = 12;
/// Many short runs do not show that any has forgotten its start.
constexpr double fewest_independent_in_a_run = 5;
/// Above this share of the slow variance, the error rests on a single event.
constexpr double largest_episode_share = 0.9;
/// With so few independent samples among so many kept ones, the reason suggests a random walk.
constexpr double wandering_independent = 10;
constexpr std::size_t wandering_kept = 100;
/// A settled run's bound is read as a 95% interval, to give it a standard error.
constexpr double settled_tail = 0.025;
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
/// margin on the half-width is this over the error's degrees of freedom,
constexpr double margin_per_dof = 0.7;
/// and the square of this over the effective samples, since an error that is too small also looks
/// too sure.
constexpr double effective_for_margin = 105;
/// Under a loose tolerance this many effective samples set the length,
constexpr double floor_if_symmetric = 66;
/// and more for a skewed series: until it has shown its rare excursions, its mean and its error are
/// too small together.
constexpr double floor_per_squared_skew = 12000;
/// The runs that have missed them look the least skewed, so a little skew counts for more, up to a
/// limit.
constexpr double floor_per_squared_slight_skew = 50000;
constexpr double most_floor_for_slight_skew = 133;
/// Stopping also picks the moment when a drift looks smallest. So it waits while any metric has a
/// trend that chance would give this seldom.
constexpr double trend_chance = 0.025;
/// At full assurance that score is this much higher, which leaves the verdict's own test.
constexpr double trend_per_assurance = 2;
}  // namespace stopping

}  // namespace steadyrun::detail::tuning
