//! The schedules that `branch::cumulative` and `sweep` may skip, and why one solution always remains.
//!
//! Source: the left-shift rule of Demeulemeester and Herroelen, "A branch-and-bound procedure for the
//! multiple resource-constrained project scheduling problem".
//!
//! Jobs run within a horizon T under a capacity C. The *spare room* is T·C less their area. The *mirror
//! image* of a schedule runs backwards: a job of length p that started at s starts at T − p − s.
//!
//! **Mirror rule.** Without windows, the mirror image of a solution is a solution. So a search may ask
//! for either one of these properties, though not for both:
//!
//! - [`Mirror::Anchor`]: a chosen job starts by (T − p)/2. Its starts in the two images add up to T − p.
//! - [`Mirror::HalfSpare`]: at most half of the spare room is idle before ⌊T/2⌋. The first halves of the
//!   two images are disjoint parts of one schedule, so together they have at most all of it.
//!
//! **Left-shift rule.** Among the solutions with the chosen property, take one with the least sum of
//! starts. Starting a job earlier keeps either property, since the anchor gets no later and the first
//! half gets no emptier. So in this solution no single job can start earlier. It follows that
//!
//! 1. every job starts at its release or at the end of another job;
//! 2. no job starts after its release if the capacity that was free just before would have held it;
//! 3. no job waits while an idle stretch after its release would hold the whole of it.
//!
//! The searches branch only on the times of 1. With `Rule::LeftShift` they also cut what breaks 2 or 3.
//!
//! **Swap rules.** Give each job a priority, which rises with its load. Among equal loads the anchor has the highest,
//! and the others rank by length. Take the solution with the least sum of start × length × priority in place of the
//! least sum of starts. No job of it can start earlier. Nor can a job change places with a later one of higher priority
//! that follows it directly or has its length, since either swap would lower that sum. Such a swap moves load only
//! forwards, so it keeps the mirror rule unless it delays the anchor, and that swap is never made. The sweep cuts
//! these schedules:
//!
//! - With `Rule::LongerFirst`, after Boschetti and Montaletti, "An exact algorithm for the two-dimensional strip-packing
//!   problem": a job starts as one of the same load and of lower priority ends. Their swap changes no load.
//! - With `Rule::HeavierFirst`: the capacity that stayed free beside a job would have held a heavier one in its place,
//!   and that one starts as it ends, or starts later and has its length. The lighter job then runs only where one of
//!   the two ran before, so it fits too.
//!
//! A job that ends at a border is not followed directly by one that starts there.
//!
//! **A cap on jobs** changes only what "would have held it" means: a machine must be free too.
//!
//! **Borders** between clusters count as releases, so 1 allows a start at a border, and 2 says nothing about one.
//! Clusters can be permuted and mirrored one by one. So the anchor starts in the first half of the first cluster.

use peakpack_core::settings::{Rule, Rules};

/// How a search tells a schedule from its mirror image.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mirror {
    /// It visits both.
    Off,
    /// A chosen job starts in the first half of its range.
    Anchor,
    /// At most half of the spare room is idle in the first half of the time.
    HalfSpare,
}

impl Mirror {
    /// The form of the rule for jobs without windows that leave `spare` room.
    ///
    /// Halving that room cuts far more than an anchor where it is less than `tight_below`. If it is 0 or 1,
    /// there is too little to halve.
    pub(crate) fn choose(rules: Rules, spare: u128, tight_below: u128) -> Self {
        if !rules.has(Rule::Mirror) {
            Self::Off
        } else if spare > 1 && spare < tight_below {
            Self::HalfSpare
        } else {
            Self::Anchor
        }
    }
}
