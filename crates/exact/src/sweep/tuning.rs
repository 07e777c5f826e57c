//! The tuning of the sweep.
//!
//! These numbers change how fast an answer comes, or where the y-check gives up. None can make a
//! refutation wrong. The limits that correctness rests on are `MOST_JOBS` and `LONGEST_SIDE` in `jobs`,
//! and `EXACT_IN_F32` and `WEIGHT_SUM` in `cuts`.

// Stages and dominance.

/// The mirror rule halves the spare room where that is less than the box divided by this.
pub(super) const TIGHT_DIVISOR: u128 = 5;
/// A job is small if the spare room, with that of the smaller jobs, is at least this many times its area.
pub(super) const SPARE_PER_SMALL_AREA: u128 = 3;
/// At most one in this many jobs is small.
pub(super) const SMALL_JOBS_DIVISOR: usize = 2;
/// The stages with small jobs may visit this many more states than those without.
pub(super) const EXTRA_LATER_VISITS: u64 = 1000;
/// If more than one in this many jobs has a longer one of its load, the search keeps the swap rules and gives up stages.
pub(super) const SWAPPABLE_DIVISOR: usize = 2;
/// So it does if fewer jobs of the first stage than this run at once, on average.
pub(super) const FEW_AT_ONCE: u32 = 3;
/// How many solutions of stages are remembered, so that they are followed up only once.
pub(super) const MOST_FINISHED: usize = 1 << 16;
/// How many dominance keys are remembered. More would not stay in the cache.
pub(super) const MOST_DOMINANCE_KEYS: usize = 100_000;
/// A state has a dominance key if its running jobs end at no more than this many times.
pub(super) const MOST_KEY_STEPS: usize = 2;
/// Of the running jobs, so many of the last to end may be swapped for heavier ones.
pub(super) const MOST_HEADROOMS: usize = 8;
/// The y-check of one schedule gives up after this many steps.
pub(super) const MOST_Y_CHECK_STEPS: u64 = 100_000;

/// A trace remembers the states in which no more jobs run than this.
pub(super) const MOST_RUNNING_TO_REMEMBER: u32 = 4;

// Reviews of the staging.

/// The first review comes after this many nanoseconds, and each later one after this many times the work before.
pub(super) const FIRST_REVIEW: u64 = 15_000_000;
pub(super) const REVIEW_GROWTH: u64 = 3;
/// The stagings that it tries: how many more areas the first stage leaves out, and whether the mirror rule changes.
pub(super) const NEIGHBOURS: [(isize, bool); 7] =
    [(-1, false), (0, true), (1, false), (1, true), (2, false), (3, true), (5, false)];
/// The first round of a review has a sample for each staging and job for every so many nanoseconds that the search
/// has had, within the next two numbers.
pub(super) const WORK_PER_SAMPLED_JOB: u64 = 3000;
pub(super) const FEWEST_SAMPLES: usize = 80;
pub(super) const MOST_SAMPLES: usize = 1000;
/// An estimate is given up, as infinite, at this many nanoseconds for each sample and job.
pub(super) const MOST_WORK_PER_SAMPLED_JOB: u64 = 20_000;
/// Each round keeps one in this many stagings, and takes this many times the samples.
pub(super) const HALVING: usize = 3;
/// The search begins again only if that divides the work left by this.
pub(super) const LEAST_GAIN: f64 = 3.0;
/// Nor does it for a staging that needs more than this many times the work so far. Such estimates say little.
pub(super) const REACHABLE_FACTOR: f64 = 3000.0;
/// No other staging is tried if the current one needs more than this many times the work so far.
pub(super) const HOPELESS_FACTOR: f64 = 1e6;
/// Of the two sweeps of a strip, one steps back if it needs this many times the work of the other.
pub(super) const RIVAL_FACTOR: f64 = 1.5;
/// The sweeps of a schedule have most of the time anyway. They take the rest with fewer slices to go than this.
pub(super) const NEAR_SLICES_OF_SCHEDULE: f64 = 100.0;

// The sweep that climbs from the lower bound.

