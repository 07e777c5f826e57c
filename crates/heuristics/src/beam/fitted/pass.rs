//! One pass of the beam under the fitted guide, which can pause.
//!
//! Each state of a layer lists its moves: to start a job in its valley, perhaps after giving up some valleys. The
//! moves with the best estimates are made, and the states with the best scores are the next layer.

use std::time::Duration;

use peakpack_core::control::Random;
use peakpack_core::vectors::with_wide_vectors;
use rustc_hash::FxHashSet;

use super::coefficients::FITTED;
use super::features::{self, STATE_FEATURES, Scales, dot};
use super::guide::{Coefficients, LayerGuide};
use super::jobs::{JobSet, Jobs, members};
use super::moves::{self, FIT_FEATURES, JOB_FEATURES, MOVE_FEATURES, VALLEY_FEATURES, Valley};
use super::state::{State, Step, key_of_delay};
use super::widths::{LAST_SURPLUS, Widths};
use crate::beam::fullest::{Fullest, Progress};
use crate::beam::guide::noise;
use crate::beam::layer::{Link, Trail};
use crate::beam::partial::Placement;
use crate::beam::shapes::Shapes;

// Tuning.

/// Before a move, a state may give up the spare room that so many of its jobs would get in equal shares, and this
/// part of all its spare room besides.
const WASTED_SHARES: f32 = 3.0;
const WASTED_PART: f32 = 0.03;
/// The standard deviation of a job's bonus, by which passes differ.
const BONUS_NOISE: f32 = 0.1;
/// A layer of few states may have hardly any spread of scores.
const LEAST_SPREAD: f32 = 0.5;
/// About how many nanoseconds it takes to estimate a move, to expand a state, to score one, and to rank a job.
const MOVE_WORK: u64 = 10;
const EXPANSION_WORK: u64 = 150;
const SCORING_WORK: u64 = 190;
const JOB_WORK: u64 = 30;

/// Sees a pass at work, in order to fit the guide.
pub trait Observer {
    /// Whether every layer is to make as many moves as the last ones do, since a fit needs poor moves too.
    const WANTS_POOR_MOVES: bool = false;

    /// A move has been listed. The moves of a layer are numbered from 0 in this order.
    fn listed(&mut self, _features: impl FnOnce() -> [f32; MOVE_FEATURES]) {}

    /// That move has been made from the kept state of rank `parent`. Unless it is hopeless, it gives the next state of the
    /// new layer, with these features and this score. States are numbered from 0 too.
    fn made(&mut self, _move: u32, _parent: u32, _state: Option<(&[f32; STATE_FEATURES], f32)>) {}

    /// These states of the new layer are kept, the best first.
    fn kept(&mut self, _guide: &LayerGuide, _states: impl Iterator<Item = u32>) {}

    /// The kept state of this rank has placed its last job.
    fn solved(&mut self, _state: u32) {}
}

impl Observer for () {}

#[derive(Clone, Copy)]
struct Move {
    estimate: f32,
    number: u32,
    state: u32,
    job: u8,
    given_up: u8,
}

#[derive(Default)]
struct Layer {
    states: Vec<State>,
    steps: Vec<Step>,
    scores: Vec<f32>,
}

impl Layer {
    fn clear(&mut self) {
        self.states.clear();
        self.steps.clear();
        self.scores.clear();
    }
}

pub(in crate::beam) struct FittedPass {
    pub(super) coefficients: Box<Coefficients>,
    guide: LayerGuide,
    scales: Scales,
    /// For each job, what this pass adds to the score of the states that have placed it.
    bonuses: Vec<f32>,
    /// For each job that is left in this layer: its features, and their part of a move's estimate.
    job_estimates: Vec<([f32; JOB_FEATURES], f32)>,
    /// Those parts with their jobs, and the set of each number of first jobs in that order.
    falling_estimates: Vec<(f32, u8)>,
    best_jobs: Vec<JobSet>,
    /// The median score of `layer`, and one over its distance from the best. Estimates see scores in that unit.
    usual_score: f32,
    per_spread: f32,
    widths: Widths,
    /// How many jobs the states of `layer` have yet to place.
    jobs_left: usize,
    /// The most states of the next layer, and the most moves that are made for it.
    width: usize,
    most_moves: usize,
    /// The states that were kept, the best first, and their children.
    layer: Layer,
    next: Layer,
    /// The scores and the numbers of the children that are kept.
    ranking: Vec<(f32, u32)>,
    /// How many states of `layer` have listed their moves, and how many moves that were.
    expanded: usize,
    listed: u32,
    moves: Vec<Move>,
    estimates: Vec<f32>,
    /// No move at or below this estimate can be among the best.
    cutoff: f32,
    seen: FxHashSet<u64>,
    trail: Trail,
    fullest: Fullest,
    work: u64,
}

