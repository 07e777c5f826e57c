//! A schedule that may pass the capacity, on a dense profile, and the engine that has it repaired.

use peakpack_model::{Size, Spot};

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

pub(super) struct Draft {
    pub(super) frame: Frame,
    /// Each with its kind.
    pub(super) jobs: Vec<(usize, Spot)>,
    /// For each slot, the load less the capacity.
    pub(super) excess: Vec<f32>,
}

impl Draft {
    /// `best`, pushed into the frame. `None` if the numbers are too large.
    fn new(frame: Frame, best: &[Spot]) -> Option<Self> {
        let tallest = |kind: &Kind| kind.shapes.iter().map(|shape| Size::new(kind.count(), shape.height).area()).max();
        let load: u128 = frame.kinds.iter().filter_map(tallest).sum();
        if frame.size.width > LONGEST_HORIZON || load.max(frame.size.height.into()) > HIGHEST_LOAD {
            return None;
        }
        let inside = |(kind, spot): (usize, Spot)| {
            let own = &frame.kinds[kind];
            (kind, own.shapes[0].at(spot.x.clamp(own.release, own.deadline - own.shapes[0].width), 0))
        };
        let jobs = frame.adopt(best).into_iter().map(inside).collect();
        let mut draft = Self { excess: vec![-(frame.size.height as f32); frame.size.width as usize], frame, jobs };
        (0..draft.jobs.len()).for_each(|job| draft.shift(draft.jobs[job].1, 1.0));
        Some(draft)
    }

    /// Adds the load of `spot` to its slots, or with a `sign` of −1 takes it away.
    pub(super) fn shift(&mut self, spot: Spot, sign: f32) {
        let slots = &mut self.excess[spot.x as usize..spot.right() as usize];
        slots.iter_mut().for_each(|excess| *excess += sign * spot.height as f32);
    }

    pub(super) fn fits(&self) -> bool {
        self.excess.iter().all(|&excess| excess <= 0.0)
    }

    /// The mean of some measure of the jobs.
    pub(super) fn mean(&self, measure: impl Fn(Spot) -> u64) -> f32 {
        self.jobs.iter().map(|job| measure(job.1) as f32).sum::<f32>() / self.jobs.len().max(1) as f32
    }
}

/// A way to move the jobs of a draft until they fit.
pub(super) trait Repair {
    /// For a new draft, which follows that of the `last` repair.
    fn new(draft: &Draft, last: Option<&Self>) -> Self;

    /// Makes some moves on a draft that does not fit. Returns about how many nanoseconds that took.
    fn step(&mut self, draft: &mut Draft, random: &mut Random) -> u64;
}

/// Repairs the best schedule for a lower height, again and again.
pub(super) struct Repairer<R> {
    view: View,
    aim: Aim,
    random: Random,
    attempt: Option<(u64, Draft, R)>,
}

impl<R> Repairer<R> {
    pub(super) fn new(view: View, random: Random) -> Self {
        Self { view, aim: Aim::new(Side::High), random, attempt: None }
    }
}

impl<R: Repair> Engine for Repairer<R> {
    fn run(&mut self, board: &Board, effort: u64, _: &Stop) -> Result<Flow> {
        let (task, (lower, upper)) = (board.task(), board.heights());
        let Some(height) = self.aim.target(lower, upper) else { return Ok(Flow::Retire) };
        if self.attempt.as_ref().is_none_or(|attempt| attempt.0 != height) {
            let draft = self.view.frame(task, height, Rules::ALL).and_then(|frame| Draft::new(frame, &board.layout()));
            self.attempt = draft.map(|draft| {
                let repair = R::new(&draft, self.attempt.as_ref().map(|last| &last.2));
                (height, draft, repair)
            });
        }
        let Some((_, draft, repair)) = &mut self.attempt else { return Ok(Flow::Retire) };
        let mut work = 0;
        while !draft.fits() {
            if work >= effort * 1000 {
                return Ok(Flow::Continue);
            }
            work += repair.step(draft, &mut self.random);
        }
        board.offer(draft.frame.restore(task, draft.jobs.iter().copied()));
        self.aim.settle(true);
        Ok(Flow::Continue)
    }
}

#[cfg(test)]
mod tests {
    use super::super::exchange::Exchange;
    use super::super::overload::Overload;
    use super::*;
    use crate::Options;
    use crate::auto::opening;
    use crate::control::Control;
    use crate::testing::{Variant, cases, checked_value, random};

    fn assert_reaches_optima<R: Repair>() {
        let options = Options::default();
        for case in [Variant::Demand, Variant::Windows, Variant::Parallel].into_iter().flat_map(cases).step_by(5) {
            let board = opening::board(&case.task, &Control::new(&options));
            let mut engine = Repairer::<R>::new(View::of(case.task.goal), random(1));
            for _ in (0..200).take_while(|_| board.gap().1 > case.optimum) {
                engine.run(&board, 200, &Stop::never()).unwrap();
            }
            assert_eq!(checked_value(&case.task, &board.layout()), case.optimum, "{case:?}");
        }
    }

    #[test]
    fn exchanges_reach_small_optima() {
        assert_reaches_optima::<Exchange>();
    }

    #[test]
    fn prices_reach_small_optima() {
        assert_reaches_optima::<Overload>();
    }
}
