//! The tuning of the probes. These numbers change how fast an answer comes, and never whether it is right.

/// No search remembers more bytes than this.
pub(super) const MOST_MEMORY: u64 = 128 << 20;

/// A search on the largest or the widest items begins with one in this many of all items.
pub(super) const FIRST_SUBSET_DIVISOR: usize = 2;
/// When they fit, it adds one item, and one more for every this many that it had.
pub(super) const SUBSET_GROWTH_DIVISOR: usize = 32;
/// Learning on the largest items steps back once presolve leaves more than this many, which it hardly ever refutes.
pub(super) const MOST_FOR_LEARNING: u64 = 42;
/// When the height falls, fewer may be enough to refute. So many of the largest items are then dropped, while a search
/// on the widest begins anew.
pub(super) const SUBSET_RETREAT: usize = 2;

/// The narrow jobs of a schedule are cut into no more slices than this, and the rest are left out.
pub(super) const MOST_SLICES: usize = 500;
/// The two sides are tried if the jobs that stay whole have at least the area of all jobs divided by this.
pub(super) const LEAST_WHOLE_DIVISOR: u128 = 2;
