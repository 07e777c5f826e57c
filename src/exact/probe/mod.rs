//! The question "does this height fit?", put to one search, and the engine that asks it again and again.
//!
//! A cumulative search decides demand, decides parallel jobs with the axes swapped, and refutes
//! strips in both ways. A search on only the largest items refutes too, and often far sooner.

mod geometric;

use std::cmp::Reverse;

use peakpack_model::{Goal, Layout, Size, Spot, Task};

use self::geometric::Geometric;
use super::frame::Frame;
use super::learn::Learner;
use super::rules::Rules;
use super::{Search, Verdict, branch};
use crate::control::{Control, Stop};
use crate::error::Result;
use crate::team::{Aim, Board, Engine, Flow, Seat, Side};

/// No search remembers more bytes than this.
const MOST_MEMORY: u64 = 128 << 20;
/// Before this many slices, a search's estimate of its progress says little.
const SLICES_TO_JUDGE: u64 = 12;
/// A proof with fewer slices to go is worth finishing first: some twenty seconds.
const NEAR_SLICES: f64 = 2000.0;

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
    pub(crate) fn goal(self) -> Goal {
        match self {
            Self::Rectangles | Self::TurnedRectangles => Goal::Height,
            Self::Demand => Goal::Peak,
            Self::Parallel => Goal::Makespan,
        }
    }

    /// The box of `height` in this view, or `None` if presolve shows that the items do not fit.
    pub(crate) fn frame(self, task: &Task, height: u64, rules: Rules) -> Option<Frame> {
        let mut frame = Frame::new(task, height, rules)?;
        if matches!(self, Self::TurnedRectangles | Self::Parallel) {
            frame.transpose();
        }
        Some(frame)
    }

    pub(crate) fn is_geometric(self) -> bool {
        self.goal() == Goal::Height
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// One pass of branch and bound in a fixed order, to refute.
    Prove,
    /// Branch and bound with restarts in changing orders, to find. It too refutes if it runs out of branches.
    Dive,
    /// Beam search over the same moves. It only finds.
    Beam,
    /// Propagation with learning.
    Learn,
}

/// Which search to run, and with what.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) view: View,
    pub(crate) style: Style,
    pub(crate) rules: Rules,
    pub(crate) seed: u64,
    pub(crate) memory: u64,
    /// Whether to begin with the largest items, and to add one each time that they fit.
    pub(crate) by_cores: bool,
}

impl Plan {
    /// A plan for one of `searches` searches that share the memory limit.
    pub(crate) fn new(view: View, style: Style, control: &Control, searches: u64) -> Self {
        let memory = (control.memory() / searches).min(MOST_MEMORY);
        Self { view, style, rules: control.rules(), seed: control.options.seed, memory, by_cores: false }
    }

    pub(crate) fn seat(self, share: u32, side: Side) -> Seat {
        Seat::new(share, move || Prober { plan: self, aim: Aim::new(side), core_size: 0, attempt: None })
    }

    /// What its solutions are solutions of. A beam refutes nothing, so on a strip it goes on to rectangles.
    fn solves(self, goal: Goal) -> Goal {
        if self.style == Style::Beam && goal == Goal::Height { goal } else { self.view.goal() }
    }

    /// The search for `height`, or `None` if presolve refutes it. It may look near `hint` first.
    pub(crate) fn probe(self, task: &Task, height: u64, hint: &[Spot]) -> Option<Probe> {
        let frame = self.view.frame(task, height, self.rules)?;
        let search = if self.style == Style::Learn {
            Learner::new(&frame, self.view.is_geometric(), self.rules, self.memory).map(|mut learner| {
                learner.prefer(frame.adopt(hint), false);
                Box::new(learner) as Box<dyn Search>
            })
        } else if self.solves(task.goal) != self.view.goal() {
            Some(Box::new(Geometric {
                schedules: branch::search(&frame, self, height),
                frame: frame.clone(),
                memory: self.memory,
            }) as _)
        } else {
            Some(branch::search(&frame, self, height))
        };
        Some(Probe { frame, search })
    }
}

