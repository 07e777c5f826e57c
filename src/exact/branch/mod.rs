//! Branch and bound.
//!
//! A height, a peak or a makespan is found by deciding one value at a time. `skyline` decides
//! strips. `cumulative` decides demand, decides parallel jobs with the axes swapped, and refutes
//! strips in both ways. `cost` searches for the least cost directly.

mod cost;
mod cumulative;
mod failed;
mod skyline;
mod sparse_sums;
mod stock;
mod tree;

use peakpack_model::{Goal, Layout, Task};
use rand::SeedableRng;

use self::cost::CostSearch;
use self::cumulative::Cumulative;
use self::skyline::Skyline;
use self::tree::{Search, Tree, Verdict};
use super::frame::Frame;
use super::rules::{Rule, Rules};
use crate::control::{Control, Stop};
use crate::error::Result;
use crate::search::Random;
use crate::team::{Aim, Board, Engine, Flow, Seat, Side};

const NAME: &str = "branch-and-bound";

/// No search remembers more bytes of failed states than this.
const MOST_MEMORY: u64 = 192 << 20;

/// How a search sees the frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    /// As rectangles.
    Rectangles,
    /// As rectangles, with the axes swapped.
    TurnedRectangles,
    /// As demand: time runs along x.
    Demand,
    /// As parallel jobs: time runs along y.
    Parallel,
}

impl View {
    /// The view in which the goal is decided exactly.
    pub(crate) fn of(goal: Goal) -> Self {
        match goal {
            Goal::Height => Self::Rectangles,
            Goal::Peak | Goal::Cost(_) => Self::Demand,
            Goal::Makespan => Self::Parallel,
        }
    }

    /// The goal that the view decides exactly.
    fn goal(self) -> Goal {
        match self {
            Self::Rectangles | Self::TurnedRectangles => Goal::Height,
            Self::Demand => Goal::Peak,
            Self::Parallel => Goal::Makespan,
        }
    }

    pub(crate) fn is_turned(self) -> bool {
        matches!(self, Self::TurnedRectangles | Self::Parallel)
    }

    pub(crate) fn is_geometric(self) -> bool {
        self.goal() == Goal::Height
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// One pass in a fixed order, to refute.
    Prove,
    /// Restarts in changing orders, to find. It too refutes if it runs out of branches.
    Dive,
}

/// Which search to run, and with what.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) view: View,
    pub(crate) style: Style,
    pub(crate) rules: Rules,
    pub(crate) seed: u64,
    pub(crate) memory: u64,
}

impl Plan {
    /// A plan for one of `searches` searches that share the memory limit.
    pub(crate) fn new(view: View, style: Style, control: &Control, searches: u64) -> Self {
        let memory = (control.memory() / searches).min(MOST_MEMORY);
        Self { view, style, rules: Rules::ALL, seed: control.options.seed, memory }
    }

    pub(crate) fn seat(self, share: u32, side: Side) -> Seat {
        Seat::new(share, move || Prober { plan: self, aim: Aim::new(side), useful_below: u64::MAX, probe: None })
    }

    /// The search for `height`, or `None` if presolve refutes it.
    pub(crate) fn probe(self, task: &Task, height: u64) -> Option<Probe> {
        let mut frame = Frame::new(task, height, self.rules)?;
        if self.view.is_turned() {
            frame.transpose();
        }
        // Mirror images are more chances to find a solution.
        let rules = if self.style == Style::Dive { self.rules.without(Rule::Mirror) } else { self.rules };
        let restarts = (self.style == Style::Dive).then(|| Random::seed_from_u64(self.seed ^ height));
        let search: Box<dyn Search> = if self.view.is_geometric() {
            Box::new(Tree::new(Skyline::new(&frame, rules), restarts, rules, self.memory))
        } else {
            Box::new(Tree::new(Cumulative::new(&frame, rules), restarts, rules, self.memory))
        };
        Some(Probe { height, frame, search })
    }
}

/// The search for one height.
pub(crate) struct Probe {
    height: u64,
    frame: Frame,
    search: Box<dyn Search>,
}

pub(crate) enum Answer {
    Open,
    Fits(Layout),
    Refuted,
    /// The search cannot go on, and has shown nothing.
    GaveUp,
}

impl Probe {
    pub(crate) fn run(&mut self, task: &Task, effort: u64) -> Answer {
        match self.search.run(effort) {
            Verdict::Open => Answer::Open,
            Verdict::Found(placed) => Answer::Fits(self.frame.restore(task, placed)),
            Verdict::Exhausted => Answer::Refuted,
            Verdict::GaveUp => Answer::GaveUp,
        }
    }
}

/// Decides one height after another.
struct Prober {
    plan: Plan,
    aim: Aim,
    /// A relaxation that fits a height can say nothing about greater ones.
    useful_below: u64,
    probe: Option<Probe>,
}

impl Engine for Prober {
    fn run(&mut self, board: &Board, effort: u64, _: &Stop) -> Result<Flow> {
        let (task, (lower, upper)) = (board.task(), board.heights());
        let Some(height) = self.aim.target(lower, upper.min(self.useful_below)) else { return Ok(Flow::Retire) };
        if self.probe.as_ref().is_none_or(|probe| probe.height != height) {
            self.probe = self.plan.probe(task, height);
        }
        let seen_as = self.plan.view.goal();
        match self.probe.as_mut().map_or(Answer::Refuted, |probe| probe.run(task, effort)) {
            Answer::Open => return Ok(Flow::Continue),
            Answer::Fits(layout) => {
                self.aim.settle(true);
                if seen_as == task.goal || seen_as == Goal::Height {
                    board.offer(layout);
                } else {
                    self.useful_below = Task::of_sizes(seen_as, task.width, []).value(&layout) as u64;
                }
            }
            Answer::Refuted if seen_as == task.goal || task.goal == Goal::Height => {
                self.aim.settle(false);
                board.raise((height + 1).into(), NAME);
            }
            // That no rectangles fit says nothing about a schedule.
            Answer::Refuted | Answer::GaveUp => return Ok(Flow::Retire),
        }
        self.probe = None;
        Ok(Flow::Continue)
    }
}

pub(crate) fn cost_seat(share: u32) -> Seat {
    Seat::new(share, CostSearch::default)
}

/// The searches of the algorithm `branch-and-bound`.
pub(crate) fn seats(task: &Task, control: &Control) -> Vec<Seat> {
    let own = View::of(task.goal);
    let seat = |view, style, side| Plan::new(view, style, control, 6).seat(1, side);
    match task.goal {
        Goal::Cost(_) => vec![cost_seat(1)],
        Goal::Peak | Goal::Makespan => {
            vec![
                seat(own, Style::Prove, Side::High),
                seat(own, Style::Dive, Side::Low),
                seat(own, Style::Dive, Side::High),
            ]
        }
        Goal::Height => vec![
            seat(own, Style::Prove, Side::High),
            seat(own, Style::Dive, Side::Low),
            seat(View::Demand, Style::Prove, Side::High),
            seat(View::Parallel, Style::Prove, Side::High),
        ],
    }
}

#[cfg(test)]
mod tests;
