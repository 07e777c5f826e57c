//! Estimates what a search would take in other stages, so that a long one can begin again in better ones.
//!
//! Source: the estimate is that of Chen, "Heuristic sampling: a method for predicting the performance of tree
//! searching programs", with the depth as the stratum. The choice is by successive halving, as in Karnin, Koren and
//! Somekh, "Almost optimal exploration in multi-armed bandits".
//!
//! Idea: the number of jobs that the first stage leaves out can change the size of the tree a thousandfold, in either
//! direction. So follow a few random states of each depth in every staging, and more in those that look best.
//! An estimate only moves time. Every staging gives the same verdict.

use peakpack_core::control::Random;
use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::jobs::{Jobs, MOST_JOBS, Staging};
use super::shared_search::SharedSearch;
use super::state::State;
use super::tuning::{
    FEWEST_SAMPLES, HALVING, HOPELESS_FACTOR, LEAST_GAIN, MOST_SAMPLES, MOST_WORK_PER_SAMPLED_JOB, REACHABLE_FACTOR,
    WORK_PER_SAMPLED_JOB,
};
use super::worker::DfsWorker;

/// An estimate of the whole search in one staging, under way.
struct Estimate {
    jobs: Jobs,
    /// So many states of each depth are followed.
    samples: usize,
    /// Those of the current depth that are still to be followed, each standing for `weight` states.
    chosen: Vec<State>,
    weight: f64,
    children: Vec<State>,
    total: f64,
    work_left: u64,
}

impl Estimate {
    fn new(jobs: Jobs, samples: usize) -> Self {
        let (root, work_left) =
            (State::root(&jobs, 0, [0; MOST_JOBS]), MOST_WORK_PER_SAMPLED_JOB * (samples * jobs.count) as u64);
        Self { jobs, samples, chosen: vec![root], weight: 1.0, children: Vec::new(), total: 0.0, work_left }
    }

    /// About how many nanoseconds the search takes. `None` if the worker's work reaches `quota` first.
    fn run(&mut self, worker: &mut DfsWorker, quota: u64, random: &mut Random) -> Option<f64> {
        while let Some(state) = self.chosen.pop() {
            let before = worker.work;
            worker.sample(&self.jobs, &state);
            self.children.append(&mut worker.stack);
            self.total += self.weight * (worker.work - before) as f64;
            let Some(work_left) = self.work_left.checked_sub(worker.work - before) else { return Some(f64::INFINITY) };
            self.work_left = work_left;
            if self.chosen.is_empty() {
                let count = self.children.len().min(self.samples);
                self.weight *= self.children.len() as f64 / count as f64;
                self.chosen.extend_from_slice(self.children.partial_shuffle(random, count).0);
                self.children.clear();
            }
            if worker.work >= quota {
                return None;
            }
        }
        Some(self.total)
    }
}

/// A staging, with the sum of its estimates, each times its samples, and the sum of those.
struct Candidate {
    staging: Staging,
    sum: f64,
    samples: usize,
    /// What it is known to take at least.
    floor: f64,
}

impl Candidate {
    fn work(&self) -> f64 {
        (self.sum / self.samples as f64).max(self.floor)
    }
}

/// The work that the best staging still needs, and that staging if it is not the current one.
pub(super) struct Advice {
    pub(super) work_left: f64,
    pub(super) better: Option<Staging>,
}

pub(super) struct Review {
    /// The current staging comes first, and stays.
    candidates: Vec<Candidate>,
    /// The candidates before this have had their estimate of this round, which takes so many `samples`.
    next: usize,
    samples: usize,
    estimate: Option<Estimate>,
    /// The work on this height, in all stagings and in the current one.
    spent: f64,
    spent_on_current: f64,
    random: Random,
}

impl Review {
    /// For a search that has given each of the stagings `tried` so much work. The last is the current one.
    pub(super) fn new(search: &SharedSearch, tried: &[(Staging, u64)]) -> Self {
        let (current, spent_on_current) = tried[tried.len() - 1];
        let spent: u64 = tried.iter().map(|entry| entry.1).sum();
        let candidate = |staging| {
            let unfinished = tried.iter().filter(|entry| entry.0 == staging).map(|entry| entry.1).max();
            Candidate { staging, sum: 0.0, samples: 0, floor: 2.0 * unfinished.unwrap_or(0) as f64 }
        };
        let candidates = Vec::from_iter([current].into_iter().chain(search.other_stagings()).map(candidate));
        let samples = spent / (WORK_PER_SAMPLED_JOB * (candidates.len() * search.jobs.count.max(1)) as u64);
        Self {
            candidates,
            next: 0,
            samples: (samples as usize).clamp(FEWEST_SAMPLES, MOST_SAMPLES),
            estimate: None,
            spent: spent as f64,
            spent_on_current: spent_on_current as f64,
            random: Random::seed_from_u64(spent),
        }
    }

    /// Goes on with one estimate, until the worker's work reaches `quota`. Returns the advice after the last.
    pub(super) fn step(&mut self, search: &SharedSearch, worker: &mut DfsWorker, quota: u64) -> Option<Advice> {
        let is_first = self.next == 0 && self.candidates[0].samples == 0;
        // The first estimate says whether the others are worth making, so it takes more samples.
        let (own, samples) = (&mut self.candidates[self.next], self.samples * if is_first { HALVING } else { 1 });
        let estimate = self.estimate.get_or_insert_with(|| Estimate::new(search.likely_jobs_in(own.staging), samples));
        own.sum += estimate.run(worker, quota, &mut self.random)? * samples as f64;
        self.estimate = None;
        own.samples += samples;
        self.next += 1;
        let work_left = self.candidates[0].work() - self.spent_on_current;
        let go_on = Advice { work_left, better: None };
        if is_first && !(LEAST_GAIN * self.spent..HOPELESS_FACTOR * self.spent).contains(&work_left) {
            return Some(go_on);
        } else if self.next < self.candidates.len() {
            return None;
        }
        self.candidates[1..].sort_by(|one, other| one.work().total_cmp(&other.work()));
        let is_better =
            |own: &Candidate| LEAST_GAIN * own.work() < work_left && own.work() < REACHABLE_FACTOR * self.spent;
        let Some(best) = self.candidates.get(1).filter(|best| is_better(best)) else { return Some(go_on) };
        if self.candidates.len() <= HALVING && best.samples > self.samples {
            return Some(Advice { work_left: best.work(), better: Some(best.staging) });
        }
        self.candidates.truncate(1 + (self.candidates.len() - 1).div_ceil(HALVING));
        (self.next, self.samples) = (0, self.samples * HALVING);
        None
    }
}
