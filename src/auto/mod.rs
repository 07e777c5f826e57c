//! The default algorithm: an anytime portfolio whose engines share their bounds.
//!
//! Seats at even positions mostly look for answers and those at odd positions for proofs, so two
//! threads split the work that way.

pub(crate) mod opening;

use peakpack_model::{Goal, Task};

use crate::control::Control;
use crate::error::Result;
use crate::exact::branch::{self, Style, View};
use crate::exact::{profile, sat, windows};
use crate::options::SatSolver;
use crate::outcome::Outcome;
use crate::search;
use crate::team::{self, Seat, Side};

/// Past this many items the exact engines would only take time from the local search.
const MOST_FOR_EXACT: usize = 1000;

/// `slot-dp` joins up to this size of its states.
const MOST_STATE_BITS: u64 = 40;

/// One engine's share of the memory limit stops here.
const MOST_ENGINE_MEMORY: u64 = 400 << 20;

pub(crate) fn auto(task: &Task, control: &Control) -> Result<Outcome> {
    let mut seats = vec![opening::seat()];
    let memory = (control.memory() / 4).min(MOST_ENGINE_MEMORY);
    if profile::suits_rows(task) {
        seats.push(profile::rows_seat(memory));
    }
    let by_slots = task.has_windows() || matches!(task.goal, Goal::Cost(_));
    if by_slots && windows::cliques::state_bits(&windows::cliques::settle_roomy_windows(task).items) <= MOST_STATE_BITS
    {
        seats.push(windows::slot_seat(8, memory));
    }
    if task.items.len() <= MOST_FOR_EXACT {
        seats.extend(engines(task, control));
    }
    let spare_threads = control.threads().saturating_sub(seats.len() - 1);
    seats.extend(search::seats(
        task,
        control.options.seed.wrapping_add(1),
        spare_threads.max(2 * usize::from(task.items.len() > MOST_FOR_EXACT)),
    ));
    team::run(opening::board(task, control), seats, control)
}

fn engines(task: &Task, control: &Control) -> Vec<Seat> {
    let seed = control.options.seed;
    let tree = |share, view, style, side| branch::Plan::new(view, style, control, 16).seat(share, side);
    let memory = (control.memory() / 4).min(MOST_ENGINE_MEMORY);
    let sat = |share| sat::Plan { solver: SatSolver::Cadical, sums: None, seed, memory, in_team: true }.seat(share);
    let own = View::of(task.goal);
    match task.goal {
        Goal::Cost(_) => vec![branch::cost_seat(1), search::relocation(1, seed)],
        Goal::Peak if task.has_windows() => {
            vec![
                tree(1, own, Style::Prove, Side::High),
                search::relocation(4, seed),
                sat(4),
                tree(1, own, Style::Dive, Side::High),
            ]
        }
        Goal::Peak | Goal::Makespan => vec![
            tree(4, own, Style::Prove, Side::High),
            search::sequence(3, own, Side::High, seed),
            tree(1, own, Style::Prove, Side::Low),
            search::sequence(1, View::Rectangles, Side::High, seed),
            sat(2),
            tree(2, View::Rectangles, Style::Dive, Side::Low),
            tree(1, own, Style::Dive, Side::Low),
            tree(1, View::TurnedRectangles, Style::Dive, Side::Low),
        ],
        Goal::Height => vec![
            tree(3, View::Demand, Style::Prove, Side::High),
            search::sequence(3, own, Side::High, seed),
            tree(2, View::Parallel, Style::Prove, Side::High),
            tree(2, own, Style::Dive, Side::Low),
            sat(4),
            search::sequence(2, View::TurnedRectangles, Side::High, seed),
            tree(1, own, Style::Prove, Side::High),
            tree(2, View::TurnedRectangles, Style::Dive, Side::Low),
        ],
    }
}

/// The engines that search completely, for the last rung of a scheme.
pub(crate) fn exact_seats(task: &Task, control: &Control) -> Vec<Seat> {
    let memory = (control.memory() / 4).min(MOST_ENGINE_MEMORY);
    let mut seats = branch::seats(task, control);
    seats.push(branch::Plan::new(View::of(task.goal), Style::Prove, control, 16).seat(1, Side::Low));
    seats.push(
        sat::Plan { solver: SatSolver::Cadical, sums: None, seed: control.options.seed, memory, in_team: true }.seat(1),
    );
    seats.extend(profile::suits_rows(task).then(|| profile::rows_seat(memory)));
    seats
}
