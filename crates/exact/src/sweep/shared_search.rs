//! The search for one height: the open states that its threads share, and what the search has proven.
//!
//! A worker takes one open state, searches below it for a turn, and hands back the states that it has
//! not reached. The search is over when no state is open and no worker holds any.

use std::sync::{Mutex, MutexGuard, PoisonError};

use peakpack_core::control::Random;
use peakpack_core::presolve::{DecisionProblem, ItemType};
use peakpack_core::scheduler::Flow;
use peakpack_core::settings::{Rule, Rules};
use peakpack_model::Size;
use rand::{RngExt, SeedableRng};

use super::jobs::{Jobs, LONGEST_SIDE, MOST_JOBS, Shape, Staging, items, least_large_area, members};
use super::state::{State, chosen};
use super::tuning::{
    EXTRA_LATER_VISITS, FEW_AT_ONCE, FIRST_REVIEW, FIRST_TURN, MOST_OPEN, NEAR_SLICES_OF_SCHEDULE, NEARLY_DONE_FACTOR,
    NEIGHBOURS, REVIEW_GROWTH, SLICE_WORK, SMALL_JOBS_DIVISOR, SWAPPABLE_DIVISOR, TURN_GROWTH_DIVISOR,
};
use super::worker::{DfsWorker, Visits};
use crate::outlook::{NEAR_SLICES, outlook, outlook_by_slices};
use crate::search::{Verdict, WORK_PER_EFFORT};

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct SharedSearch {
    pub(super) problem: DecisionProblem,
    pub(super) jobs: Jobs,
    /// What each job stands for.
    shapes: Vec<Shape>,
    is_geometric: bool,
    staging: Staging,
    /// Those of the first search of this height. After a restart, the jobs have fewer.
    rules: Rules,
    frontier: Mutex<Frontier>,
}

/// What is left of the search.
struct Frontier {
    states: Vec<State>,
    /// How many workers hold further states.
    holders: usize,
    /// A worker has found a solution, so running out of states refutes nothing.
    is_solved: bool,
    /// This search cannot refute, since a y-check gave up and its schedule was dropped undecided.
    has_skipped: bool,
    /// This search cannot refute, and `successor` begins it again without the dominance table. That table
    /// keeps some solution of the first stage, which need not be one that a later stage can complete.
    needs_restart: bool,
    /// The estimated part of the search that is done, and the slices of time that it took.
    done: f64,
    slices: u64,
    visits: Visits,
    random: Random,
    work: u64,
    history: History,
    /// The staging in which a review has advised it to begin again.
    better: Option<Staging>,
}

/// What the searches of one height hand on to their successors.
#[derive(Clone)]
struct History {
    /// The stagings before this one, each with the work that it has had.
    tried: Vec<(Staging, u64)>,
    /// The work in all stagings at which the next review is due.
    next_review: u64,
    /// The work in all stagings at which the last review expects the end.
    expected_end: Option<f64>,
    /// Whether a review has chosen the staging, so that it stays however many solutions its first stage has.
    /// It still grows where that saves the dominance table.
    is_chosen: bool,
}

impl Frontier {
    fn new(jobs: &Jobs, history: History) -> Self {
        Self {
            states: vec![State::root(jobs, 0, [0; MOST_JOBS])],
            holders: 0,
            is_solved: false,
            has_skipped: false,
            needs_restart: false,
            done: 0.0,
            slices: 0,
            visits: Visits::default(),
            random: Random::seed_from_u64(0),
            work: 0,
            history,
            better: None,
        }
    }

    fn work_in_all_stagings(&self) -> u64 {
        self.work + self.history.tried.iter().map(|entry| entry.1).sum::<u64>()
    }

    /// Any state, so that no early choice keeps the search from a solution for long.
    fn take_state(&mut self) -> Option<State> {
        match self.states.len() {
            count @ 1..MOST_OPEN => Some(self.states.swap_remove(self.random.random_range(0..count))),
            _ => self.states.pop(),
        }
    }

    /// Takes over what is left, and what has happened, after the turn of `worker` below `root`.
    fn take_back(&mut self, worker: &mut DfsWorker, root: &State, rules: Rules) {
        self.holders -= 1;
        self.needs_restart |= worker.has_begun_later_stage && rules.has(Rule::Memory);
        self.has_skipped |= worker.has_skipped;
        let visits = std::mem::take(&mut worker.visits);
        self.visits.large_only += visits.large_only;
        self.visits.with_small += visits.with_small;
        self.done += f64::from(root.part) - worker.stack.iter().map(|state| f64::from(state.part)).sum::<f64>();
        self.states.append(&mut worker.stack);
    }

    /// Whether the first stage has so many solutions that it would pay to give it another job.
    fn needs_more_jobs(&self) -> bool {
        !self.history.is_chosen && self.visits.with_small > EXTRA_LATER_VISITS + self.visits.large_only
    }

