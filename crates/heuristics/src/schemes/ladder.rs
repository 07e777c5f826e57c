//! The ladder of thresholds, and the certification.
//!
//! The additive term of a scheme on clusters can certify nearly anything. So its climb goes on until an answer is *good*,
//! which means certified without that term.

use peakpack_core::bounds;
use peakpack_core::bounds::clusters::Care;
use peakpack_core::control::Control;
use peakpack_core::error::{Error, ErrorKind, Result};
use peakpack_core::outcome::{Bound, BoxedPacking, Outcome, Promise, Report, Rung};
use peakpack_model::{ClusterTask, Size, Task};

use super::caps::Caps;
use super::input::SchemeInput;
use super::last_rung::{self, CompleteSearch};
use super::shape_choice;

// Tuning. An answer is certified against a lower bound, so no guarantee depends on these.

/// The finest δ of a guided rung is 2 to the minus this.
const FINEST: u32 = 11;

/// With more items than this, the first certified answer ends the climb.
const MOST_TO_REFINE: usize = 1000;

/// With more items than this, fine rungs are slow, as each item needs a position. The climb then refines
/// only to 1 + ε, and ends once the next number of rungs has gained nothing.
const MOST_TO_REFINE_FULLY: usize = 250;
const FRUITLESS_RUNGS: usize = 2;

/// On clusters the classes change more from rung to rung, so a climb has this many fruitless rungs.
const FRUITLESS_RUNGS_ON_CLUSTERS: usize = 4;

/// For an answer that is certified and not good, the last rung gets this many slices on each thread: about a second.
const SLICES_FOR_GOOD_ANSWER: u64 = 100;

/// With more jobs than this, a climb on clusters begins with the linear bounds alone.
const MOST_FOR_EARLY_LPS: usize = 20_000;

/// Once an answer is certified, an LP gets the work of its rung divided by this.
const REFINING_WORK_DIVISOR: u64 = 16;

/// With no more items than this, the last rung is faster than more work on the guided ones.
const FEW_ITEMS: usize = 12;

/// Past 1/δ = this over ε, no scheme rounds heights any more finely.
const FINEST_ROUNDING: f64 = 5.0;

/// A climb that is not certified after this rung has stalled.
const STALLED_RUNG: usize = 2;

/// Up to this many items, the last rung may well mend a weak bound. So once there is an answer, the guided
/// rungs end after the time limit divided by the next.
const MOST_TO_SEARCH: usize = 200;
const GUIDED_TIME_DIVISOR: u32 = 2;

/// A run of the lower bounds gets the time that is left, divided by this.
const BOUNDS_TIME_DIVISOR: u32 = 4;

pub struct Scheme {
    pub(super) promise: Promise,
    /// 1/δ on the first rung.
    pub(super) first_delta: u64,
    /// The climb goes on after a certified answer, until one is within this part of ε of the bound.
    pub(super) refines_to: Option<f64>,
    pub(super) build: fn(&SchemeInput) -> Option<BoxedPacking>,
}

pub(super) struct Answer {
    pub(super) value: u128,
    pub(super) rung: Rung,
    pub(super) built: BoxedPacking,
}

/// A run of a scheme on its way up the ladder.
pub(super) struct Climb<'a> {
    scheme: &'a Scheme,
    task: &'a Task,
    clusters: Option<&'a ClusterTask>,
    control: &'a Control<'a>,
    lower: Bound,
    pub(super) best: Option<Answer>,
}

impl<'a> Climb<'a> {
    pub(super) fn new(scheme: &'a Scheme, task: &'a Task, control: &'a Control) -> Self {
        let lower =
            bounds::with_small_lps(task, &control.stop.or_after(control.stop.time_left() / BOUNDS_TIME_DIVISOR));
        Self::from(lower, scheme, task, None, control)
    }

    /// `task` has the jobs of `clusters` in one cluster.
    pub(super) fn on_clusters(
        scheme: &'a Scheme,
        task: &'a Task,
        clusters: &'a ClusterTask,
        control: &'a Control,
    ) -> Self {
        let care = if clusters.jobs.len() > MOST_FOR_EARLY_LPS { Care::Simple } else { Care::SmallLps };
        let stop = control.stop.or_after(control.stop.time_left() / BOUNDS_TIME_DIVISOR);
        Self::from(bounds::clusters::best(clusters, care, &stop, u128::MAX), scheme, task, Some(clusters), control)
    }

