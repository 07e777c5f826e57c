//! What a scheme works from on one rung, and the dual approximation.

use peakpack_core::control::Stop;
use peakpack_core::outcome::{BoxedPacking, Promise, Rung};
use peakpack_model::{ClusterTask, Item, Size, Task};

use super::caps::Caps;

// Tuning. An answer is certified against a lower bound, so no guarantee depends on these.

/// A guess is passed over if more items than this would each need a position.
pub(super) const MOST_SINGLES: usize = 3500;

/// The bisection ends within ε times the lower bound, divided by this.
const PRECISION_DIVISOR: f64 = 8.0;
/// The same, where an answer is to be improved.
const FINE_PRECISION_DIVISOR: f64 = 32.0;

/// Until a height fits, it rises by at least the lower bound divided by this.
const STEP_DIVISOR: u64 = 8;

/// The bisection gives up past this many times the lower bound.
const MOST_OVERSHOOT: u64 = 3;

#[derive(Clone, Copy)]
pub(super) struct SchemeInput<'a> {
    /// For a scheme on clusters: all jobs in one cluster without a cap.
    pub(super) task: &'a Task,
    pub(super) clusters: Option<&'a ClusterTask>,
    /// The shape that each item takes, unless a dynamic program picks another.
    pub(super) sizes: &'a [Size],
    /// A proven lower bound.
    pub(super) lower: u64,
    /// The value of the best answer so far.
    pub(super) to_beat: Option<u64>,
    pub(super) rung: Rung,
    pub(super) caps: Caps,
    pub(super) epsilon: f64,
    pub(super) promise: &'a Promise,
    pub(super) seed: u64,
    pub(super) stop: &'a Stop,
}

impl<'a> SchemeInput<'a> {
    /// The task of a scheme on clusters.
    pub(super) fn clusters(&self) -> &'a ClusterTask {
        self.clusters.expect("a scheme on clusters is given them")
    }

    /// Whether the lower bound certifies `built` even without the additive term.
    pub(super) fn is_good(&self, built: &BoxedPacking) -> bool {
        self.value(built) <= self.promise.plain().limit(self.lower.into())
    }

    pub(super) fn value(&self, built: &BoxedPacking) -> u128 {
        self.task.value(&built.layout())
    }

    /// The greatest objective that the lower bound certifies.
    pub(super) fn target(&self) -> u64 {
        self.promise.limit(self.lower.into()).min(self.highest().into()) as u64
    }

    pub(super) fn is_certified(&self, built: &BoxedPacking) -> bool {
        self.value(built) <= self.target().into()
    }

    /// Whether neither `best` nor an earlier answer is certified.
    pub(super) fn needs_more(&self, best: &Option<BoxedPacking>) -> bool {
        self.best_value(best).is_none_or(|value| value > self.target()) && !self.stop.is_due()
    }

    /// The same input with far more work for the dynamic programs.
    pub(super) fn thorough(&self) -> Self {
        Self { caps: Caps { dp_work: self.caps.thorough_dp_work, ..self.caps }, ..*self }
    }

    /// The same input for each of `runs` runs of a dynamic program, which share its work.
    pub(super) fn shared_among(&self, runs: usize) -> Self {
        Self { caps: Caps { dp_work: self.caps.dp_work / runs as u64, ..self.caps }, ..*self }
    }

    /// More room than twice the stack of all items is of no use, and this keeps every y within 64 bits.
    fn highest(&self) -> u64 {
        let tallest = |item: &Item| item.shapes().iter().map(|shape| shape.height).max().unwrap_or(0);
        2 * self.task.items.iter().map(tallest).sum::<u64>()
    }

    fn best_value(&self, best: &Option<BoxedPacking>) -> Option<u64> {
        best.iter().map(|built| self.value(built) as u64).chain(self.to_beat).min()
    }

    fn precision(&self, divisor: f64) -> u64 {
        ((self.lower as f64 * self.epsilon / divisor) as u64).max(1)
    }

    /// Seeks the least height that `fits`, to within `precision`. With `top`, it tries that first and nothing above.
    fn search(&self, top: Option<u64>, precision: u64, mut fits: impl FnMut(u64) -> bool) {
        let highest = top.unwrap_or(u64::MAX).min(self.highest());
        let (mut failed, mut fitted) = (self.lower.saturating_sub(1), None);
        let mut height = if top.is_some() { highest } else { self.lower };
        while !self.stop.is_due() && height >= self.lower {
            match fits(height) {
                true => fitted = Some(height),
                false => failed = height,
            }
            height = match fitted {
                Some(fitted) if fitted - failed <= precision => break,
                Some(fitted) => failed + (fitted - failed) / 2,
                None if failed / MOST_OVERSHOOT > self.lower || failed >= highest => break,
                None => highest.min(failed + (failed - self.lower).max(self.lower / STEP_DIVISOR).max(1)),
            };
        }
    }

    /// The dual approximation of Hochbaum and Shmoys. `build` makes an answer for a height and
    /// says whether everything fitted under it. The least such height is sought to within ε/8.
    pub(super) fn bisect<T>(&self, mut build: impl FnMut(u64) -> Option<(T, bool)>, mut keep: impl FnMut(T)) {
        self.search(None, self.precision(PRECISION_DIVISOR), |height| {
            build(height).is_some_and(|(result, fits)| {
                keep(result);
                fits
            })
        });
    }

    /// Replaces `best` by `built` if that is lower.
    pub(super) fn keep_better(&self, best: &mut Option<BoxedPacking>, built: BoxedPacking) {
        if best.as_ref().is_none_or(|best| self.value(&built) < self.value(best)) {
            *best = Some(built);
        }
    }

    /// The best answer that [`bisect`](Self::bisect) meets.
    pub(super) fn best_by_bisection(
        &self,
        build: impl FnMut(u64) -> Option<(BoxedPacking, bool)>,
    ) -> Option<BoxedPacking> {
        let mut best = None;
        self.bisect(build, |built| self.keep_better(&mut best, built));
        best
    }

    /// The dual approximation below the best answer so far. A guess that cannot beat it costs one try.
    pub(super) fn improve(
        &self,
        best: &mut Option<BoxedPacking>,
        mut build: impl FnMut(u64) -> Option<(BoxedPacking, bool)>,
    ) {
        let precision = self.precision(FINE_PRECISION_DIVISOR);
        self.search(self.best_value(best).map(|value| value.saturating_sub(precision)), precision, |height| {
            build(height).is_some_and(|(built, fits)| {
                self.keep_better(best, built);
                fits
            })
        });
    }
}
