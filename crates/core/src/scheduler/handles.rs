//! What an engine may do to the shared bounds.
//!
//! Offering a solution needs no trust, since the checker sees every answer. Raising the lower bound
//! can make an answer "optimal", so it takes a handle of its own. docs/architecture.md lists the files
//! that name [`Prover`], and a test holds that list.

use std::cell::Cell;
use std::ops::Deref;

use peakpack_model::{Goal, Layout, Spot};

use super::shared_bounds::SharedBounds;
use crate::presolve::{DecisionProblem, View};
use crate::settings::Rules;

/// Offers solutions.
#[derive(Clone, Copy)]
pub struct Finder<'a> {
    shared: &'a SharedBounds,
    /// Set when the engine improves the answer or the bound.
    has_gained: Option<&'a Cell<bool>>,
    /// The name under which that is noted, if it is.
    name: Option<&'static str>,
}

impl<'a> Finder<'a> {
    pub fn new(shared: &'a SharedBounds) -> Self {
        Self { shared, has_gained: None, name: None }
    }

    pub(super) fn reporting(shared: &'a SharedBounds, has_gained: &'a Cell<bool>, name: Option<&'static str>) -> Self {
        Self { shared, has_gained: Some(has_gained), name }
    }

    fn report(self, is_gain: bool) {
        if let Some(has_gained) = self.has_gained.filter(|_| is_gain) {
            has_gained.set(true);
        }
    }

    /// Keeps `layout` if it is the best so far.
    pub fn offer(self, layout: Layout) {
        self.report(self.shared.offer(layout, self.name));
    }

    /// The question whether the task fits `height`, or `None` if presolve refutes that. Presolve then
    /// raises the bound itself, so the engine that asked need not be trusted.
    pub fn presolve(self, view: View, height: u64, rules: Rules) -> Option<DecisionProblem> {
        let presolved = self.question(view, height, rules);
        if presolved.is_none() {
            self.shared.raise((height + 1).into(), "presolve", self.name);
        }
        presolved
    }
}

impl Deref for Finder<'_> {
    type Target = SharedBounds;

    fn deref(&self) -> &SharedBounds {
        self.shared
    }
}

/// Offers solutions, and raises the lower bound.
#[derive(Clone, Copy)]
pub struct Prover<'a>(Finder<'a>);

impl<'a> Prover<'a> {
    pub fn new(shared: &'a SharedBounds) -> Self {
        Self(Finder::new(shared))
    }

    pub(super) fn of(finder: Finder<'a>) -> Self {
        Self(finder)
    }

    /// Records that no solution is below `value`.
    pub fn raise(self, value: u128, source: &'static str) {
        self.report(self.shared.raise(value, source, self.name));
    }

    /// Records a layout that is proven optimal.
    pub fn close(self, layout: Layout, source: &'static str) {
        self.offer(layout);
        self.raise(self.gap().1, source);
    }

    /// Records a solution of the relaxation with this goal, which can then refute no greater height.
    pub fn offer_relaxed(self, goal: Goal, layout: &[Spot]) {
        self.shared.offer_relaxed(goal, layout);
    }
}

impl<'a> Deref for Prover<'a> {
    type Target = Finder<'a>;

    fn deref(&self) -> &Finder<'a> {
        &self.0
    }
}
