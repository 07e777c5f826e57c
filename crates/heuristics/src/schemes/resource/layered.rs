//! The steps that the schemes with the additive term p_max share: §7.2, §7.4 and §8.3 of the thesis.
//!
//! 1. Class the jobs by time, and round the large ones up to whole layers.
//! 2. Place the wide large jobs. The papers enumerate their starts, and here first fit proposes them in several orders.
//! 3. Start the narrow large jobs by an LP, within a guess of their share of each layer.
//! 4. Fill what each layer has left with small jobs, by the configuration LP.
//! 5. Put the medium jobs on top, and then the large ones that are left (C2).
//!
//! The guess in 3 comes from a schedule in which jobs may be split. A second guess gives the large jobs everything.

use std::cell::Cell;

use peakpack_core::lp::configuration::{Bin, Layer};
use peakpack_core::outcome::{BoxedPacking, Effort, Rung};
use peakpack_model::{ClusterTask, Size, Spot};

use super::large::{Capacity, Layers};
use super::plan::Plan;
use super::{rows, start_lp};
use crate::schemes::classes::{Classes, exceeds};
use crate::schemes::input::{MOST_SINGLES, SchemeInput};
use crate::schemes::partial_packing::guessed_orders;

// Tuning. An answer is certified against a lower bound, so no guarantee depends on these.

/// The guess of the optimum has this many layers for each unit of 1/δ.
pub(super) const LAYERS_PER_DELTA: u64 = 4;
/// A basic solution of the LP over starts, and the rounding of its capacities, leave out so many jobs for each layer.
pub(super) const LEFT_OUT_PER_LAYER: u64 = 3;
/// The small jobs get one bin for each so many groups, within the next two numbers.
const GROUPS_PER_BIN: u64 = 4;
const LEAST_BINS: u64 = 6;
const MOST_BINS: u64 = 16;
/// A row among the layers costs at most this part of one on top.
const LAYER_COST: f64 = 0.05;

/// How exactly the share of the narrow large jobs is guessed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::schemes) enum Guessing {
    Exact,
    /// §7.4: rounded up to few values. The jobs that then pass a capacity are evicted.
    Coarse,
}

/// The classes for one guess of the optimum.
pub(super) struct Groundwork<'a> {
    input: &'a SchemeInput<'a>,
    task: &'a ClusterTask,
    guess: u64,
    /// The time of one layer.
    pub(super) unit: u64,
    /// The narrow large jobs are at most the width divided by this.
    parts: u64,
    pub(super) classes: Classes<5>,
    /// The rows of the split schedule, the one with the most large jobs first: their share of it, and its time.
    guide: Vec<(Capacity, f64)>,
    effort: Effort,
}

/// A schedule under way, in which every large job starts on a layer.
pub(super) struct Draft<'a> {
    pub(super) plan: Plan<'a>,
    pub(super) free: Layers,
    /// The large jobs that have no place.
    pub(super) left_out: Vec<usize>,
}

impl<'a> Groundwork<'a> {
    /// With `has_huge`, the jobs longer than half the guess are a class of their own. `None` if too many jobs would
    /// each need a place.
    pub(super) fn new(input: &'a SchemeInput, task: &'a ClusterTask, guess: u64, has_huge: bool) -> Option<Self> {
        let (rung, layers) = (input.rung, (LAYERS_PER_DELTA * input.rung.delta).min(guess));
        let parts = LEFT_OUT_PER_LAYER * layers;
        // §7.2.3: with few machines, the jobs that the LP leaves out could not start together.
        let has_lp = task.most_at_once() >= parts && 2 * layers <= input.caps.lp_rows.min(4 * input.caps.groups);
        let names = ["huge", "wide-large", "narrow-large", "medium", "small"];
        let classes = Classes::new(names, &task.jobs, |Size { width, height }| match () {
            () if has_huge && exceeds(height, guess, 2) => "huge",
            () if !exceeds(height, guess, rung.mu) => "small",
            () if !exceeds(height, guess, rung.delta) => "medium",
            () if has_lp && !exceeds(width, task.width, parts) => "narrow-large",
            () => "wide-large",
        });
        let unit = guess.div_ceil(layers);
        let mut groundwork =
            Self { input, task, guess, unit, parts, classes, guide: Vec::new(), effort: Effort::default() };
        (groundwork.classes.members[1].len() <= MOST_SINGLES).then(|| groundwork.find_guide())?;
        Some(groundwork)
    }

