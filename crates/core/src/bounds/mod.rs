//! Lower bounds, each with its name.
//!
//! Every bound is deterministic and caps its own work, so a proof can have it recomputed.
//! Stored proofs of format 1 rely on that: a later release may strengthen [`best`] but never weaken it.

mod basic;
pub mod clusters;
pub mod configuration;
mod counted;
pub mod deppert;
pub mod dual_feasible;
pub mod energy;
pub mod grouped;
mod input;
pub mod starts;
pub mod yds;

use peakpack_model::{Goal, Task};

use self::Expense::{Combinatorial, GroupedLp, Linear, Lp};
use self::input::Input;
use crate::control::Stop;
use crate::outcome::Bound;

/// How much work a method takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Expense {
    /// Linear time. Such a method runs even after the time limit, so that there always is a bound.
    Linear,
    Combinatorial,
    /// It solves a linear program with a row for each group of sizes.
    GroupedLp,
    /// It solves a linear program that grows with the task.
    Lp,
}

struct BoundMethod {
    name: &'static str,
    expense: Expense,
    applies: fn(&Task) -> bool,
    compute: fn(&Input) -> u128,
}

const fn method(
    name: &'static str,
    expense: Expense,
    applies: fn(&Task) -> bool,
    compute: fn(&Input) -> u128,
) -> BoundMethod {
    BoundMethod { name, expense, applies, compute }
}

/// The objective is a height, a peak or a makespan.
fn has_top(task: &Task) -> bool {
    matches!(task.goal, Goal::Height | Goal::Peak | Goal::Makespan)
}

fn is_cost(task: &Task) -> bool {
    matches!(task.goal, Goal::Cost(_))
}

/// The items occupy intervals of x, so the bounds of the demand relaxation hold.
fn relaxes_to_demand(task: &Task) -> bool {
    matches!(task.goal, Goal::Height | Goal::Peak)
}

/// The items occupy intervals of y, so the bounds of the parallel relaxation hold.
fn relaxes_to_parallel(task: &Task) -> bool {
    matches!(task.goal, Goal::Height | Goal::Makespan)
}

/// On fewer rigid items, the LP with a row for each item is as fast as that over groups, and stronger.
pub const FEW_ITEMS: usize = 50;

fn gains_by_groups(task: &Task) -> bool {
    has_top(task) && (task.items.len() > FEW_ITEMS || !task.is_rigid())
}

fn is_windowed_peak(task: &Task) -> bool {
    task.goal == Goal::Peak && task.has_windows()
}

/// The linear methods come first. The last method rounds up the best of the others.
const METHODS: &[BoundMethod] = &[
    method("area", Linear, has_top, |input| basic::area(input.task)),
    method("tallest", Linear, has_top, |input| basic::tallest(input.task)),
    method("wide", Linear, has_top, |input| basic::wide(input.task)),
    method("solo", Linear, is_cost, |input| basic::solo_cost(input.task)),
    method("t1", Linear, relaxes_to_demand, |input| deppert::t1(input.task)),
    method("compulsory", Combinatorial, is_windowed_peak, energy::compulsory),
    method("energy", Combinatorial, is_windowed_peak, energy::intervals),
    method("lp-starts", Lp, is_windowed_peak, starts::bound),
    method("yds", Combinatorial, is_cost, energy::preemptive_cost),
    method("capped-area", Combinatorial, |task| !task.is_rigid(), basic::capped_area),
    method("subset-sum", Combinatorial, has_top, basic::tightened_area),
    method("t2", Combinatorial, has_top, |input| deppert::upright(input, deppert::Jobs::t2)),
    method("t3", Combinatorial, relaxes_to_demand, |input| deppert::upright(input, deppert::Jobs::t3)),
    method("t4", Combinatorial, relaxes_to_demand, |input| deppert::upright(input, deppert::Jobs::t4)),
    method("dff", Combinatorial, has_top, dual_feasible::on_widths),
    method("dff-heights", Combinatorial, has_top, dual_feasible::on_heights),
    method("t3-swapped", Combinatorial, relaxes_to_parallel, |input| deppert::swapped(input, deppert::Jobs::t3)),
    method("t4-swapped", Combinatorial, relaxes_to_parallel, |input| deppert::swapped(input, deppert::Jobs::t4)),
    method("lp-groups", GroupedLp, gains_by_groups, grouped::on_widths),
    method("lp-groups-heights", GroupedLp, gains_by_groups, grouped::on_heights),
    method("lp", Lp, has_top, configuration::on_widths),
    method("lp-heights", Lp, has_top, configuration::on_heights),
    method("height-sums", Combinatorial, has_top, basic::next_height_sum),
];

fn fold<'a>(methods: impl IntoIterator<Item = &'a BoundMethod>, task: &Task, stop: &Stop, enough: u128) -> Bound {
    let mut best: Option<Bound> = None;
    for method in methods.into_iter().filter(|method| (method.applies)(task)) {
        if best.is_some_and(|best| best.value >= enough || method.expense != Linear && stop.is_due()) {
            break;
        }
        let floor = best.map_or(0, |best| best.value);
        let bound = Bound { value: (method.compute)(&Input { task, floor, stop }), source: method.name };
        best = Some(best.map_or(bound, |best| best.max(bound)));
    }
    best.expect("a linear method applies to every goal")
}

/// The best of the bounds that take linear time.
pub fn simple(task: &Task) -> Bound {
    fold(METHODS.iter().filter(|method| method.expense == Linear), task, &Stop::never(), u128::MAX)
}

/// The best of the bounds that solve no LP.
pub fn quick(task: &Task, stop: &Stop) -> Bound {
    fold(METHODS.iter().filter(|method| method.expense <= Combinatorial), task, stop, u128::MAX)
}

/// The best of the bounds whose LPs stay small.
pub fn with_small_lps(task: &Task, stop: &Stop) -> Bound {
    let dearest = if task.items.len() > FEW_ITEMS { GroupedLp } else { Lp };
    fold(METHODS.iter().filter(|method| method.expense <= dearest), task, stop, u128::MAX)
}

/// The best bound that is found before `stop`. The search ends early once it reaches `enough`.
pub fn best(task: &Task, stop: &Stop, enough: u128) -> Bound {
    fold(METHODS, task, stop, enough)
}

/// Every bound that applies, each on its own, as far as `stop` allows.
pub fn each(task: &Task, stop: &Stop) -> Vec<Bound> {
    let mut found: Vec<Bound> = Vec::new();
    for (index, method) in METHODS.iter().enumerate().filter(|(_, method)| (method.applies)(task)) {
        if method.expense != Linear && stop.is_due() {
            break;
        }
        let rounds_up = index + 1 == METHODS.len();
        let floor = if rounds_up { found.iter().map(|bound| bound.value).max().unwrap_or(0) } else { 0 };
        found.push(Bound { value: (method.compute)(&Input { task, floor, stop }), source: method.name });
    }
    found
}

#[cfg(test)]
mod tests;
