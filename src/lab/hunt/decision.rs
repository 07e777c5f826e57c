//! Whether a small instance beats a record, by single decisions of the exact search.

use peakpack_core::control::Control;
use peakpack_core::error::{Error, Result};
use peakpack_core::presolve::View;
use peakpack_exact::algorithms::branch_and_bound;
use peakpack_exact::probe::{Answer, Plan, Style};
use peakpack_model::{Goal, Layout, Task};

use super::settings::Shape;

/// The microseconds between two looks at the clock.
const EFFORT: u64 = 20_000;
const MEMORY: u64 = 1 << 20;

/// The ratio that a find must pass.
#[derive(Clone, Copy)]
pub(super) struct Bar {
    pub(super) ratio: f64,
    pub(super) takes_equal: bool,
}

impl Bar {
    /// Equal fractions of small integers have equal quotients, so ties are exact.
    pub(super) fn is_passed_by(self, ratio: f64) -> bool {
        ratio > self.ratio || self.takes_equal && ratio == self.ratio
    }

    /// The greatest value that does not pass against `reference`, or 0.
    pub(super) fn highest_below(self, reference: u64) -> u64 {
        let values = (0..=(self.ratio * reference as f64) as u64 + 1).rev();
        values.into_iter().find(|&value| !self.is_passed_by(value as f64 / reference as f64)).unwrap_or(0)
    }

    /// The greatest objective of `task` against which `value` passes, or 0.
    pub(super) fn greatest_reference(self, value: f64, task: &Task) -> u64 {
        let stacked: u64 = task.items.iter().map(|item| item.size().height).sum();
        let references = (1..=((value / self.ratio) as u64).saturating_add(1).min(stacked)).rev();
        references.into_iter().find(|&reference| self.is_passed_by(value / reference as f64)).unwrap_or(0)
    }
}

pub(super) struct Decider<'a> {
    control: &'a Control<'a>,
    /// What says whether a task has a cap or clusters.
    shape: Option<Shape>,
    /// It gives up after so many slices of search.
    pub(super) slices: u64,
}

impl<'a> Decider<'a> {
    pub(super) fn new(control: &'a Control) -> Self {
        Self { control, shape: None, slices: u64::MAX }
    }

    pub(super) fn for_shape(control: &'a Control, shape: Shape) -> Self {
        Self { shape: Some(shape), ..Self::new(control) }
    }

    /// A solution within `height`, or `None` if there is none. The goal must not be a cost.
    pub(super) fn layout_within(&self, task: &Task, height: u64) -> Result<Option<Layout>> {
        let (view, rules) = (View::of(task.goal), self.control.settings.rules);
        let plan = Plan { memory: MEMORY, ..Plan::new(view, Style::Dfs, self.control, 1) };
        let question = || match self.shape.and_then(|shape| shape.on_clusters(task)) {
            Some(own) => view.presolve_clusters(&own, height, rules),
            None => view.presolve(task, height, rules),
        };
        let Some(question) = (height > 0).then(question).flatten() else { return Ok(None) };
        let mut probe = plan.probe_of(question, height, &[]);
        for _ in 0..self.slices {
            match probe.run(task, EFFORT) {
                Answer::Fits(layout) => return Ok(Some(layout)),
                Answer::Refuted => return Ok(None),
                Answer::Open => self.control.stop.check()?,
                Answer::GaveUp => break,
            }
        }
        Err(Error::limit("the search has given up on an instance"))
    }

    /// A schedule of least cost.
    pub(super) fn cheapest(&self, task: &Task) -> Result<Layout> {
        let mut control = self.control.clone();
        (control.settings.iteration_limit, control.too_high) = (None, None);
        let outcome = branch_and_bound(task, &control)?;
        let meets =
            |bound: u128| matches!(task.goal, Goal::Cost(power) if power.meets(bound, task.value(&outcome.layout)));
        if outcome.bound.is_some_and(|bound| meets(bound.value)) {
            Ok(outcome.layout)
        } else {
            Err(Error::limit("an optimum was not proven in time"))
        }
    }
}
