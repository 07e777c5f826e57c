//! The best answer (the incumbent) and the best lower bound so far.
//! Engines change them through [handles](super::handles).

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use peakpack_model::{ClusterTask, Goal, Layout, Spot, Task};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::outcome::{Bound, Details, Outcome};
use crate::presolve::{DecisionProblem, View};
use crate::settings::Rules;

/// How often the watcher looks for a cancellation and tells the listener.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);

pub struct SharedBounds {
    task: Arc<Task>,
    clusters: Option<ClusterTask>,
    state: Mutex<State>,
    settled: Condvar,
}

struct State {
    layout: Arc<Layout>,
    upper: u128,
    lower: Bound,
    /// As [`Control::too_high`].
    too_high: Option<u128>,
    /// For a strip: the least peak and the least makespan that its relaxations are known to reach.
    relaxed: [u64; 2],
    details: Details,
    workers: usize,
    failure: Option<Error>,
    /// Whether a bound and a value are close enough for the search to end.
    is_enough: Box<dyn Fn(u128, u128) -> bool + Send>,
}

impl State {
    fn is_closed(&self) -> bool {
        let is_decided = self.too_high.is_some_and(|too_high| self.upper < too_high || self.lower.value >= too_high);
        self.lower.value >= self.upper || is_decided || (self.is_enough)(self.lower.value, self.upper)
    }

    fn is_settled(&self) -> bool {
        self.is_closed() || self.workers == 0 || self.failure.is_some()
    }

    /// A gain by an engine without a name takes the credit away from the one before.
    fn credit(&mut self, detail: &'static str, engine: Option<&'static str>) {
        match engine {
            Some(name) => self.details.set(detail, name),
            None => self.details.remove(detail),
        }
    }
}

impl SharedBounds {
    /// Bounds whose incumbent is `first`, or the user's start if that is better.
    pub fn new(task: &Task, first: Layout, lower: Bound, control: &Control) -> Arc<Self> {
        Self::of(control.share(task), None, first, lower, control)
    }

    /// The same for jobs on clusters, which all have an area. A lone cluster without a cap is a plain task.
    pub fn on_clusters(task: &ClusterTask, first: Layout, lower: Bound, control: &Control) -> Arc<Self> {
        assert!(task.jobs.iter().all(|job| job.area() > 0), "a search takes the equivalent task");
        let clusters = (task.usable_clusters() > 1 || task.machines.is_some()).then(|| task.clone());
        Self::of(Arc::new(task.pooled()), clusters, first, lower, control)
    }

    fn of(task: Arc<Task>, clusters: Option<ClusterTask>, first: Layout, lower: Bound, control: &Control) -> Arc<Self> {
        let upper = task.value(&first);
        let state = State {
            layout: Arc::new(first),
            upper,
            lower,
            too_high: control.too_high,
            relaxed: [u64::MAX; 2],
            details: Details::default(),
            workers: 0,
            failure: None,
            is_enough: Box::new(|_, _| false),
        };
        let shared = Self { task, clusters, state: Mutex::new(state), settled: Condvar::new() };
        if let Some(start) = &control.start {
            shared.offer(start.clone(), None);
        }
        Arc::new(shared)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.state();
        let result = change(&mut state);
        if state.is_settled() {
            self.settled.notify_all();
        }
        result
    }

    /// Ends the search before the gap closes, once `is_enough` holds for the bound and the value.
    pub fn settle_for(&self, is_enough: impl Fn(u128, u128) -> bool + Send + 'static) {
        self.state().is_enough = Box::new(is_enough);
    }

    /// On clusters this is only a relaxation: what refutes it holds, but its solutions may not.
    pub fn task(&self) -> &Arc<Task> {
        &self.task
    }

    /// The question, if it has borders or a cap on jobs.
    pub fn clusters(&self) -> Option<&ClusterTask> {
        self.clusters.as_ref()
    }

    /// Whether the items fit `height`, with any borders and cap. `None` if presolve refutes that.
    pub fn question(&self, view: View, height: u64, rules: Rules) -> Option<DecisionProblem> {
        match &self.clusters {
            Some(clusters) => view.presolve_clusters(clusters, height, rules),
            None => view.presolve(&self.task, height, rules),
        }
    }

    /// The best bound and the best value.
    pub fn gap(&self) -> (u128, u128) {
        let state = self.state();
        (state.lower.value, state.upper)
    }

    /// The least value that is no longer of interest, so that a bound of this value ends the search.
    pub fn cutoff(&self) -> u128 {
        let state = self.state();
        state.too_high.map_or(state.upper, |too_high| too_high.min(state.upper))
    }