    fn from(
        lower: Bound,
        scheme: &'a Scheme,
        task: &'a Task,
        clusters: Option<&'a ClusterTask>,
        control: &'a Control,
    ) -> Self {
        let nothing = || Answer { value: 0, rung: Self::rungs(scheme)[0], built: BoxedPacking::default() };
        Self { scheme, task, clusters, control, lower, best: task.items.is_empty().then(nothing) }
    }

    fn rungs(scheme: &Scheme) -> Vec<Rung> {
        let deltas = (scheme.first_delta.ilog2()..=FINEST).map(|power| 1 << power);
        (1..).zip(deltas).map(|(number, delta)| Rung { number, delta, mu: 2 * delta, is_last: false }).collect()
    }

    fn epsilon(&self) -> f64 {
        self.control.settings.epsilon.to_f64()
    }

    pub(super) fn is_certified(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.value <= self.scheme.promise.limit(self.lower.value))
    }

    /// Whether the best answer is certified, and on clusters also good.
    pub(super) fn is_enough(&self) -> bool {
        let is_good = |best: &Answer| best.value <= self.scheme.promise.plain().limit(self.lower.value);
        self.is_certified() && (self.clusters.is_none() || self.best.as_ref().is_some_and(is_good))
    }

    fn is_done(&self) -> bool {
        let is_close = |part: f64| {
            self.best
                .as_ref()
                .is_some_and(|best| best.value as f64 <= self.lower.value as f64 * (1.0 + part * self.epsilon()))
        };
        let aim = match self.task.items.len() {
            0..=MOST_TO_REFINE_FULLY => self.scheme.refines_to,
            count => self.scheme.refines_to.filter(|_| count <= MOST_TO_REFINE).map(|_| 1.0),
        };
        self.is_enough() && aim.is_none_or(is_close) || self.control.stop.is_due()
    }

    /// Whether finer thresholds would change nothing, as every item is large and no rounding gets finer.
    fn is_finest_of_use(&self, rung: Rung) -> bool {
        let is_large = |size: &Size| {
            (self.clusters.is_some_and(|task| !task.is_geometric)
                || size.width.saturating_mul(rung.delta) > self.task.width)
                && size.height.saturating_mul(rung.delta / 4) > self.lower.value as u64
        };
        (rung.delta as f64 * self.epsilon() >= FINEST_ROUNDING || self.lower.value <= rung.delta.pow(2).into())
            && self.task.items.iter().flat_map(|item| item.shapes()).all(is_large)
    }

    fn try_shapes(&mut self, input: &SchemeInput, lp_columns: u64) {
        let to_beat = self.best.as_ref().map(|best| best.value as u64);
        let Some(mut built) = (self.scheme.build)(&SchemeInput { to_beat, ..*input }) else { return };
        let layout = built.layout();
        let value = self.task.value(&layout);
        if self.best.as_ref().is_none_or(|best| value < best.value) {
            (self.control.listener)(&layout, value, self.lower);
            built.effort.lp_columns += lp_columns;
            self.best = Some(Answer { value, rung: input.rung, built });
        }
    }

    /// Climbs the guided rungs. `adjust` may change the caps of each.
    pub(super) fn guided_rungs(&mut self, adjust: impl Fn(Caps) -> Caps) {
        let (task, control, sizes) = (self.task, self.control, self.task.sizes());
        let mut tried_shapes = Vec::new();
        let may_close = sizes.len() <= MOST_TO_SEARCH;
        let share = control.stop.or_after(control.stop.time_left() / if may_close { GUIDED_TIME_DIVISOR } else { 1 });
        for rung in Self::rungs(self.scheme) {
            let stop = if self.best.is_some() { &share } else { &control.stop };
            if self.is_done() || stop.is_due() {
                break;
            }
            let mut caps = adjust(Caps::new(rung, self.epsilon(), sizes.len(), control.memory()));
            caps.lp_work /= if self.is_enough() { REFINING_WORK_DIVISOR } else { 1 };
            let input = SchemeInput {
                task,
                clusters: self.clusters,
                sizes: &sizes,
                lower: self.lower.value as u64,
                to_beat: None,
                rung,
                caps,
                epsilon: self.epsilon(),
                promise: &self.scheme.promise,
                seed: control.settings.seed,
                stop,
            };
            if task.is_rigid() {
                self.try_shapes(&input, 0);
            } else if self.is_certified() {
                // Shapes that have been certified are good enough to refine.
                tried_shapes.iter().for_each(|(sizes, columns): &(Vec<_>, _)| {
                    self.try_shapes(&SchemeInput { sizes, ..input }, *columns);
                });
            } else {
                let mut guesses = shape_choice::guesses(&input);
                tried_shapes.clear();
                while !self.is_done()
                    && let Some((sizes, columns)) = guesses.next()
                {
                    self.try_shapes(&SchemeInput { sizes: &sizes, ..input }, columns);
                    tried_shapes.push((sizes, columns));
                }
            }
            let patience = if self.clusters.is_some() { FRUITLESS_RUNGS_ON_CLUSTERS } else { FRUITLESS_RUNGS };
            let is_fruitless = sizes.len() > MOST_TO_REFINE_FULLY
                && self.best.as_ref().is_some_and(|best| best.rung.number + patience <= rung.number);
            if self.is_finest_of_use(rung) && (self.is_certified() || sizes.len() <= FEW_ITEMS)
                || is_fruitless && self.is_certified()
            {
                break;
            }
            // The large LPs take longer than most climbs, so they wait until one has stalled.
            if rung.number == STALLED_RUNG && !self.is_enough() && sizes.len() > bounds::FEW_ITEMS {
                let stop = control.stop.or_after(control.stop.time_left() / BOUNDS_TIME_DIVISOR);
                self.lower = self.lower.max(match self.clusters {
                    Some(clusters) => bounds::clusters::best(clusters, Care::Best, &stop, u128::MAX),
                    None => bounds::best(task, &stop, u128::MAX),
                });
            }
        }
    }

    /// Searches until `promise` is kept. Returns whether that gave the answer or its bound.
    fn last_rung(&mut self, promise: &Promise, control: &Control, complete: CompleteSearch) -> Result<bool> {
        let guided = self.best.as_ref().map(|best| (best.value, &best.built));
        let (built, bound) =
            last_rung::search((self.task, self.clusters), promise, guided, self.lower, control, complete)?;
        let has_raised = bound.value > self.lower.value;
        self.lower = self.lower.max(bound);
        let value = self.task.value(&built.layout());
        let has_answered =
            self.best.as_ref().is_none_or(|best| value < best.value && best.value > promise.limit(self.lower.value));
        if has_answered {
            let rung = Rung { number: Self::rungs(self.scheme).len() + 1, is_last: true, ..Rung::default() };
            self.best = Some(Answer { value, rung, built });
        }
        Ok(has_raised || has_answered)
    }

    /// The last rung ends uncertified at these limits alone.
    fn limit_reached(&self) -> Result<&'static str> {
        match self.control.stop.check().map_err(|due| due.kind()) {
            Err(ErrorKind::Interrupted) => Ok("interrupt"),
            Err(_) => Ok("time-limit"),
            Ok(()) if self.control.settings.iteration_limit.is_some() => Ok("iteration-limit"),
            Ok(()) => Err(Error::internal("the last rung ended uncertified, and at no limit")),
        }
    }

    fn finish(mut self, complete: CompleteSearch) -> Result<Outcome> {
        let (promise, control) = (&self.scheme.promise, self.control);
        self.guided_rungs(|caps| caps);
        let mut used_last_rung =
            !self.is_certified() && !control.stop.is_due() && self.last_rung(promise, control, complete)?;
        if self.is_certified() && !self.is_enough() && self.task.items.len() <= MOST_TO_SEARCH && !control.stop.is_due()
        {
            let mut brief = control.clone();
            let limit = control.settings.iteration_limit.unwrap_or(u64::MAX);
            brief.settings.iteration_limit = Some(limit.min(SLICES_FOR_GOOD_ANSWER));
            used_last_rung |= self.last_rung(&promise.plain(), &brief, complete)?;
        }
        let stopped_by = (!self.is_certified()).then(|| self.limit_reached()).transpose()?;
        let Some(Answer { rung, built, .. }) = self.best else {
            return Err(control.stop.check().err().unwrap_or_else(|| Error::internal("the last rung gave no answer")));
        };
        let (outcome, seeks_plain_ratio) = (Outcome::bounded(built.layout(), self.lower), self.clusters.is_some());
        let report = Report { promise: promise.clone(), rung, built, used_last_rung, seeks_plain_ratio, stopped_by };
        Ok(Outcome { scheme: Some(report), ..outcome })
    }
}

pub fn climb(scheme: &Scheme, task: &Task, control: &Control, complete: CompleteSearch) -> Result<Outcome> {
    Climb::new(scheme, task, control).finish(complete)
}

/// The same for a scheme on clusters. Every job must take room.
pub fn climb_on_clusters(
    scheme: &Scheme,
    task: &ClusterTask,
    control: &Control,
    complete: CompleteSearch,
) -> Result<Outcome> {
    Climb::on_clusters(scheme, &task.as_one_cluster(), task, control).finish(complete)
}
