//! Beam search along the skyline. It finds packings and schedules, and never refutes.
//!
//! Source: iterative beam search as in Fontan and Libralesso, "PackingSolver: a solver for packing
//! problems", over the moves of a skyline heuristic as in Wei, Oon, Zhu and Lim, "A skyline heuristic
//! for the 2D rectangular packing and strip packing problems".
//!
//! # Terms
//!
//! - A *pass* fills one box from the bottom up. Of all ways to place k items it keeps only the best few,
//!   and their number is the *width* of the beam.
//! - The *guide* says which are best: those that have wasted least, have the smoothest skyline, and have
//!   kept the small items, which fit almost anywhere.
//! - The area that a pass leaves over is that of the items for which its fullest state has no place.
//!
//! # Idea
//!
//! No one guide suits all instances. So each pass draws its guide at random around a mean, which moves
//! towards the guides that leave least over. Each pass is a little wider than the last. Up to half of the
//! work goes to passes that keep the lower part of the fullest packing, and refill the rest. A box can be
//! filled in several views, and most passes go to the view that leaves least over. Clusters are filled one above the
//! other, and `cap` handles a cap on the jobs. A schedule of up to 128 rigid jobs has a guide of its own, which is
//! [`fitted`] beforehand.

mod cap;
pub mod fitted;
mod fullest;
mod guide;
mod layer;
mod partial;
mod pass;
mod room;
mod shapes;
mod skyline;
#[cfg(test)]
mod tests;
mod weights;

use std::time::Instant;

use peakpack_core::control::{Control, Random, Stop};
use peakpack_core::error::Result;
use peakpack_core::presolve::{DecisionProblem, View};
use peakpack_core::scheduler::{Direction, EngineSpec, Finder, Flow, Heuristic};
use peakpack_core::settings::{Rule, Rules};
use peakpack_model::{ClusterTask, Goal, Task};
use rand::SeedableRng;

use self::fitted::{FittedPass, Jobs};
use self::fullest::Progress;
use self::guide::GuideLearner;
use self::partial::{PartialPacking, Placement};
use self::pass::Pass;
use self::shapes::{MOST_SHAPES, Shapes};
use self::weights::RowWeights;

// Tuning.

/// The width of the first pass, and the factor from each pass to the next.
const FIRST_WIDTH: f32 = 1.5;
const WIDTH_GROWTH: f32 = 1.04;
/// The fitted guide learns nothing during a run, so its passes widen sooner. After a success they narrow again.
const FITTED_WIDTH_GROWTH: f32 = 2.2;
const FITTED_WIDTH_SHRINKAGE: f32 = 4.0;
/// Its refills have this part of the width. At the lower bound width gains more than they do, so the passes from the
/// empty box get this many times their work.
const FITTED_REFILL_WIDTH: f32 = 0.1;
const WORK_PER_REFILL_AT_BOUND: u64 = 5;
/// The view that leaves least over gets this many times the work of another.
const FAVOUR: u64 = 16;
/// The first pass aims below the best answer by the gap divided by this, and no pass by less than the gap over the next.
const FIRST_STRIDE_DIVISOR: u64 = 2;
const LEAST_STRIDE_DIVISOR: u64 = 20;
/// A box gets weights once its passes have taken this many nanoseconds.
const WORK_BEFORE_WEIGHTS: u64 = 15_000_000;
/// No engine keeps more bytes than this.
const MOST_MEMORY: u64 = 256 << 20;

/// Whether a beam can search `task`.
pub fn suits(task: &Task) -> bool {
    let shapes: usize = task.items.iter().map(|item| item.shapes().len()).sum();
    shapes <= MOST_SHAPES && !task.has_windows() && !matches!(task.goal, Goal::Cost(_))
}

/// An engine in some of the [`views`] of a task that [`suits`] it, within about `memory` bytes.
///
/// From the `High` end of the gap it aims a little below the best answer. From the `Low` end it aims at the bound,
/// where little room is spare and so most states are dropped at once. That finds perfect packings.
pub fn engine(
    share: u32,
    views: &'static [View],
    direction: Direction,
    seed: u64,
    memory: u64,
    control: &Control,
) -> EngineSpec {
    // A run on one thread repeats exactly.
    let (rules, reads_clock) = (control.settings.rules, control.threads() > 1);
    let search = move || BeamSearch::new(views, direction, rules, Random::seed_from_u64(seed), memory);
    EngineSpec::heuristic(share, move || BeamSearch { reads_clock, ..search() })
}

/// The views whose solutions solve the goal. A packing is a schedule too.
pub fn views(goal: Goal) -> &'static [View] {
    match goal {
        Goal::Height => &[View::Rectangles, View::TurnedRectangles],
        Goal::Peak | Goal::Cost(_) => &[View::Rectangles, View::Demand],
        Goal::Makespan => &[View::Parallel, View::TurnedRectangles],
    }
}