    /// The heights, peaks or makespans that are worth deciding, as a half-open range. That is the
    /// [`gap`](Self::gap), or the one value in question. Its ends need be neither proven nor reached.
    pub fn heights(&self) -> (u64, u64) {
        let state = self.state();
        let (lower, upper) = (state.lower.value, state.upper);
        match state.too_high.filter(|&too_high| too_high <= upper) {
            Some(too_high) => (lower.max(too_high.saturating_sub(1)) as u64, too_high as u64),
            None => (lower as u64, upper as u64),
        }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.state().is_closed()
    }

    pub fn layout(&self) -> Arc<Layout> {
        Arc::clone(&self.state().layout)
    }

    /// Keeps `layout` if it is the best so far, and says whether it is. An `engine` that is named gets the credit.
    pub(super) fn offer(&self, layout: Layout, engine: Option<&'static str>) -> bool {
        let value = self.task.value(&layout);
        self.change(|state| {
            let is_better = value < state.upper;
            if is_better {
                (state.layout, state.upper) = (Arc::new(layout), value);
                state.credit("answer_by", engine);
            }
            is_better
        })
    }

    /// Records a solution of the relaxation with this goal.
    pub(super) fn offer_relaxed(&self, goal: Goal, layout: &[Spot]) {
        let value = Task::of_sizes(goal, self.task.width, []).value(layout) as u64;
        let best = &mut self.state().relaxed[usize::from(goal == Goal::Makespan)];
        *best = value.min(*best);
    }

    /// The height from which on the relaxation with this goal can refute nothing.
    pub fn relaxed_upper(&self, goal: Goal) -> u64 {
        if goal == Goal::Height { u64::MAX } else { self.state().relaxed[usize::from(goal == Goal::Makespan)] }
    }

    /// Records that no solution is below `value`, and says whether that is news.
    pub(super) fn raise(&self, value: u128, source: &'static str, engine: Option<&'static str>) -> bool {
        self.change(|state| {
            let is_better = value > state.lower.value;
            if is_better {
                state.lower = Bound { value, source };
                state.credit("bound_by", engine);
            }
            is_better
        })
    }

    pub fn note(&self, name: &'static str, value: impl Into<serde_json::Value>) {
        self.state().details.set(name, value);
    }

    pub(super) fn worker_starts(&self) {
        self.state().workers += 1;
    }

    pub(super) fn worker_ends(&self, result: Result<()>) {
        self.change(|state| {
            state.workers -= 1;
            state.failure = state.failure.take().or(result.err());
        });
    }

    pub(super) fn wait_for_workers(&self, at_most: Duration) {
        drop(self.settled.wait_timeout_while(self.state(), at_most, |state| state.workers > 0));
    }

    /// The best answer and bound so far.
    pub(super) fn outcome(&self) -> Outcome {
        let state = self.state();
        Outcome { details: state.details.clone(), ..Outcome::bounded(state.layout.to_vec(), state.lower) }
    }

    /// Waits for the search to settle or for the limit, and keeps the listener informed.
    pub(super) fn watch(&self, control: &Control) -> Result<()> {
        loop {
            let patience = WATCH_INTERVAL.min(control.stop.time_left());
            let waited = self.settled.wait_timeout_while(self.state(), patience, |state| !state.is_settled());
            let state = waited.unwrap_or_else(PoisonError::into_inner).0;
            if let Some(failure) = &state.failure {
                return Err(failure.clone());
            }
            if state.is_settled() || control.stop.is_due() {
                return Ok(());
            }
            let (layout, standing) = (Arc::clone(&state.layout), (state.upper, state.lower));
            drop(state);
            (control.listener)(&layout, standing.0, standing.1);
        }
    }
}

#[cfg(test)]
mod tests {
    use peakpack_model::Size;

    use super::*;

    #[test]
    fn only_the_last_gain_has_the_credit() {
        let task = Task::of_sizes(Goal::Peak, 4, [Size::new(2, 5); 2]);
        let shared = crate::opening::shared_bounds(&task, &Control::default());
        let credit_after = |value, engine| {
            shared.raise(value, "test", engine);
            shared.state().details.0.iter().find(|entry| entry.0 == "bound_by").map(|entry| entry.1.clone())
        };
        assert_eq!(credit_after(6, Some("first")), Some("first".into()));
        assert_eq!(credit_after(6, Some("second")), Some("first".into()));
        assert_eq!(credit_after(7, None), None);
    }
}