    fn find_guide(&mut self) {
        let [huge, wide, narrow, _, small] = &self.classes.members;
        let large = [&huge[..], wide, narrow].concat();
        if small.is_empty() || wide.is_empty() && narrow.is_empty() {
            return;
        }
        let mut groups = rows::geometric_groups(self.task, &large, self.input.caps.groups / 2);
        let large_groups = groups.len();
        groups.extend(rows::geometric_groups(self.task, small, self.input.caps.groups / 2));
        let split = rows::solve(&groups, &[rows::open_bin(self.task)], self.input, &mut self.effort);
        let share = |mut row: Layer| {
            row.items.retain(|item| item.0 < large_groups);
            let machines = row.items.iter().map(|item| item.1).sum();
            (Capacity { width: rows::row_width(&row.items, &groups), machines }, row.height)
        };
        self.guide = split.into_iter().map(share).collect();
        self.guide.sort_by_key(|row| std::cmp::Reverse((row.0.width, row.0.machines)));
    }

    /// The guesses of what the large jobs may take of so many layers.
    pub(super) fn shares(&self, layers: usize) -> impl Iterator<Item = Layers> {
        let whole_time: f64 = self.guide.iter().map(|row| row.1).sum();
        let at = move |layer: usize| {
            let mut time = whole_time * layer as f64 / layers as f64;
            self.guide.iter().find(|row| (time -= row.1, time < 0.0).1).map(|row| row.0)
        };
        let guided = (0..layers).map(at).collect::<Option<Vec<_>>>();
        guided.into_iter().chain([vec![Capacity::of_cluster(self.task); layers]]).map(Layers)
    }

    pub(super) fn length(&self, job: usize) -> usize {
        self.task.jobs[job].height.div_ceil(self.unit) as usize
    }