/// The same on clusters. A packing knows no cap on the jobs.
pub fn views_on_clusters(task: &ClusterTask) -> &'static [View] {
    if task.machines.is_some() { &[View::Parallel] } else { views(task.goal()) }
}

/// The passes in one view.
struct ViewSearch {
    view: View,
    /// Whether its passes follow the fitted guide.
    is_fitted: bool,
    learner: GuideLearner,
    width: f32,
    /// The box of the last pass.
    target: Option<Target>,
    /// The work that it has had, where that counts for less while the view is favoured.
    account: u64,
    /// The least area that a pass has left over since the best answer last improved.
    left_over: f32,
    /// Whether the LP has shown no more than the area, in some box.
    are_weights_useless: bool,
}

struct Target {
    height: u64,
    problem: DecisionProblem,
    shapes: Shapes,
    /// The same for the fitted guide.
    jobs: Option<Jobs>,
    fullest: PartialPacking,
    /// Whether the last pass went on from a part of that, and not from the empty box.
    is_refilling: bool,
    /// The work of the passes from the empty box, and of the others.
    work: [u64; 2],
}

struct BeamSearch {
    searches: Vec<ViewSearch>,
    direction: Direction,
    rules: Rules,
    random: Random,
    memory: u64,
    /// How far below the best answer the next pass aims.
    stride: u64,
    /// The best value when the last pass began.
    upper: u64,
    /// The index of the search that has done best.
    favourite: usize,
    /// The index of the search whose pass is under way.
    current: Option<usize>,
    /// Only the one that was begun last holds any memory.
    pass: Pass,
    fitted_pass: FittedPass,
    /// Whether a pass may be fitted to the time limit, and when the last one began.
    reads_clock: bool,
    began: Instant,
}

impl BeamSearch {
    fn new(views: &[View], direction: Direction, rules: Rules, random: Random, memory: u64) -> Self {
        let search = |(&view, is_fitted)| ViewSearch {
            view,
            is_fitted,
            learner: GuideLearner::default(),
            width: FIRST_WIDTH,
            target: None,
            account: 0,
            left_over: f32::MAX,
            are_weights_useless: !rules.has(Rule::Weights),
        };
        let fitted = views.iter().filter(|view| !view.is_geometric()).map(|view| (view, true));
        Self {
            searches: views.iter().map(|view| (view, false)).chain(fitted).map(search).collect(),
            direction,
            rules,
            random,
            memory: memory.min(MOST_MEMORY),
            stride: u64::MAX,
            upper: u64::MAX,
            favourite: 0,
            current: None,
            pass: Pass::default(),
            fitted_pass: FittedPass::default(),
            reads_clock: false,
            began: Instant::now(),
        }
    }

    /// Begins a pass at a height in [`lower`, `upper`). `None` if presolve refutes that height.
    fn begin_pass(&mut self, shared: Finder, lower: u64, upper: u64, stop: &Stop) -> Option<usize> {
        if std::mem::replace(&mut self.upper, upper) != upper {
            self.searches.iter_mut().for_each(|search| search.left_over = f32::MAX);
        }
        let gap = upper - lower;
        self.stride = self.stride.clamp(gap.div_ceil(LEAST_STRIDE_DIVISOR), gap.div_ceil(FIRST_STRIDE_DIVISOR));
        let height = if self.direction == Direction::Low { lower } else { upper - self.stride };
        let index = (0..self.searches.len()).min_by_key(|&index| self.searches[index].account)?;
        let search = &mut self.searches[index];
        let target = match search.target.take().filter(|target| target.height == height) {
            Some(target) => target,
            None => {
                let problem = shared.presolve(search.view, height, self.rules)?;
                search.learner.forget_items(problem.item_types.len());
                let shapes = Shapes::new(&problem, search.view);
                let jobs = search.is_fitted.then(|| Jobs::new(&shapes)).flatten();
                if search.is_fitted && jobs.is_none() {
                    self.postpone(index);
                    return self.begin_pass(shared, lower, upper, stop);
                }
                Target {
                    height,
                    jobs,
                    shapes,
                    problem,
                    fullest: PartialPacking::default(),
                    is_refilling: false,
                    work: [0; 2],
                }
            }
        };
        let Target { problem, shapes, jobs, fullest, is_refilling, work, .. } = search.target.insert(target);
        let is_due = self.rules.are_eager || work[0] + work[1] >= WORK_BEFORE_WEIGHTS;
        if is_due && shapes.weights.is_none() && shapes.is_exact() && !search.are_weights_useless {
            shapes.weights = RowWeights::new(problem, shapes.is_schedule, stop);
            search.are_weights_useless = shapes.weights.is_none();
            *jobs = jobs.take().and_then(|_| Jobs::new(shapes));
        }
        let is_all_or_nothing = jobs.is_some() && height == lower;
        let refills = work[1] * if is_all_or_nothing { WORK_PER_REFILL_AT_BOUND } else { 1 } < work[0];
        self.began = Instant::now();
        let kept = if refills { fullest.lower_part(shapes, &mut self.random) } else { Vec::new() };
        *is_refilling = !kept.is_empty();
        if let Some(jobs) = jobs {
            (search.width, self.pass) = (search.width.min(FittedPass::widest(shapes, self.memory)), Pass::default());
            let width = if *is_refilling { search.width * FITTED_REFILL_WIDTH } else { search.width };
            self.fitted_pass.begin(shapes, jobs, width.max(FIRST_WIDTH), &kept, &mut self.random);
        } else {
            (search.width, self.fitted_pass) =
                (search.width.min(Pass::widest(shapes, self.memory)), FittedPass::default());
            self.pass.begin(shapes, search.learner.draw(&mut self.random), search.width, &kept);
        }
        Some(index)
    }