/// The search for one height.
pub(crate) struct Probe {
    frame: Frame,
    search: Option<Box<dyn Search>>,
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
        match self.search.as_mut().map_or(Verdict::GaveUp, |search| search.run(effort)) {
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
    /// How many of the largest items the next core has.
    core_size: usize,
    attempt: Option<Attempt>,
}

struct Attempt {
    height: u64,
    /// The task, or its largest items.
    task: Task,
    probe: Option<Probe>,
    slices: u64,
}

impl Prober {
    fn begin(&mut self, board: &Board, height: u64) -> Attempt {
        let mut task = Task::clone(board.task());
        let count = task.items.len();
        self.core_size = if self.plan.by_cores { self.core_size.clamp(count / 2, count) } else { count };
        if self.core_size < count {
            task.items.sort_by_key(|item| Reverse(item.least(Size::area)));
            task.items.truncate(self.core_size);
        }
        let hint = (self.core_size == count && task.has_windows()).then(|| board.layout());
        Attempt {
            height,
            slices: 0,
            probe: self.plan.probe(&task, height, hint.as_deref().map_or(&[], Vec::as_slice)),
            task,
        }
    }
}

/// A proof that is likely to end soon gets more time, and a hopeless one less.
pub(super) fn outlook(slices: u64, done: f64) -> Flow {
    let (spent, left) = (slices as f64, slices as f64 * (1.0 - done) / done);
    if slices < SLICES_TO_JUDGE {
        Flow::Continue
    } else if left < NEAR_SLICES.max(4.0 * spent) {
        Flow::Hurry
    } else if left > (25.0 * NEAR_SLICES).max(200.0 * spent) {
        Flow::Linger
    } else {
        Flow::Continue
    }
}

impl Engine for Prober {
    fn run(&mut self, board: &Board, effort: u64, _: &Stop) -> Result<Flow> {
        let (goal, (lower, upper)) = (board.task().goal, board.heights());
        let seen_as = self.plan.solves(goal);
        let Some(height) = self.aim.target(lower, upper.min(board.relaxed_upper(seen_as))) else {
            return Ok(Flow::Retire);
        };
        let mut attempt = match self.attempt.take() {
            Some(attempt) if attempt.height == height => attempt,
            Some(attempt) if attempt.height > height => {
                // At a lower height a smaller core may do.
                self.core_size = self.core_size.saturating_sub(2);
                self.begin(board, height)
            }
            _ => self.begin(board, height),
        };

        match attempt.probe.as_mut().map_or(Answer::Refuted, |probe| probe.run(&attempt.task, effort)) {
            Answer::Open => {
                attempt.slices += 1;
                let progress = attempt.probe.as_ref().and_then(|probe| probe.search.as_ref()?.progress());
                let outlook = progress.map_or(Flow::Continue, |done| outlook(attempt.slices, done));
                self.attempt = Some(attempt);
                return Ok(outlook);
            }
            Answer::Fits(_) if self.core_size < board.task().items.len() => self.core_size += 1 + self.core_size / 32,
            Answer::Fits(layout) => {
                self.aim.settle(true);
                self.core_size = 0;
                if seen_as == goal || seen_as == Goal::Height {
                    board.offer(layout);
                } else {
                    board.offer_relaxed(seen_as, &layout);
                }
            }
            Answer::Refuted if seen_as == goal || goal == Goal::Height => {
                self.aim.settle(false);
                board.raise(
                    (height + 1).into(),
                    if self.plan.style == Style::Learn { "learning" } else { branch::NAME },
                );
            }
            // That no rectangles fit says nothing about a schedule.
            Answer::Refuted | Answer::GaveUp => return Ok(Flow::Retire),
        }
        Ok(Flow::Continue)
    }
}

#[cfg(test)]
pub(super) mod tests;