    pub(super) fn empty_draft(&self, layers: usize) -> Draft<'a> {
        let plan = Plan { effort: self.effort, ..Plan::new(self.task) };
        Draft { plan, free: Layers(vec![Capacity::of_cluster(self.task); layers]), left_out: Vec::new() }
    }

    /// Starts `job` on the layer `first` if there is room, and otherwise leaves it out.
    pub(super) fn start(&self, draft: &mut Draft, kind: &'static str, job: usize, first: Option<usize>) {
        let (need, length) = (Capacity::of_job(self.task.jobs[job]), self.length(job));
        let Some(first) = first.filter(|&first| draft.free.holds(need, first, length)) else {
            return draft.left_out.push(job);
        };
        draft.free.take(need, first, length);
        draft.plan.put(kind, job, first as u64 * self.unit);
    }

    /// Step 2. A job goes beyond the `share` only if it has no place within.
    pub(super) fn put_singly(&self, draft: &mut Draft, kind: &'static str, jobs: &[usize], share: &mut Layers) {
        let sizes = Vec::from_iter(jobs.iter().map(|&job| self.task.jobs[job]));
        let mut best: Option<(u128, Vec<_>, Layers)> = None;
        for order in guessed_orders(&sizes) {
            let (mut free, mut within, mut missing) = (draft.free.clone(), share.clone(), 0);
            within.0.iter_mut().zip(&free.0).for_each(|(within, &free)| *within = within.min(free));
            let place = |index: usize| {
                let (need, length) = (Capacity::of_job(sizes[index]), self.length(jobs[index]));
                let first = within.first_fit(need, length).or_else(|| free.first_fit(need, length));
                match first {
                    Some(first) => {
                        [&mut free, &mut within].into_iter().for_each(|layers| layers.take(need, first, length));
                    }
                    None => missing += sizes[index].area().max(1),
                }
                (jobs[index], first)
            };
            let places = order.into_iter().map(place).collect();
            if best.as_ref().is_none_or(|best| missing < best.0) {
                best = Some((missing, places, within));
            }
            if missing == 0 || self.input.stop.is_due() {
                break;
            }
        }
        let (_, places, within) = best.expect("there is an order");
        places.into_iter().for_each(|(job, first)| self.start(draft, kind, job, first));
        *share = within;
    }

    /// Steps 2 and 3.
    pub(super) fn put_large(&self, draft: &mut Draft, mut share: Layers, guessing: Guessing) {
        let [_, wide, narrow, ..] = &self.classes.members;
        self.put_singly(draft, "wide-large", wide, &mut share);
        if narrow.is_empty() {
            return;
        }
        let whole = Capacity::of_cluster(self.task);
        for free in share.0.iter_mut().filter(|_| guessing == Guessing::Coarse) {
            free.width = free.width.next_multiple_of((whole.width / self.parts).max(1)).min(whole.width);
            free.machines = free.machines.next_multiple_of((whole.machines / self.parts).max(1)).min(whole.machines);
        }
        for (job, first) in start_lp::starts(self.task, narrow, (&share, self.unit), self.input, &mut draft.plan.effort)
        {
            self.start(draft, "narrow-large", job, first);
        }
    }

    /// Gives each job that was left out the first room that holds it, if there is any.
    pub(super) fn put_back(&self, draft: &mut Draft) {
        let mut jobs = std::mem::take(&mut draft.left_out);
        jobs.sort_by_key(|&job| std::cmp::Reverse(self.task.jobs[job].turned()));
        for job in jobs {
            let first = draft.free.first_fit(Capacity::of_job(self.task.jobs[job]), self.length(job));
            self.start(draft, "left-out", job, first);
        }
    }

    /// Step 4. The last bin is the layer on top (⊤).
    fn put_small(&self, Draft { plan, free, .. }: &mut Draft) {
        let (task, input, whole) = (self.task, self.input, Capacity::of_cluster(self.task));
        let is_for_lp =
            |&&job: &&usize| task.machines.is_some() || exceeds(task.jobs[job].width, task.width, input.rung.mu);
        let (by_lp, by_shelves): (Vec<_>, Vec<_>) = self.classes.members[4].iter().partition(is_for_lp);
        let (mut bins, mut floors) = (Vec::new(), vec![0]);
        for (count, free) in
            free.runs((input.caps.groups / GROUPS_PER_BIN).clamp(LEAST_BINS, MOST_BINS) as usize, whole)
        {
            let size = Size::new(free.width, count as u64 * self.unit);
            let cost = LAYER_COST * (1.0 + floors[bins.len()] as f64 / self.guess as f64) / 4.0;
            floors.push(floors[bins.len()] + size.height);
            bins.push(Bin { size, machines: task.machines.map(|_| free.machines), cost });
        }
        bins.push(rows::open_bin(task));
        let groups = rows::geometric_groups(task, &by_lp, input.caps.groups);
        let mut split = rows::solve(&groups, &bins, input, &mut plan.effort);
        // The rows are filled in this order too.
        split.sort_by_key(|row| std::cmp::Reverse(rows::row_width(&row.items, &groups)));
        let (mut beside, mut ends) = (Vec::new(), floors.clone());
        for row in &split {
            let (x, height) = (rows::row_width(&row.items, &groups), row.height as u64);
            beside.push(Spot { x, y: ends[row.bin], width: bins[row.bin].size.width - x, height });
            ends[row.bin] += height;
        }
        let above =
            |bin: usize| Size::new(bins[bin].size.width, floors[bin + 1].saturating_sub(ends[bin])).at(0, ends[bin]);
        beside.extend((0..bins.len() - 1).map(above));
        beside.sort_by_key(|room| room.y);
        let rest = plan.put_rows("small", split, groups, &floors, input);
        plan.put_shelves("small-shelf", &by_shelves, beside);
        plan.put_on_top("top", &rest);
    }

    /// Steps 4 and 5.
    pub(super) fn finished(&self, mut draft: Draft, case: Option<&'static str>) -> BoxedPacking {
        let [huge, _, _, medium, small] = &self.classes.members;
        if !small.is_empty() {
            self.put_small(&mut draft);
        }
        draft.plan.put_medium(medium);
        draft.plan.put_on_top("left-out", &draft.left_out);
        let effort = draft.plan.effort;
        let mut built = BoxedPacking { case, ..self.classes.built(self.guess, draft.plan.settled(), effort) };
        built.classes.retain(|class| class.0 != "huge" || !huge.is_empty());
        built
    }
}

