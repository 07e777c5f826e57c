//! How much time a proof deserves, judged by its own estimate of its progress.
//!
//! The constants here only move time between engines. No answer depends on them for its correctness.

use peakpack_core::scheduler::Flow;

/// Before this many slices of time, a search's estimate of its progress says little.
const SLICES_TO_JUDGE: u64 = 12;
/// A proof with fewer slices to go is worth finishing first: some twenty seconds.
pub(crate) const NEAR_SLICES: f64 = 2000.0;
/// So is one that needs less than this many times what it has had.
const NEAR_FACTOR: f64 = 4.0;
/// A proof is hopeless if it needs more than this many slices, and more than this many times what it has had.
const FAR_SLICES: f64 = 25.0 * NEAR_SLICES;
const FAR_FACTOR: f64 = 200.0;

/// A proof that is likely to end soon gets more time, and a hopeless one less. It has had `slices`, and
/// has searched the part `done` of its tree.
pub(crate) fn outlook(slices: u64, done: f64) -> Flow {
    if slices < SLICES_TO_JUDGE {
        return Flow::Continue;
    }
    outlook_by_slices(slices as f64, slices as f64 * (1.0 - done) / done, NEAR_SLICES)
}

/// The same for a proof with an estimate of its own, of the slices that it has `left`. Fewer than `near` are few.
pub(crate) fn outlook_by_slices(spent: f64, left: f64, near: f64) -> Flow {
    if left < near.max(NEAR_FACTOR * spent) {
        Flow::RaisePriority
    } else if left > FAR_SLICES.max(FAR_FACTOR * spent) {
        Flow::LowerPriority
    } else {
        Flow::Continue
    }
}