impl Default for FittedPass {
    fn default() -> Self {
        Self {
            coefficients: Box::new(FITTED),
            guide: LayerGuide::default(),
            scales: Scales::default(),
            bonuses: Vec::new(),
            job_estimates: Vec::new(),
            falling_estimates: Vec::new(),
            best_jobs: vec![0],
            usual_score: 0.0,
            per_spread: 0.0,
            widths: Widths::default(),
            jobs_left: 0,
            width: 0,
            most_moves: 0,
            layer: Layer::default(),
            next: Layer::default(),
            ranking: Vec::new(),
            expanded: 0,
            listed: 0,
            moves: Vec::new(),
            estimates: Vec::new(),
            cutoff: 0.0,
            seen: FxHashSet::default(),
            trail: Trail::default(),
            fullest: Fullest::default(),
            work: 0,
        }
    }
}

#[inline(always)]
fn sum_of_products(one: &[f32], other: &[f32]) -> f32 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

impl FittedPass {
    /// The greatest mean width whose trail and layers fit `memory` bytes.
    pub(in crate::beam) fn widest(shapes: &Shapes, memory: u64) -> f32 {
        let count = shapes.item_count;
        // A profile has a step for each job that runs, and one at the top.
        let mut widths = shapes.all.iter().scan(0, |sum, shape| {
            *sum += shape.width;
            Some(*sum)
        });
        let steps = 2 + widths.position(|sum| sum > shapes.width).unwrap_or(count);
        let state = size_of::<State>() + steps * size_of::<Step>() + 2 * size_of::<Move>() + 4 * size_of::<u64>();
        // A layer is held beside its children, and a growing vector may take twice what it holds.
        let states = Widths::new(count, 1.0).widest() * (1.0 + LAST_SURPLUS);
        let bytes = 2.0 * ((count * size_of::<Link>()) as f32 + states * state as f32);
        (memory as f32 / bytes).max(1.0)
    }

    /// Begins after the `kept` placements, for a beam that would have this mean `width` from the empty box.
    pub(in crate::beam) fn begin(
        &mut self,
        shapes: &Shapes,
        jobs: &Jobs,
        width: f32,
        kept: &[Placement],
        random: &mut Random,
    ) {
        let count = jobs.all.len();
        self.bonuses = (0..count).map(|_| BONUS_NOISE * noise(random)).collect();
        self.job_estimates.resize(count, Default::default());
        self.widths = Widths::new(count, width);
        (self.scales, self.jobs_left, self.work) = (Scales::of(jobs), count - kept.len(), 0);
        self.fullest.reset(shapes);
        self.trail.clear();
        self.layer.clear();
        let mut state = State::empty(shapes, jobs, &mut self.layer.steps);
        for placement in kept {
            while state.profile(&self.layer.steps)[0].time < placement.y {
                state.position.give_up(&self.layer.steps);
            }
            let number = jobs.all.iter().position(|job| job.shape == placement.shape).expect("each shape is a job");
            let steps = std::mem::take(&mut self.layer.steps);
            state.start(jobs, number, &steps, &mut self.layer.steps);
            self.trail.keep(&mut state.last);
        }
        self.layer.states.push(state);
        self.layer.scores.push(0.0);
        self.begin_layer(shapes, jobs);
    }

    #[inline(always)]
    fn begin_layer(&mut self, shapes: &Shapes, jobs: &Jobs) {
        let best = &self.layer.states[0];
        self.guide = LayerGuide::new(&self.coefficients, shapes, jobs, best);
        let scores = [0, self.layer.scores.len() / 2].map(|rank| self.layer.scores[rank]);
        (self.usual_score, self.per_spread) = (scores[1], 1.0 / (scores[0] - scores[1] + LEAST_SPREAD));
        let slopes = self.guide.slopes(best);
        for ((job, estimate), bonus) in jobs.all.iter().zip(&mut self.job_estimates).zip(&self.bonuses) {
            let features = moves::of_job(jobs, job, (bonus - dot(&slopes, &job.measures)) * self.per_spread);
            *estimate = (features, sum_of_products(&features, &self.guide.of_moves));
        }
        self.falling_estimates.clear();
        self.falling_estimates.extend(self.job_estimates.iter().map(|job| job.1).zip(0..));
        self.falling_estimates.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
        self.best_jobs.truncate(1);
        self.best_jobs.extend(self.falling_estimates.iter().scan(0, |set, &(_, job)| {
            *set |= 1 << job;
            Some(*set)
        }));
        (self.width, self.most_moves) = self.widths.begin_layer(self.jobs_left);
        (self.expanded, self.listed, self.cutoff) = (0, 0, f32::MIN);
        self.moves.clear();
        self.next.clear();
        self.seen.clear();
        self.work += JOB_WORK * jobs.all.len() as u64;
    }

