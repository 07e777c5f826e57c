//! Branch and bound.
//!
//! A height, a peak or a makespan is found by deciding one value at a time, with `skyline` for
//! rectangles and `cumulative` for schedules. `cost` searches for the least cost directly.

mod beam;
mod cost;
mod cumulative;
mod failed;
mod patterns;
mod room;
mod skyline;
mod stock;
mod tree;

use peakpack_model::{Goal, Task};
use rand::SeedableRng;

use self::beam::Beam;
use self::cost::CostSearch;
use self::cumulative::Cumulative;
use self::skyline::Skyline;
use self::tree::{Space, Tree};
use super::Search;
use super::frame::Frame;
use super::probe::{Plan, Style, View};
use super::rules::Rule;
use crate::control::Control;
use crate::search::Random;
use crate::team::{Seat, Side};

pub(super) const NAME: &str = "branch-and-bound";

pub(super) fn search(frame: &Frame, plan: Plan, height: u64) -> Box<dyn Search> {
    fn over(space: impl Space + 'static, plan: Plan, random: Random) -> Box<dyn Search> {
        match plan.style {
            Style::Beam => Box::new(Beam::new(space, random, plan.memory)),
            style => Box::new(Tree::new(space, (style == Style::Dive).then_some(random), plan.rules, plan.memory)),
        }
    }
    // Mirror images are more chances to find a solution.
    let rules = if plan.style == Style::Prove { plan.rules } else { plan.rules.without(Rule::Mirror) };
    let random = Random::seed_from_u64(plan.seed ^ height);
    if plan.view.is_geometric() {
        over(Skyline::new(frame, rules), plan, random)
    } else {
        over(Cumulative::new(frame, rules), plan, random)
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