/// The best of the answers that `attempt` makes for some numbers of layers of `unit`, by the dual approximation. An
/// attempt keeps its answers, and says whether the large jobs all had a place.
pub(super) fn search(
    input: &SchemeInput,
    unit: u64,
    mut attempt: impl FnMut(u64, &mut dyn FnMut(BoxedPacking) -> bool) -> Option<bool>,
) -> Option<BoxedPacking> {
    let (mut best, mut tried, is_good) = (None, Vec::new(), Cell::new(false));
    let mut keep = |built| {
        is_good.set(is_good.get() || input.is_good(&built));
        input.keep_better(&mut best, built);
        is_good.get()
    };
    let fits = |guess: u64| {
        let guess = guess.next_multiple_of(unit);
        if !is_good.get() && tried.iter().all(|earlier: &(u64, _)| earlier.0 != guess) {
            tried.push((guess, attempt(guess, &mut keep)));
        }
        let verdict = tried.iter().find(|earlier| earlier.0 == guess).and_then(|earlier| earlier.1);
        Some(((), is_good.get() || verdict == Some(true)))
    };
    input.bisect(fits, drop);
    best
}

/// One cluster of `task`, for which `input` has the lower bound.
///
/// The papers choose δ so that the medium jobs have little area, and a ladder this short may have no such rung. So if
/// the answer is not good, they count as small in a second one. A third has the first rung's classes and this one's groups.
pub(in crate::schemes) fn build(input: &SchemeInput, task: &ClusterTask, guessing: Guessing) -> Option<BoxedPacking> {
    let mut best = with_thresholds(input, task, guessing);
    let has_medium = |built: &BoxedPacking| built.classes.iter().any(|class| class.0 == "medium" && class.1 > 0);
    let (own, first) = (input.rung.delta, input.rung.delta >> (input.rung.number - 1));
    for delta in
        [best.as_ref().is_some_and(has_medium).then_some(own), (first < own).then_some(first)].into_iter().flatten()
    {
        if !best.as_ref().is_some_and(|built| input.is_good(built)) && !input.stop.is_due() {
            let without_medium = SchemeInput { rung: Rung { delta, mu: delta, ..input.rung }, ..*input };
            with_thresholds(&without_medium, task, guessing)
                .into_iter()
                .for_each(|built| input.keep_better(&mut best, built));
        }
    }
    best
}

fn with_thresholds(input: &SchemeInput, task: &ClusterTask, guessing: Guessing) -> Option<BoxedPacking> {
    let groundwork = Groundwork::new(input, task, input.lower, false)?;
    search(input, groundwork.unit, |guess, keep| {
        let (layers, mut fits) = ((guess / groundwork.unit) as usize, false);
        for share in groundwork.shares(layers) {
            let mut draft = groundwork.empty_draft(layers);
            groundwork.put_large(&mut draft, share, guessing);
            groundwork.put_back(&mut draft);
            fits |= draft.left_out.is_empty();
            if keep(groundwork.finished(draft, None)) {
                break;
            }
        }
        Some(fits)
    })
}
