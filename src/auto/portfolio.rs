//! Which engines search a task, and with what share of the time. results/methods.md has the
//! measurements behind the choice.
//!
//! Seats are dealt to the threads in turn. Each list alternates so that, of two threads, each has
//! one long proof to work on and some way to find answers.

use std::time::Duration;

use peakpack_model::{Goal, Task};

use crate::control::Control;
use crate::exact::probe::Plan;
use crate::exact::probe::Style::{self, Beam, Dive, Learn, Prove};
use crate::exact::probe::View::{self, Demand, Parallel, Rectangles, TurnedRectangles};
use crate::exact::rules::Rules;
use crate::exact::sweep::Sweep;
use crate::exact::{branch, sat};
use crate::options::SatSolver;
use crate::search;
use crate::team::Seat;
use crate::team::Side::{self, High, Low};

/// Up to this many items a proof by search is likely enough to get half of the time.
const FEW: usize = 50;
/// Past this many items the exact engines would only take time from the local search.
const MANY: usize = search::MOST_FOR_SEQUENCES;
/// The memory limit is divided among this many searches.
const SEARCHES: u64 = 16;
/// Trees, beams and formulas begin late: they take long to set up, and an easy task needs none.
const DELAY_PER_ITEM: Duration = Duration::from_micros(200);

#[derive(Clone, Copy)]
enum Member {
    /// A part in the sweep. A strip has two, one for each relaxation.
    Sweeping(View),
    Search(Style, View, Side),
    /// A search on the largest items alone.
    Cores(Style, View),
    Sat,
    Cost,
    Sequence(View, Side),
    Overload(View),
    Exchange(View),
    Relocation,
    Filling,
}

use Member::{Cores, Cost, Exchange, Filling, Overload, Relocation, Sat, Search, Sequence, Sweeping};

#[rustfmt::skip]
fn members(task: &Task, upper: u64, rules: Rules) -> Vec<(u32, Member)> {
    let (own, count) = (View::of(task.goal), task.items.len());
    let suits_sweep = || Sweep::suits(task, upper.saturating_sub(1), rules);
    match task.goal {
        Goal::Cost(_) if count <= MANY => vec![(1, Cost), (1, Relocation)],
        Goal::Cost(_) => vec![(1, Relocation), (1, Relocation)],
        _ if task.has_windows() && count > MANY => vec![(1, Relocation), (1, Overload(own)), (1, Relocation), (1, Relocation)],
        _ if task.has_windows() => vec![
            (32, Search(Learn, own, High)), (8, Overload(own)),
            (1, Search(Prove, own, High)), (4, Relocation),
            (1, Sat), (8, Search(Learn, own, Low)),
        ],
        _ if count > MANY => vec![
            (4, Filling), (2, Filling),
            (1, Sequence(own, High)), (2, Sequence(TurnedRectangles, High)),
        ],
        Goal::Height if suits_sweep() => vec![
            (8, Sweeping(Demand)), (8, Sweeping(Parallel)),
            (4, Search(Beam, TurnedRectangles, High)), (4, Search(Learn, own, High)),
            (2, Search(Beam, own, Low)), (1, Cores(Learn, Demand)),
            (1, Cores(Learn, Parallel)), (2, Sequence(own, High)),
            (1, Search(Beam, Demand, High)), (1, Search(Beam, Parallel, High)),
        ],
        _ if suits_sweep() => vec![
            (12, Sweeping(own)), (4, Search(Beam, own, High)),
            (2, Cores(Learn, own)), (12, Sweeping(own)),
            (1, Sequence(own, High)), (1, Overload(own)),
            (1, Search(Learn, own, High)), (1, Search(Beam, Rectangles, Low)),
            (1, Exchange(own)), (1, Search(Prove, own, High)),
        ],
        Goal::Height if count > FEW => vec![
            (4, Sequence(own, High)), (4, Search(Beam, TurnedRectangles, High)),
            (4, Search(Beam, own, Low)), (4, Sequence(TurnedRectangles, High)),
            (2, Sequence(own, Low)), (2, Search(Dive, own, Low)),
            (1, Cores(Prove, Parallel)), (1, Cores(Learn, Demand)),
            (1, Filling), (2, Search(Beam, own, High)),
        ],
        Goal::Height => vec![
            (4, Search(Prove, Demand, High)), (4, Search(Beam, TurnedRectangles, High)),
            (10, Search(Learn, own, High)), (4, Search(Prove, Parallel, High)),
            (2, Cores(Learn, Parallel)), (2, Cores(Learn, Demand)),
            (3, Search(Beam, own, Low)), (3, Search(Beam, Parallel, High)),
            (3, Sequence(own, High)), (3, Search(Beam, Demand, High)),
            (1, Search(Prove, own, High)), (2, Cores(Prove, Parallel)),
            (1, Search(Dive, own, Low)), (1, Sat),
        ],
        Goal::Peak if count > FEW => vec![
            (4, Sequence(own, High)), (4, Search(Beam, own, High)),
            (2, Search(Beam, Rectangles, Low)), (2, Sequence(Rectangles, High)),
            (4, Overload(own)), (2, Search(Dive, own, Low)),
            (1, Cores(Prove, own)), (1, Cores(Learn, own)),
            (1, Exchange(own)), (2, Exchange(own)),
        ],
        Goal::Peak => vec![
            (5, Search(Prove, own, High)), (4, Search(Beam, own, High)),
            (2, Cores(Learn, own)), (3, Search(Learn, own, High)),
            (2, Cores(Prove, own)), (3, Overload(own)),
            (2, Sequence(own, High)), (4, Exchange(own)),
            (2, Search(Beam, Rectangles, Low)), (1, Sat),
            (5, Exchange(own)), (1, Search(Prove, own, Low)),
        ],
        _ if count > FEW => vec![
            (4, Sequence(own, High)), (4, Search(Beam, own, High)),
            (2, Search(Beam, Rectangles, Low)), (2, Sequence(Rectangles, High)),
            (2, Overload(own)), (2, Search(Dive, own, Low)),
            (1, Cores(Prove, own)), (1, Cores(Learn, own)),
        ],
        _ => vec![
            (6, Search(Prove, own, High)), (6, Search(Beam, own, High)),
            (2, Cores(Learn, own)), (4, Search(Learn, own, High)),
            (2, Cores(Prove, own)), (2, Overload(own)),
            (2, Sequence(own, High)), (1, Search(Prove, own, Low)),
            (2, Search(Beam, Rectangles, Low)), (1, Sat),
            (1, Search(Prove, TurnedRectangles, Low)), (1, Search(Prove, Rectangles, Low)),
        ],
    }
}

