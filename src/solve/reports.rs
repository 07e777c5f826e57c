//! What solving reports besides a solution.

use peakpack_core::error::{Error, Result};
use peakpack_core::outcome::Bound;
use peakpack_model::{Decimal, Value};

use crate::common::solution::Solution;

/// The state of a running search.
pub struct Progress<'a> {
    /// The objective of the best answer so far.
    pub objective: Value,
    /// The best lower bound so far.
    pub lower_bound: Value,
    pub(super) room: &'a Result<()>,
    pub(super) build: &'a dyn Fn() -> Result<Solution>,
}

impl Progress<'_> {
    /// The best answer so far. This runs the checker, so it takes O(n log n).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit) if the instance is so large that the memory does not
    /// hold an answer beside the search. The first answer then comes before the search, and can be had.
    pub fn solution(&self) -> Result<Solution> {
        self.room.clone().and_then(|()| (self.build)())
    }

    /// Why the memory does not hold a [`solution`](Self::solution) now, if it does not.
    #[doc(hidden)]
    pub fn lack_of_room(&self) -> Option<&Error> {
        self.room.as_ref().err()
    }
}

/// The lower bounds on an instance, and the parameters that decide which exact method suits it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The highest of the bounds.
    pub best: Value,
    /// Each bound that applies, with its name.
    pub bounds: Vec<(&'static str, Value)>,
    /// Each parameter, with its name.
    pub parameters: Vec<(&'static str, Decimal)>,
}

impl Bounds {
    pub(super) fn of(found: &[Bound], value: impl Fn(u128) -> Value, parameters: Vec<(&'static str, Decimal)>) -> Self {
        let best = value(found.iter().map(|bound| bound.value).max().unwrap_or(0));
        Self { best, bounds: found.iter().map(|bound| (bound.source, value(bound.value))).collect(), parameters }
    }
}