    /// `None` if another worker has found a solution, which it is about to offer.
    fn verdict(&self) -> Option<Verdict> {
        if !self.states.is_empty() || self.holders > 0 || self.needs_restart {
            Some(Verdict::Open)
        } else if self.is_solved {
            None
        } else if self.has_skipped {
            Some(Verdict::GaveUp)
        } else {
            Some(Verdict::Exhausted)
        }
    }
}

impl SharedSearch {
    pub(super) fn suits(problem: &DecisionProblem) -> bool {
        let count: usize =
            problem.item_types.iter().map(|item_type| item_type.members.len() * item_type.shapes.len()).sum();
        let longest_side = problem.size.width.max(problem.size.height);
        count <= MOST_JOBS && !problem.has_windows && longest_side <= LONGEST_SIDE
    }

    /// `None` unless the problem suits a sweep. Time runs along its x.
    pub(super) fn new(
        problem: DecisionProblem,
        is_geometric: bool,
        chosen: Option<Staging>,
        rules: Rules,
    ) -> Option<Self> {
        if !Self::suits(&problem) {
            return None;
        }
        let (mut shapes, mut areas) = (Vec::new(), Vec::new());
        for (type_index, item_type) in problem.item_types.iter().enumerate() {
            for copy in 0..item_type.count() {
                shapes.extend(item_type.shapes.iter().map(|&size| Shape { size, type_index, copy }));
                areas.push(item_type.least(Size::area));
            }
        }
        shapes.sort_unstable();
        // Only the dominance table keeps the schedules of one cluster from multiplying those of the next, and a later
        // stage would switch it off.
        let rules = if problem.clusters > 1 { rules.without(Rule::SmallLast) } else { rules };
        let least_large = if rules.has(Rule::SmallLast) { least_large_area(areas, problem.size) } else { 0 };
        let history =
            History { tried: Vec::new(), next_review: FIRST_REVIEW, expected_end: None, is_chosen: chosen.is_some() };
        let staging = chosen.unwrap_or(Staging { least_large, halves_spare: None });
        let jobs = Jobs::new(&shapes, &problem, staging, is_geometric, rules);
        let frontier = Mutex::new(Frontier::new(&jobs, history));
        Some(Self { problem, jobs, shapes, is_geometric, staging, rules, frontier })
    }

    fn jobs_in(&self, staging: Staging, rules: Rules) -> Jobs {
        Jobs::new(&self.shapes, &self.problem, staging, self.is_geometric, rules)
    }

    /// The jobs of a search in `staging`, under the rules that it is likely to keep.
    ///
    /// A first stage with fewer jobs mostly has a solution, and so loses the swap rules. Samples are too few to show that.
    pub(super) fn likely_jobs_in(&self, staging: Staging) -> Jobs {
        let has_fewer = staging.least_large > self.staging.least_large;
        self.jobs_in(staging, if has_fewer { self.rules.without(Rule::Memory) } else { self.jobs.rules })
    }

    /// The least area of each item, rising.
    fn areas(&self) -> Vec<u128> {
        let of_members = |own: &ItemType| std::iter::repeat_n(own.least(Size::area), own.members.len());
        let mut areas = Vec::from_iter(self.problem.item_types.iter().flat_map(of_members));
        areas.sort_unstable();
        areas
    }

    /// Some stagings near its own that the rules allow.
    pub(super) fn other_stagings(&self) -> Vec<Staging> {
        let (mut areas, halves_spare) = (self.areas(), self.jobs.middle > 0);
        areas.truncate(1 + if self.jobs.rules.has(Rule::SmallLast) { areas.len() / SMALL_JOBS_DIVISOR } else { 0 });
        areas.dedup();
        let own = areas.partition_point(|&area| area < self.staging.least_large);
        let staging = |(more, flips): (isize, bool)| {
            let least_large = *areas.get(own.checked_add_signed(more)?)?;
            Some(Staging { least_large, halves_spare: Some(halves_spare != flips) })
        };
        NEIGHBOURS.into_iter().filter_map(staging).collect()
    }

    /// The staging that a review has chosen, for the search of the next height.
    pub(super) fn chosen_staging(&self) -> Option<Staging> {
        lock(&self.frontier).history.is_chosen.then_some(self.staging)
    }

    /// Whether a larger first stage costs less than a restart without the dominance table and the swap rules would.
    ///
    /// Those cut most where many jobs have the same load, or where few run at once.
    fn lives_on_dominance(&self) -> bool {
        let Jobs { not_directly_after, alternatives, lengths, stages, count, horizon, .. } = &self.jobs;
        let swappable = not_directly_after.iter().filter(|&&others| others != 0).count();
        let busy: u32 = items(alternatives, stages[0].jobs).map(|item| lengths[item.trailing_zeros() as usize]).sum();
        !self.is_geometric && (SWAPPABLE_DIVISOR * swappable > *count || busy < FEW_AT_ONCE * horizon)
    }

