//! Methods that prove optima.

pub(crate) mod branch;
pub(crate) mod frame;
pub(crate) mod ilp;
mod learn;
pub(crate) mod positions;
pub(crate) mod probe;
pub(crate) mod profile;
pub(crate) mod rules;
pub(crate) mod sat;
pub(crate) mod sweep;
pub(crate) mod windows;

use peakpack_model::{Spot, Task};

use crate::auto::opening;
use crate::bounds;
use crate::control::Control;
use crate::error::Result;
use crate::outcome::Outcome;
use crate::team::{self, Board};

enum Verdict {
    Open,
    /// The kind and spot of every item of the frame.
    Found(Vec<(usize, Spot)>),
    Exhausted,
    GaveUp,
}

/// A search of one frame that can pause.
trait Search {
    /// Goes on for about `effort` microseconds.
    fn run(&mut self, effort: u64) -> Verdict;

    /// An estimate of the part that is done, if the search can tell.
    fn progress(&self) -> Option<f64> {
        None
    }
}

/// 1, 1, 2, 1, 1, 2, 4, ...: the restart lengths of Luby, Sinclair and Zuckerman. `index` counts from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

pub(crate) fn branch_and_bound(task: &Task, control: &Control) -> Result<Outcome> {
    let mut seats = vec![opening::seat()];
    seats.extend(branch::seats(task, control));
    team::run(opening::board(task, control), seats, control)
}

/// A baseline: it starts from the first answer and the linear bounds, and the solver does the rest.
pub(crate) fn sat(task: &Task, control: &Control) -> Result<Outcome> {
    let board = Board::new(task, opening::first_answer(task), bounds::simple(task), control);
    board.note("solver", control.options.sat_solver.to_string());
    team::run(board, vec![sat::Plan::alone(control).seat(1)], control)
}
