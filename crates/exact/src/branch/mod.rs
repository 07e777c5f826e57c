//! Branch and bound.
//!
//! A height, a peak or a makespan is found by deciding one value at a time, with `skyline` for
//! rectangles and `cumulative` for schedules. `cost` searches for the least cost directly.
//!
//! Those two branching schemes only say which moves a state has. `tree` and `lazy` search them depth
//! first. Both schemes keep their unplaced items in `remaining`, and prune by
//! the tests of `room`. On several clusters, `assignment` asks them about one cluster at a time.

mod assignment;
mod cost;
mod cumulative;
mod failed;
mod lazy;
mod patterns;
mod remaining;
mod room;
mod skyline;
mod tree;
mod tuning;

use peakpack_core::scheduler::EngineSpec;

pub(crate) use self::assignment::Assignment;
use self::cost::CostSearch;
pub(crate) use self::cost::NAME;
pub(crate) use self::cumulative::Cumulative;
pub(crate) use self::lazy::LazyTree;
pub(crate) use self::skyline::SkylineBranching;
pub(crate) use self::tree::{Space, Tree};

pub fn cost_engine(share: u32) -> EngineSpec {
    EngineSpec::exact(share, CostSearch::default)
}