    /// A new search of the same problem, if this one should not go on.
    pub(super) fn successor(&self) -> Option<Self> {
        let (frontier, rules) = (lock(&self.frontier), self.rules);
        let (staging, rules) = if let Some(better) = frontier.better {
            (better, rules)
        } else if frontier.needs_more_jobs() || frontier.needs_restart && self.lives_on_dominance() {
            let small = self.areas().into_iter().filter(|&area| area < self.staging.least_large);
            (Staging { least_large: small.max().unwrap_or(0), ..self.staging }, rules)
        } else {
            frontier.needs_restart.then_some((self.staging, rules.without(Rule::Memory)))?
        };
        let mut history = frontier.history.clone();
        history.tried.push((self.staging, frontier.work));
        history.is_chosen |= frontier.better.is_some();
        let jobs = self.jobs_in(staging, rules);
        let frontier = Mutex::new(Frontier::new(&jobs, history));
        Some(Self { problem: self.problem.clone(), jobs, shapes: self.shapes.clone(), staging, frontier, ..*self })
    }

    /// If a review is due, the caller is to make it, and gets each staging so far with its work.
    pub(super) fn claim_review(&self) -> Option<Vec<(Staging, u64)>> {
        let mut frontier = lock(&self.frontier);
        let work = Some(frontier.work_in_all_stagings()).filter(|&work| work >= frontier.history.next_review)?;
        frontier.history.next_review = work * REVIEW_GROWTH;
        Some(frontier.history.tried.iter().copied().chain([(self.staging, frontier.work)]).collect())
    }

    /// Takes the result of a review: the work that is left, in the `better` staging if there is one.
    pub(super) fn advise(&self, work_left: f64, better: Option<Staging>) {
        let mut frontier = lock(&self.frontier);
        frontier.history.expected_end = Some(frontier.work_in_all_stagings() as f64 + work_left);
        frontier.better = better;
    }

    /// By the last review. A search that is overdue counts as needing as long again as it is late.
    pub(super) fn work_left(&self) -> Option<f64> {
        let frontier = lock(&self.frontier);
        frontier.history.expected_end.map(|end| (end - frontier.work_in_all_stagings() as f64).abs())
    }

    /// The part of the work that is done, by the last review.
    pub(super) fn progress(&self) -> Option<f64> {
        let spent = lock(&self.frontier).work_in_all_stagings() as f64;
        self.work_left().map(|left| spent / (spent + left))
    }

    /// Whether the last review expects it to end before it has had a few times its work so far.
    pub(super) fn is_nearly_done(&self) -> bool {
        let frontier = lock(&self.frontier);
        frontier
            .history
            .expected_end
            .is_some_and(|end| end < NEARLY_DONE_FACTOR * frontier.work_in_all_stagings() as f64)
    }

    /// Goes on for about `effort` microseconds. `None` if it has to wait for other workers.
    pub(super) fn run(&self, worker: &mut DfsWorker, effort: u64) -> Option<Verdict> {
        assert!(worker.stack.is_empty(), "between turns, every open state is in the frontier");
        let (quota, mut frontier) = (worker.work + effort * WORK_PER_EFFORT, lock(&self.frontier));
        if frontier.states.is_empty() && frontier.holders > 0 {
            return None;
        }
        frontier.slices += 1;
        while worker.work < quota && !frontier.needs_more_jobs() && !frontier.needs_restart {
            let Some(root) = frontier.take_state() else { break };
            frontier.holders += 1;
            drop(frontier);
            worker.stack.push(root);
            let (before, turn) = (worker.work, FIRST_TURN + worker.work / TURN_GROWTH_DIVISOR);
            let solution = worker.search(&self.jobs, quota.min(worker.work + turn));
            frontier = lock(&self.frontier);
            frontier.work += worker.work - before;
            frontier.take_back(worker, &root, self.jobs.rules);
            if let Some((ends, levels)) = solution {
                frontier.is_solved = true;
                let spot = |job: usize| {
                    let Shape { size, type_index, .. } = self.shapes[job];
                    (type_index, size.at(u64::from(ends[job]) - size.width, levels[job].into()))
                };
                return Some(Verdict::Found(members(chosen(&ends)).map(spot).collect()));
            }
        }
        frontier.verdict()
    }

    /// If it has ended in a refutation: its least area in the first stage, and whether it has halved the spare room.
    pub(super) fn refuting_stages(&self) -> Option<(u128, bool)> {
        let is_refuted = matches!(lock(&self.frontier).verdict(), Some(Verdict::Exhausted));
        is_refuted.then_some((self.staging.least_large, self.jobs.middle > 0))
    }

    /// By the last review, whose samples say more than the part that is done.
    pub(super) fn outlook(&self) -> Flow {
        let frontier = lock(&self.frontier);
        let spent = frontier.work_in_all_stagings() as f64;
        let near = if self.is_geometric { NEAR_SLICES } else { NEAR_SLICES_OF_SCHEDULE };
        match (outlook(frontier.slices, frontier.done), frontier.history.expected_end) {
            // On a strip no climbing sweep waits for the time, so the more hopeful estimate counts.
            (Flow::RaisePriority, _) if self.is_geometric => Flow::RaisePriority,
            (flow, None) => flow,
            (_, Some(end)) => outlook_by_slices(spent / SLICE_WORK, (end - spent).abs() / SLICE_WORK, near),
        }
    }
}
