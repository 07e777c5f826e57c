//! The exact algorithms that are a choice of engines.

use peakpack_core::control::Control;
use peakpack_core::error::Result;
use peakpack_core::outcome::Outcome;
use peakpack_core::presolve::View;
use peakpack_core::scheduler::{Direction, EngineSpec};
use peakpack_core::{bounds, opening, scheduler};
use peakpack_model::{Goal, Task};

use crate::probe::{Plan, Style};
use crate::sweep::{LONGEST_SIDE, MOST_JOBS, Sweep};
use crate::{branch, learn, sat};

/// The memory limit of `branch-and-bound` is divided among this many searches.
const BRANCHING_SEARCHES: u64 = 6;

pub fn branch_and_bound(task: &Task, control: &Control) -> Result<Outcome> {
    let mut engines = vec![opening::engine()];
    engines.extend(branching_engines(task, control));
    scheduler::run(opening::shared_bounds(task, control), engines, control)
}

/// The searches of the algorithm `branch-and-bound`.
pub fn branching_engines(task: &Task, control: &Control) -> Vec<EngineSpec> {
    let own = View::of(task.goal);
    let engine = |view, style, direction| Plan::new(view, style, control, BRANCHING_SEARCHES).engine(1, direction);
    match task.goal {
        Goal::Cost(_) => vec![branch::cost_engine(1)],
        Goal::Peak | Goal::Makespan => vec![
            engine(own, Style::Dfs, Direction::High),
            engine(own, Style::RestartingDfs, Direction::Low),
            engine(own, Style::RestartingDfs, Direction::High),
        ],
        Goal::Height => vec![
            engine(own, Style::Dfs, Direction::High),
            engine(own, Style::RestartingDfs, Direction::Low),
            engine(View::Demand, Style::Dfs, Direction::High),
            engine(View::Parallel, Style::Dfs, Direction::High),
        ],
    }
}

/// A baseline: it starts from the first answer and the linear bounds, and the solver does the rest.
pub fn sat(task: &Task, control: &Control) -> Result<Outcome> {
    sat::run(opening::shared_bounds(task, control), control)
}

/// Why `sweep` cannot take a task that has neither windows nor a cost, if it cannot.
///
/// The first answer may be higher than a sweep can look, since the optimum may still be low enough.
pub fn sweep_objection(task: &Task) -> Option<String> {
    if task.items.iter().map(|item| item.shapes().len()).sum::<usize>() > MOST_JOBS {
        Some(format!("takes at most {MOST_JOBS} shapes of items"))
    } else if task.width > LONGEST_SIDE || bounds::simple(task).value > LONGEST_SIDE.into() {
        Some(format!("needs a width and an optimum of at most {LONGEST_SIDE} units"))
    } else {
        None
    }
}

/// The sweep alone, from the first answer and the linear bounds. A strip is swept in both directions.
///
/// It ends with a gap if the optimum turns out to be above [`LONGEST_SIDE`], or if the y-check gives
/// up in both directions.
pub fn sweep(task: &Task, control: &Control) -> Result<Outcome> {
    let views = match task.goal {
        Goal::Height => vec![View::Demand, View::Parallel],
        Goal::Peak | Goal::Makespan | Goal::Cost(_) => vec![View::of(task.goal)],
    };
    scheduler::run(opening::shared_bounds(task, control), Sweep::on_their_own(&views, control), control)
}

/// Why `learning` cannot take a task that has no cost, if it cannot.
pub fn learning_objection(task: &Task) -> Option<String> {
    let shapes: usize = task.items.iter().map(|item| item.shapes().len()).sum();
    let most = learn::most_shapes(View::of(task.goal).is_geometric());
    (shapes > most).then(|| format!("takes at most {most} shapes of items in this problem"))
}

/// Lazy clause generation alone, from the first answer and the linear bounds.
pub fn learning(task: &Task, control: &Control) -> Result<Outcome> {
    let engine = Plan::new(View::of(task.goal), Style::Learn, control, 1).sole_engine();
    scheduler::run(opening::shared_bounds(task, control), vec![engine], control)
}