/// It gives up a bold height after this many slices.
pub(super) const CLIMBING_PATIENCE: u32 = 100;
/// It steps back while the sweep from above expects to end within this many times its work so far.
pub(super) const NEARLY_DONE_FACTOR: f64 = 8.0;

// Sharing states among threads.

/// A worker hands its states back after this many nanoseconds, plus all its work so far over the divisor.
pub(super) const FIRST_TURN: u64 = 100_000;
pub(super) const TURN_GROWTH_DIVISOR: u64 = 10;
/// From this many open states on, the newest go first, so that no more pile up.
pub(super) const MOST_OPEN: usize = 1 << 15;
/// No state counts as a smaller part of the search. Subnormal numbers would slow the arithmetic.
pub(super) const LEAST_PART: f32 = f32::MIN_POSITIVE * 64.0;

// The pools of cuts.

/// How many cuts a pool keeps, and tests side by side.
pub(super) const POOL_SIZE: usize = 32;
/// The cuts over time slots heed a cap on the jobs if there are at most this many pairs of a free capacity and of free machines.
pub(super) const MOST_COUNTED_ROOMS: u32 = 1 << 14;
/// A separation round ends after this many pivots.
pub(super) const MOST_PIVOTS: usize = 300;
/// It also ends once the LP needs no more than this many slices beyond those that there are.
pub(super) const LEAST_VIOLATION: f64 = 1e-3;
/// After a round, the search runs for a multiple of the round's time that lies between these.
pub(super) const SHORTEST_PAUSE: f32 = 5.0;
pub(super) const LONGEST_PAUSE: f32 = 50.0;
/// The factors on that multiple after a round that finds a cut, and after one that does not.
pub(super) const PAUSE_AFTER_SUCCESS: f32 = 0.7;
pub(super) const PAUSE_AFTER_FAILURE: f32 = 1.2;
/// A pool rests while it refutes fewer children for each state than this, or than the next part of what the other does.
pub(super) const LEAST_WORTH: f32 = 0.02;
pub(super) const LEAST_RELATIVE_WORTH: f32 = 0.35;
/// The latest state has this weight in that average. A pool that rests is tested after every so many states.
pub(super) const WORTH_DECAY: f32 = 1.0 / 512.0;
pub(super) const TRIAL_INTERVAL: u32 = 16;
/// One in this many refutations is credited to a cut, whose activity then rises by the bump.
pub(super) const ACTIVITY_SAMPLING: u32 = 8;
pub(super) const ACTIVITY_BUMP: u32 = 128;
/// With each new cut, every activity loses one part in this many.
pub(super) const ACTIVITY_DECAY_DIVISOR: u32 = 16;
/// A new cut gets the activity of this rank from the bottom, and no less than the least.
pub(super) const NEW_CUT_RANK: usize = POOL_SIZE / 4;
pub(super) const LEAST_NEW_ACTIVITY: u32 = 16;

// Estimates of time in nanoseconds. The sweep counts these and not the clock, so that a run repeats exactly.

/// A full slice of the scheduler.
pub(super) const SLICE_WORK: f64 = 1e7;
/// To expand a state, to test a child, and to look up a dominance key.
pub(super) const STATE_WORK: u64 = 60;
pub(super) const CHILD_WORK: u64 = 50;
pub(super) const DOMINANCE_WORK: u64 = 30;
/// To take one state of a trace.
pub(super) const TRACED_STATE_WORK: u64 = 256;
/// To look for shapes that are too heavy.
pub(super) const SHAPES_WORK: u64 = 200;

pub(super) fn y_check_work(steps: u64) -> u64 {
    50 * (10 + steps)
}

pub(super) fn pivot_work(rows: usize) -> u64 {
    150 + (rows * rows / 2) as u64
}

/// To fill a knapsack table with `jobs` for all lengths up to `longest`.
pub(super) fn pricing_work(jobs: usize, longest: u32) -> u64 {
    jobs as u64 * (12 + (u64::from(longest) + 1) / 24)
}

/// To lift a cut to all `jobs`, and to store it for so many `lengths`.
pub(super) fn lifting_work(jobs: usize, lengths: usize) -> u64 {
    (lengths * (jobs + 4)) as u64
}
