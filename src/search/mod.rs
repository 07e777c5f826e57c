//! Local search. It finds answers and proves nothing.

mod decode;
mod draft;
mod edge;
mod exchange;
mod filling;
mod overload;
mod relocation;
mod sequence;

use peakpack_model::{Goal, Layout, Task};
use rand::SeedableRng;

use self::draft::Repairer;
use crate::auto::opening;
use crate::bounds::Bound;
use crate::control::Control;
use crate::error::Result;
use crate::exact::probe::View;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::team::{self, Board, Seat, Side};

/// The source of every random choice in a search.
pub(crate) type Random = rand::rngs::Xoshiro256PlusPlus;

pub(crate) fn sequence(share: u32, view: View, side: Side, seed: u64) -> Seat {
    Seat::new(share, move || sequence::SequenceSearch::new(view, side, Random::seed_from_u64(seed)))
}

pub(crate) fn overload(share: u32, view: View, seed: u64) -> Seat {
    Seat::new(share, move || Repairer::<overload::Overload>::new(view, Random::seed_from_u64(seed)))
}

pub(crate) fn exchange(share: u32, view: View, seed: u64) -> Seat {
    Seat::new(share, move || Repairer::<exchange::Exchange>::new(view, Random::seed_from_u64(seed)))
}

pub(crate) fn filling(share: u32, seed: u64) -> Seat {
    Seat::new(share, move || filling::Filling::new(Random::seed_from_u64(seed)))
}

pub(crate) fn relocation(share: u32, seed: u64) -> Seat {
    Seat::new(share, move || relocation::Relocation::new(Random::seed_from_u64(seed)))
}

/// With more items than this, one decoding of an order takes too long.
pub(crate) const MOST_FOR_SEQUENCES: usize = 600;

/// `count` searches that suit the task, each with a seed of its own.
pub(crate) fn seats(task: &Task, seed: u64, count: usize) -> Vec<Seat> {
    let by_start_times = task.has_windows() || matches!(task.goal, Goal::Cost(_));
    let other_view = if task.goal == Goal::Height { View::TurnedRectangles } else { View::Rectangles };
    let seat = |index: usize| {
        let seed = seed.wrapping_add((index as u64) << 32);
        if task.has_windows() && task.goal == Goal::Peak && index % 2 == 1 {
            return overload(1, View::Demand, seed);
        } else if !by_start_times && task.items.len() > MOST_FOR_SEQUENCES {
            return filling(1, seed);
        }
        let view = if index.is_multiple_of(2) { View::of(task.goal) } else { other_view };
        if by_start_times { relocation(1, seed) } else { sequence(1, view, Side::High, seed) }
    };
    (0..count).map(seat).collect()
}

pub(crate) fn local_search(task: &Task, control: &Control) -> Result<Outcome> {
    let mut all = vec![opening::seat()];
    all.extend(seats(task, control.options.seed, control.threads().max(2)));
    team::run(opening::board(task, control), all, control)
}

/// Slices for each thread that polishing runs unless it is told otherwise: a few seconds.
const POLISH_ITERATIONS: u64 = 300;

/// Local search from an algorithm's answer.
pub(crate) fn polish(task: &Task, layout: Layout, floor: Bound, control: &Control) -> Result<Outcome> {
    let options = Options {
        iteration_limit: control.options.iteration_limit.or(Some(POLISH_ITERATIONS)),
        ..control.options.clone()
    };
    let control = Control { options: &options, ..control.clone() };
    let mut all = seats(task, options.seed, control.threads().max(2));
    if task.goal == Goal::Peak {
        all.insert(0, relocation(1, options.seed));
    }
    team::run(Board::new(task, layout, floor, &control), all, &control)
}