fn seat(share: u32, member: Member, seed: u64, sweeps: &[Sweep; 2], control: &Control) -> Seat {
    let plan = |view, style| Plan { seed, ..Plan::new(view, style, control, SEARCHES) };
    match member {
        Sweeping(view) => sweeps[usize::from(view == Parallel)].seat(share),
        Search(style, view, side) => plan(view, style).seat(share, side),
        Cores(style, view) => Plan { by_cores: true, ..plan(view, style) }.seat(share, High),
        Sat => sat::Plan {
            solver: SatSolver::Cadical,
            sums: None,
            seed,
            memory: super::engine_memory(control),
            in_team: true,
        }
        .seat(share),
        Cost => branch::cost_seat(share),
        Sequence(view, side) => search::sequence(share, view, side, seed),
        Overload(view) => search::overload(share, view, seed),
        Exchange(view) => search::exchange(share, view, seed),
        Relocation => search::relocation(share, seed),
        Filling => search::filling(share, seed),
    }
}

fn sweeps(task: &Task, control: &Control) -> [Sweep; 2] {
    [false, true].map(|upwards| Sweep::new(task.goal, upwards, control.rules()))
}

/// At least one seat for each thread. Those past the list repeat its members that can help each other.
/// Some layout is known to reach `upper`.
pub(super) fn seats(task: &Task, upper: u64, control: &Control) -> Vec<Seat> {
    let (members, sweeps) = (members(task, upper, control.rules()), sweeps(task, control));
    let repeats = |entry: &&(u32, Member)| !matches!(entry.1, Search(Prove | Learn, ..) | Cores(..) | Cost);
    let more = members.iter().filter(repeats).cycle().take(control.threads().saturating_sub(members.len()));
    let seeds = (0u64..).map(|index| control.options.seed.wrapping_add(index << 32));
    let seat = |(&(share, member), seed)| {
        let is_slow_to_start = matches!(member, Search(..) | Cores(Prove, _) | Sat) && !task.has_windows();
        let delay = if is_slow_to_start { DELAY_PER_ITEM * task.items.len() as u32 } else { Duration::ZERO };
        seat(share, member, seed, &sweeps, control).delayed(delay)
    };
    members.iter().chain(more).zip(seeds).map(seat).collect()
}

/// The engines that search completely, for the last rung of a scheme.
pub(super) fn complete(task: &Task, control: &Control) -> Vec<Seat> {
    let own = View::of(task.goal);
    let more = [Search(Prove, own, Low), Search(Learn, own, Low), Sat]
        .map(|member| seat(1, member, control.options.seed, &sweeps(task, control), control));
    branch::seats(task, control).into_iter().chain(more).collect()
}