    /// As [`Widths::fit_to_time`].
    pub(in crate::beam) fn fit_to_time(&mut self, times: [Duration; 2], growth: f32, most: f32) {
        self.widths.fit_to_time(self.jobs_left, times, growth, most);
    }

    /// The placements of the fullest state, if the pass has made any.
    pub(in crate::beam) fn fullest(&self) -> Vec<Placement> {
        self.fullest.placements(&self.trail)
    }

    /// Goes on for about `budget` nanoseconds, and also returns about how many it took.
    pub(in crate::beam) fn run(
        &mut self,
        shapes: &Shapes,
        jobs: &Jobs,
        budget: u64,
        observer: &mut impl Observer,
    ) -> (Progress, u64) {
        with_wide_vectors(
            #[inline(always)]
            || {
                let mut progress = None;
                while progress.is_none() && self.work < budget {
                    if self.expanded < self.layer.states.len() {
                        self.expand(shapes, jobs, observer);
                    } else if let Some(step) = self.moves.pop() {
                        progress = self.make(shapes, jobs, step, observer).map(Progress::Found);
                    } else {
                        progress = self.end_layer(shapes, jobs, observer);
                    }
                }
                (progress.unwrap_or(Progress::Paused), std::mem::take(&mut self.work))
            },
        )
    }

    /// Lists the moves of the next state that lead to states which no other move has led to.
    #[inline(always)]
    fn expand<O: Observer>(&mut self, shapes: &Shapes, jobs: &Jobs, observer: &mut O) {
        let (score, number) = (self.layer.scores[self.expanded], self.expanded as u32);
        let (score, state) = ((score - self.usual_score) * self.per_spread, &self.layer.states[number as usize]);
        let (steps, tallest) = (&self.layer.steps[..state.end_step as usize], state.left.ilog2() as usize);
        let (of_valleys, of_fits) = self.guide.of_moves[JOB_FEATURES..].split_at(VALLEY_FEATURES);
        let of_fits: [f32; FIT_FEATURES] = std::array::from_fn(|feature| of_fits[feature]);
        let spare = state.position.spare;
        let least_spare = spare as f32 * (1.0 - (WASTED_SHARES / self.jobs_left as f32 + WASTED_PART).min(1.0));
        let (mut position, mut given_up, mut count) = (state.position, 0, 0u64);
        loop {
            let profile = &steps[position.first_step as usize..];
            let Step { time, free } = profile[0];
            if time + jobs.all[tallest].height > shapes.height || (position.spare as f32) < least_spare {
                break;
            }
            let mut valley = Valley::new(jobs, state, profile, position.spare, self.scales);
            let of_valley = valley.features(score, spare, self.scales, given_up);
            let base = sum_of_products(&of_valley, of_valleys);
            // A job that fits nowhere exactly hardly ever gains by its fit.
            let least = self.cutoff - base;
            let promising = self.best_jobs[self.falling_estimates.partition_point(|&(estimate, _)| estimate > least)];
            let candidates = (promising | valley.exact_fits()) & jobs.up_to_width(free);
            for index in members(candidates & jobs.without_copies(state.left)) {
                let (job, (of_job, job_estimate)) = (&jobs.all[index], &self.job_estimates[index]);
                count = count.wrapping_add(1);
                let Some(of_fit) = valley.fit(job) else { continue };
                let estimate = base + job_estimate + sum_of_products(&of_fit, &of_fits);
                if estimate <= self.cutoff {
                    continue;
                }
                let delay = key_of_delay(job.width, time, time + job.height);
                if self.seen.insert(position.key.wrapping_add(job.hash).wrapping_add(delay)) {
                    observer.listed(|| {
                        let mut features = of_job.iter().chain(&of_valley).chain(&of_fit);
                        std::array::from_fn(|_| features.next().copied().unwrap_or_default())
                    });
                    self.moves.push(Move { estimate, number: self.listed, state: number, job: index as u8, given_up });
                    self.listed += 1;
                }
            }
            position.give_up(steps);
            given_up += 1;
        }
        self.expanded += 1;
        self.work += EXPANSION_WORK + MOVE_WORK * count;
        let most = if O::WANTS_POOR_MOVES { (LAST_SURPLUS * self.width as f32) as usize } else { self.most_moves };
        let is_last = self.expanded == self.layer.states.len();
        if self.moves.len() > if is_last { most } else { 2 * most } {
            // The moves keep their order, so that their states are read from memory in order too.
            self.estimates.clear();
            self.estimates.extend(self.moves.iter().map(|step| step.estimate));
            let cutoff = *self.estimates.select_nth_unstable_by(most, |one, other| other.total_cmp(one)).1;
            let mut ties = most - self.estimates[..most].iter().filter(|&&estimate| estimate > cutoff).count();
            let mut takes_tie = || ties.checked_sub(1).inspect(|&left| ties = left).is_some();
            self.moves.retain(|step| step.estimate > cutoff || step.estimate == cutoff && takes_tie());
            self.cutoff = cutoff;
        }
    }

