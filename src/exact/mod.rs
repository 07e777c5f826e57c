//! Methods that prove optima.

pub(crate) mod branch;
pub(crate) mod frame;
pub(crate) mod ilp;
pub(crate) mod positions;
pub(crate) mod profile;
pub(crate) mod rules;
pub(crate) mod sat;
pub(crate) mod windows;

use peakpack_model::Task;

use crate::auto::opening;
use crate::bounds;
use crate::control::Control;
use crate::error::Result;
use crate::outcome::Outcome;
use crate::team::{self, Board};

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
