//! Local search for schedules under a fixed capacity, on a dense profile.
//!
//! Source: Morris, "The breakout method for escaping from local minima".
//! Idea: let the load pass the capacity at a price. Move each job that shares in an overload to its
//! cheapest start. When none can improve, the slots that are still overloaded get dearer.

use peakpack_model::{Size, Spot};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::Random;
use crate::control::Stop;
use crate::error::Result;
use crate::exact::frame::{Frame, Kind};
use crate::exact::probe::View;
use crate::exact::rules::Rules;
use crate::team::{Aim, Board, Engine, Flow, Side};

const LONGEST_HORIZON: u64 = 1 << 12;
/// Loads stay exact in single precision up to here.
const HIGHEST_LOAD: u128 = 1 << 24;

/// What an overload costs for being there at all, as a part of the mean load of a job.
const TOLL: f32 = 0.8;
/// The factors on the price of a slot that is overloaded, and of one that is not.
const RISE: f32 = 2.0;
const FALL: f32 = 0.9;
const HIGHEST_PRICE: f32 = 1e4;
/// How often a job that shares in no overload moves too, to make room elsewhere.
const DRIFT: f32 = 0.2;

pub(super) struct Overload {
    view: View,
    aim: Aim,
    random: Random,
    state: Option<State>,
}

struct State {
    height: u64,
    frame: Frame,
    jobs: Vec<(usize, Spot)>,
    /// For each slot, the load less the capacity.
    excess: Vec<f32>,
    prices: Vec<f32>,
    /// What the job being moved would cost in each slot, summed from the start of its window.
    sums: Vec<f32>,
    order: Vec<usize>,
    toll: f32,
}

impl Overload {
    pub(super) fn new(view: View, random: Random) -> Self {
        Self { view, aim: Aim::new(Side::High), random, state: None }
    }
}

impl State {
    fn new(height: u64, frame: Frame, best: &[Spot]) -> Self {
        let slots = frame.size.width as usize;
        let inside = |(kind, spot): (usize, Spot)| {
            let own = &frame.kinds[kind];
            (kind, own.shapes[0].at(spot.x.clamp(own.release, own.deadline - own.shapes[0].width), 0))
        };
        let jobs: Vec<_> = frame.adopt(best).into_iter().map(inside).collect();
        let toll = jobs.iter().map(|job| job.1.height as f32).sum::<f32>() / jobs.len().max(1) as f32 * TOLL;
        let (excess, order) = (vec![-(frame.size.height as f32); slots], (0..jobs.len()).collect());
        let mut state =
            Self { height, frame, jobs, excess, prices: vec![1.0; slots], sums: vec![0.0; slots + 1], order, toll };
        (0..state.jobs.len()).for_each(|job| state.shift(state.jobs[job].1, 1.0));
        state
    }

    fn shift(&mut self, spot: Spot, sign: f32) {
        self.excess[spot.x as usize..spot.right() as usize]
            .iter_mut()
            .for_each(|excess| *excess += sign * spot.height as f32);
    }

    /// Moves a job to its cheapest place, and says whether that is cheaper than where it was.
    fn relocate(&mut self, job: usize, random: &mut Random) -> bool {
        let (kind, old) = self.jobs[job];
        self.shift(old, -1.0);
        let own = &self.frame.kinds[kind];
        let window = own.release as usize..own.deadline as usize;
        let (mut best, mut ties, mut old_cost) = ((f32::MAX, old), 0, 0.0);
        for &size in &own.shapes {
            let (load, toll, sums) = (size.height as f32, self.toll, &mut self.sums[..=window.len()]);
            for ((sum, &excess), &price) in
                sums[1..].iter_mut().zip(&self.excess[window.clone()]).zip(&self.prices[window.clone()])
            {
                let over = excess + load;
                *sum = price
                    * if excess > 0.0 {
                        load
                    } else if over > 0.0 {
                        over + toll
                    } else {
                        0.0
                    };
            }
            sums.iter_mut().fold(0.0, |before, sum| {
                *sum += before;
                *sum
            });
            let costs = sums[size.width as usize..].iter().zip(&*sums).map(|(end, start)| end - start);
            if size == old.size() {
                old_cost = sums[old.right() as usize - window.start] - sums[old.x as usize - window.start];
            }
            for (cost, start) in costs.zip(own.release..) {
                if cost <= best.0 {
                    ties = if cost < best.0 { 1 } else { ties + 1 };
                    if ties == 1 || random.random_range(0..ties) == 0u32 {
                        best = (cost, size.at(start, 0));
                    }
                }
            }
        }
        self.jobs[job].1 = best.1;
        self.shift(best.1, 1.0);
        best.0 < old_cost * 0.999
    }

    /// One pass over the jobs. Returns the work done, or `None` if nothing is overloaded.
    fn pass(&mut self, random: &mut Random) -> Option<u64> {
        self.order.shuffle(random);
        let (mut work, mut has_improved) = (self.prices.len() as u64, false);
        for at in 0..self.order.len() {
            let (job, (kind, spot)) = (self.order[at], self.jobs[self.order[at]]);
            if self.excess[spot.x as usize..spot.right() as usize].iter().any(|&excess| excess > 0.0)
                || random.random::<f32>() < DRIFT
            {
                has_improved |= self.relocate(job, random);
                work += 3 * (self.frame.kinds[kind].deadline - self.frame.kinds[kind].release);
            }
            work += 20;
        }
        let worst = self.excess.iter().copied().fold(0.0, f32::max);
        if !has_improved {
            for (price, &excess) in self.prices.iter_mut().zip(&self.excess) {
                *price = if excess > 0.0 { (*price * RISE).min(HIGHEST_PRICE) } else { (*price * FALL).max(1.0) };
            }
        }
        (worst > 0.0).then_some(work)
    }
}

impl Engine for Overload {
    fn run(&mut self, board: &Board, effort: u64, _: &Stop) -> Result<Flow> {
        let (task, (lower, upper)) = (board.task(), board.heights());
        let Some(height) = self.aim.target(lower, upper) else { return Ok(Flow::Retire) };
        if self.state.as_ref().is_none_or(|state| state.height != height) {
            let Some(mut frame) = Frame::new(task, height, Rules::ALL) else { return Ok(Flow::Retire) };
            if self.view.is_turned() {
                frame.transpose();
            }
            let tallest =
                |kind: &Kind| kind.shapes.iter().map(|shape| Size::new(kind.count(), shape.height).area()).max();
            let load: u128 = frame.kinds.iter().filter_map(tallest).sum();
            if frame.size.width > LONGEST_HORIZON || load.max(frame.size.height.into()) > HIGHEST_LOAD {
                return Ok(Flow::Retire);
            }
            self.state = Some(State::new(height, frame, &board.layout()));
        }
        let Some(state) = &mut self.state else { return Ok(Flow::Retire) };
        let mut work = 0;
        while work < effort * 1000 {
            let Some(more) = state.pass(&mut self.random) else {
                board.offer(state.frame.restore(task, state.jobs.iter().copied()));
                self.aim.settle(true);
                break;
            };
            work += more;
        }
        Ok(Flow::Continue)
    }
}
