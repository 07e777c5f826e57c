//! Builds the engines that a profile names.

use std::time::Duration;

use peakpack_core::control::Control;
use peakpack_core::presolve::View;
use peakpack_core::presolve::View::Parallel;
use peakpack_core::scheduler::Direction::{High, Low};
use peakpack_core::scheduler::EngineSpec;
use peakpack_core::settings::SatSolver;
use peakpack_exact::probe::Plan;
use peakpack_exact::probe::Style::{Dfs, LazyDfs, Learn, LearnCounts};
use peakpack_exact::sweep::Sweep;
use peakpack_exact::{algorithms, branch, sat};
use peakpack_heuristics::{beam, blocks, local};
use peakpack_model::{Goal, Task};

use super::profiles::Member::{
    Beam, Blocks, Cost, Exchange, Filling, LargestItems, Overload, Relocation, Sat, Search, Sequence, Sweeping,
};
use super::profiles::{Member, PortfolioProfile, Share};

/// The environment variable that names members to leave out, with commas between them, to measure their worth or to
/// test one alone. It is no stable interface.
const LEAVE_OUT: &str = "PEAKPACK_LEAVE_OUT";

// Tuning.

/// The memory limit is divided among this many searches.
const SEARCHES: u64 = 16;
/// A beam gets as much as this many of those.
const SEARCHES_PER_BEAM: u64 = 2;
/// Trees and formulas begin late: they take long to set up, and an easy task needs none.
const DELAY_PER_ITEM: Duration = Duration::from_micros(200);
/// A formula or a dynamic program gets the memory limit divided by this, up to the next.
const MEMORY_DIVISOR: u64 = 4;
const MOST_ENGINE_MEMORY: u64 = 400 << 20;

/// One engine's share of the memory limit.
pub(super) fn engine_memory(control: &Control) -> u64 {
    (control.memory() / MEMORY_DIVISOR).min(MOST_ENGINE_MEMORY)
}

fn engine(
    goal: Goal,
    (share, member): (Share, Member),
    seed: u64,
    sweeps: &[Sweep; 2],
    control: &Control,
) -> EngineSpec {
    let plan = |view, style| Plan { seed, ..Plan::new(view, style, control, SEARCHES) };
    let rules = control.settings.rules;
    match member {
        Sweeping(view) => sweeps[usize::from(view == Parallel)].engine(share),
        Search(style, view, direction) => plan(view, style).engine(share, direction),
        LargestItems(style, view) => Plan { on_largest_items: true, ..plan(view, style) }.engine(share, High),
        Sat => sat::Plan {
            solver: SatSolver::Cadical,
            sums: None,
            rules,
            seed,
            memory: engine_memory(control),
            in_portfolio: true,
        }
        .engine(share),
        Cost => branch::cost_engine(share),
        Beam(direction) => {
            beam::engine(share, goal, direction, seed, rules, control.memory() / SEARCHES * SEARCHES_PER_BEAM)
        }
        Blocks => blocks::engine(share),
        Sequence(view, direction) => local::sequence(share, view, direction, seed, rules),
        Overload(view) => local::overload(share, view, seed, rules),
        Exchange(view) => local::exchange(share, view, seed, rules),
        Relocation => local::relocation(share, seed),
        Filling => local::filling(share, seed, rules),
    }
}

/// At least one engine for each thread. Those past the list repeat its members that can help each other.
/// No height above `upper` is of interest.
pub(super) fn engines(task: &Task, upper: u64, control: &Control) -> Vec<EngineSpec> {
    let suits_sweep = beam::suits(task) && Sweep::suits(task, upper.saturating_sub(1), control.settings.rules);
    let (members, sweeps) =
        (PortfolioProfile::of(task).members(View::of(task.goal), suits_sweep), Sweep::rivals(control.settings.rules));
    let left_out = std::env::var(LEAVE_OUT).unwrap_or_default();
    let repeats = |entry: &&(Share, Member)| {
        !matches!(entry.1, Search(Dfs | Learn | LearnCounts, ..) | LargestItems(..) | Blocks | Cost)
    };
    let more = members.iter().filter(repeats).cycle().take(control.threads().saturating_sub(members.len()));
    let seeds = (0u64..).map(|index| control.settings.seed.wrapping_add(index << 32));
    let engine = |(&(share, member), seed): (&(Share, Member), u64)| {
        if left_out.split(',').any(|name| name == member.name()) {
            // It keeps its place, so that the others keep their threads and seeds.
            return EngineSpec::retired();
        }
        let is_slow_to_start = matches!(member, Search(..) | LargestItems(Dfs, _) | Sat) && !task.has_windows();
        let delay = if is_slow_to_start { DELAY_PER_ITEM * task.items.len() as u32 } else { Duration::ZERO };
        engine(task.goal, (share, member), seed, &sweeps, control).delayed(delay)
    };
    members.iter().chain(more).zip(seeds).map(engine).collect()
}

/// The engines of the last rung of a scheme. The lazy search goes on where a task is too large for the others.
pub(super) fn complete(task: &Task, control: &Control) -> Vec<EngineSpec> {
    let own = View::of(task.goal);
    let more = [Search(Dfs, own, Low), Search(Learn, own, Low), Sat, Search(LazyDfs, own, High)].map(|member| {
        engine(task.goal, (1, member), control.settings.seed, &Sweep::rivals(control.settings.rules), control)
    });
    algorithms::branching_engines(task, control).into_iter().chain(more).collect()
}