    /// Adds the state after `step` to the next layer, unless it is hopeless or known. Returns it if it is a solution.
    #[inline(always)]
    fn make(
        &mut self,
        shapes: &Shapes,
        jobs: &Jobs,
        step: Move,
        observer: &mut impl Observer,
    ) -> Option<Vec<Placement>> {
        self.work += SCORING_WORK;
        let (mut state, next) = (self.layer.states[step.state as usize], &mut self.next);
        (0..step.given_up).for_each(|_| state.position.give_up(&self.layer.steps));
        state.start(jobs, step.job.into(), &self.layer.steps, &mut next.steps);
        if state.left == 0 {
            observer.solved(step.state);
            return Some(self.trail.up_to(state.last));
        }
        let (first, narrowest) = (state.position, jobs.widths[state.left_by_width.trailing_zeros() as usize]);
        while next.steps[state.position.first_step as usize].free < narrowest {
            state.position.give_up(&next.steps);
        }
        self.fullest.consider(state.last, state.area as f32);
        if state.position.key != first.key && !self.seen.insert(state.position.key) {
            next.steps.truncate(first.first_step as usize);
            return None;
        }
        match features::of_state(shapes, jobs, self.scales, &state, state.profile(&next.steps)) {
            Some(features) => {
                state.bonus += self.bonuses[usize::from(step.job)];
                let score = self.guide.score(&features) + state.bonus;
                observer.made(step.number, step.state, Some((&features, score)));
                next.scores.push(score);
                next.states.push(state);
            }
            None => {
                observer.made(step.number, step.state, None);
                next.steps.truncate(first.first_step as usize);
            }
        }
        None
    }

    /// Keeps the best of the new states. The pass has failed if there is none.
    #[inline(always)]
    fn end_layer(&mut self, shapes: &Shapes, jobs: &Jobs, observer: &mut impl Observer) -> Option<Progress> {
        let (Layer { states, steps, scores }, ranking) = (&self.next, &mut self.ranking);
        ranking.clear();
        ranking.extend(scores.iter().copied().zip(0..));
        let best_first = |one: &(f32, u32), other: &(f32, u32)| other.0.total_cmp(&one.0);
        if ranking.is_empty() {
            return Some(self.fullest.failure());
        }
        if ranking.len() > self.width {
            ranking.select_nth_unstable_by(self.width, best_first);
            ranking.truncate(self.width);
        }
        // The best states come first, so that the cutoff rises soon.
        ranking.sort_unstable_by(best_first);
        observer.kept(&self.guide, ranking.iter().map(|&(_, state)| state));
        self.layer.clear();
        // A tight loop waits for many cache misses at once.
        self.layer.states.extend(ranking.iter().map(|&(_, state)| states[state as usize]));
        self.layer.scores.extend(ranking.iter().map(|entry| entry.0));
        for state in &mut self.layer.states {
            state.move_profile(steps, &mut self.layer.steps);
            self.trail.keep(&mut state.last);
        }
        self.jobs_left -= 1;
        self.begin_layer(shapes, jobs);
        None
    }
}
