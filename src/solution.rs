//! A checked answer.

use peakpack_model::{Placement, Problem, Value};

use crate::options::named_choice;
use crate::outcome::Details;

named_choice! {
    /// Whether an answer is proven to be the best.
    Status {
        /// The lower bound equals the objective.
        Optimal = "optimal",
        /// A better answer may exist.
        Feasible = "feasible",
    }
}

/// An answer that has passed the checker, with the best bound that was proven.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The problem that was solved.
    pub problem: Problem,
    /// The algorithm's name.
    pub algorithm: String,
    /// Whether `lower_bound` equals `objective`.
    pub status: Status,
    /// The height, peak, cost or makespan.
    pub objective: Value,
    /// No solution is better than this.
    pub lower_bound: Value,
    /// The bound or the method that proved `lower_bound`.
    pub bound_source: String,
    /// The wall-clock time of the run.
    pub seconds: f64,
    /// One for each item, in input order, with copies expanded in place.
    pub placements: Vec<Placement>,
    pub(crate) details: Details,
}

impl Solution {
    /// What the algorithm reports about its run, such as its back end or its largest table.
    pub fn details(&self) -> impl Iterator<Item = (&str, String)> {
        self.details
            .0
            .iter()
            .map(|(name, value)| (*name, value.as_str().map_or_else(|| value.to_string(), str::to_owned)))
    }
}