    /// Lets search `index` wait until the others have doubled their work, since a later box may suit it.
    fn postpone(&mut self, index: usize) {
        let most = self.searches.iter().map(|search| search.account).max().unwrap_or(0);
        self.searches[index].account = 2 * most + 1;
        if self.favourite == index {
            self.favourite = 0;
        }
    }

    /// Learns from a pass of search `index` that has left this area over.
    fn learn(&mut self, index: usize, left_over: f32) {
        let search = &mut self.searches[index];
        let Some(target) = &mut search.target else { return };
        let is_fitted = search.is_fitted;
        target.fullest.consider(left_over, || if is_fitted { self.fitted_pass.fullest() } else { self.pass.fullest() });
        if target.is_refilling && left_over > 0.0 {
            // That says more about the part that was kept than about the guide or the view.
            return;
        }
        if !is_fitted {
            search.learner.learn(left_over, self.pass.unplaced_types());
        }
        search.left_over = search.left_over.min(left_over);
        if left_over > 0.0 {
            search.width *= if is_fitted { FITTED_WIDTH_GROWTH } else { WIDTH_GROWTH };
            self.stride /= 2;
        } else if is_fitted {
            search.width = (search.width / FITTED_WIDTH_SHRINKAGE).max(FIRST_WIDTH);
        }
        let (own, favoured) = (search.left_over, self.searches[self.favourite].left_over);
        if left_over == 0.0 || own < favoured && favoured < f32::MAX {
            self.favourite = index;
        }
    }
}

impl Heuristic for BeamSearch {
    fn run(&mut self, shared: Finder, effort: u64, stop: &Stop) -> Result<Flow> {
        let mut budget = effort * 1000;
        while budget > 0 {
            stop.check()?;
            let (lower, upper) = shared.heights();
            if lower >= upper {
                return Ok(Flow::Retire);
            }
            let is_open = |&index: &usize| {
                self.searches[index].target.as_ref().is_some_and(|target| (lower..upper).contains(&target.height))
            };
            self.current = self.current.filter(is_open).or_else(|| self.begin_pass(shared, lower, upper, stop));
            let Some(index) = self.current else { break };
            let search = &mut self.searches[index];
            let Some(Target { height, problem, shapes, jobs, work: spent, is_refilling, .. }) = &mut search.target
            else {
                break;
            };
            if self.reads_clock && jobs.is_some() && !*is_refilling {
                // Above the bound a success leaves more to do, so the pass is not to take any longer.
                let most = if *height == lower { FittedPass::widest(shapes, self.memory) } else { search.width };
                self.fitted_pass.fit_to_time([self.began.elapsed(), stop.time_left()], FITTED_WIDTH_GROWTH, most);
            }
            let (progress, work) = match jobs {
                Some(jobs) => self.fitted_pass.run(shapes, jobs, budget, &mut ()),
                None => self.pass.run(shapes, budget),
            };
            budget = budget.saturating_sub(work);
            spent[usize::from(*is_refilling)] += work;
            search.account += if index == self.favourite { work / FAVOUR } else { work };
            let left_over = match progress {
                Progress::Paused => break,
                Progress::Failed { left_over } => left_over,
                Progress::Found(placed) => {
                    let spots = placed.into_iter().map(|Placement { shape, x, y }| shapes.spot(problem, shape, x, y));
                    shared.offer(problem.restore(shared.task(), spots));
                    0.0
                }
            };
            self.learn(index, left_over);
            self.current = None;
        }
        Ok(Flow::Continue)
    }
}
