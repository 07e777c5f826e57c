//! Builds the engines that a profile names.

use std::time::Duration;

use peakpack_core::control::Control;
use peakpack_core::presolve::View;
use peakpack_core::presolve::View::{Demand, Parallel};
use peakpack_core::scheduler::Direction::{High, Low};
use peakpack_core::scheduler::{EngineSpec, SharedBounds};
use peakpack_core::settings::SatSolver;
use peakpack_exact::probe::Style::{Dfs, LazyDfs, Learn, LearnCounts};
use peakpack_exact::probe::{Items, Plan};
use peakpack_exact::sweep::Sweep;
use peakpack_exact::{algorithms, branch, on_clusters, sat};
use peakpack_heuristics::{beam, blocks, local};
use peakpack_model::{ClusterTask, Task};

use super::profiles::Member::{
    Beam, Blocks, Climbing, Cost, Exchange, Filling, LargestItems, Overload, Relocation, Sat, Search, Sequence,
    Sweeping, TwoSides, WidestItems,
};
use super::profiles::{self, Member, PortfolioProfile, Share};

/// The environment variable that names members to leave out, with commas between them, to measure their worth or to
/// test one alone. While it is set, an answer names the members that found it and its bound. It is no stable interface.
const LEAVE_OUT: &str = "PEAKPACK_LEAVE_OUT";

// Tuning.

/// The memory limit is divided among this many searches.
const SEARCHES: u64 = 16;
/// A beam gets as much as this many of those.
const SEARCHES_PER_BEAM: u64 = 2;
/// Trees and formulas begin late: they take long to set up, and an easy task needs none.
const DELAY_PER_ITEM: Duration = Duration::from_micros(200);
/// The sweep from the bound begins later still, since the one from the best answer mostly ends before.
const CLIMBING_DELAY: Duration = Duration::from_millis(100);
/// A formula or a dynamic program gets the memory limit divided by this, up to the next.
const MEMORY_DIVISOR: u64 = 4;
const MOST_ENGINE_MEMORY: u64 = 400 << 20;

/// One engine's share of the memory limit.
pub(super) fn engine_memory(control: &Control) -> u64 {
    (control.memory() / MEMORY_DIVISOR).min(MOST_ENGINE_MEMORY)
}

/// The sweeps that the members of one run share: as demand, and as parallel jobs.
struct Sweeps {
    descending: [Sweep; 2],
    climbing: [Sweep; 2],
}

impl Sweeps {
    fn new(control: &Control) -> Self {
        let descending = Sweep::rivals(control.settings.rules);
        Self { climbing: descending.each_ref().map(Sweep::climbing), descending }
    }
}

fn engine(
    beam_views: &'static [View],
    (share, member): (Share, Member),
    seed: u64,
    sweeps: &Sweeps,
    control: &Control,
) -> EngineSpec {
    let plan = |view, style| Plan { seed, ..Plan::new(view, style, control, SEARCHES) };
    let rules = control.settings.rules;
    match member {
        Sweeping(view) => sweeps.descending[usize::from(view == Parallel)].engine(share),
        Climbing(view) => sweeps.climbing[usize::from(view == Parallel)].engine(share),
        Search(style, view, direction) => plan(view, style).engine(share, direction),
        LargestItems(style, view) => Plan { items: Items::Largest, ..plan(view, style) }.engine(share, High),
        WidestItems(style, view) => Plan { items: Items::Widest, ..plan(view, style) }.engine(share, High),
        TwoSides => plan(Demand, LearnCounts).two_sides_engine(share),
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
            beam::engine(share, beam_views, direction, seed, control.memory() / SEARCHES * SEARCHES_PER_BEAM, control)
        }
        Blocks => blocks::engine(share),
        Sequence(view, direction) => local::sequence(share, view, direction, seed, rules),
        Overload(view) => local::overload(share, view, seed, rules),
        Exchange(view) => local::exchange(share, view, seed, rules),
        Relocation => local::relocation(share, seed),
        Filling => local::filling(share, seed, rules),
    }
}

/// No height above `upper` is of interest.
pub(super) fn engines(task: &Task, upper: u64, control: &Control) -> Vec<EngineSpec> {
    let suits_sweep = beam::suits(task) && Sweep::suits(task, upper.saturating_sub(1), control.settings.rules);
    let members = PortfolioProfile::of(task).members(View::of(task.goal), suits_sweep);
    built(&members, task, beam::views(task.goal), control)
}

pub(super) fn engines_on_clusters(task: &ClusterTask, shared: &SharedBounds, control: &Control) -> Vec<EngineSpec> {
    let sweeps = sweeps(task, shared.heights().1, control);
    let members = profiles::on_clusters(task, beam::suits(shared.task()), &sweeps);
    built(&members, shared.task(), beam::views_on_clusters(task), control)
}

/// The views in which a sweep can take the heights below `upper`.
fn sweeps(task: &ClusterTask, upper: u64, control: &Control) -> Vec<View> {
    let suits = |&view: &View| Sweep::suits_clusters(task, view, upper.saturating_sub(1), control.settings.rules);
    on_clusters::sweep_views(task).iter().copied().filter(suits).collect()
}

/// At least one engine for each thread. Those past the list repeat its members that can help each other.
fn built(members: &[(Share, Member)], task: &Task, beam_views: &'static [View], control: &Control) -> Vec<EngineSpec> {
    let sweeps = Sweeps::new(control);
    let left_out = std::env::var(LEAVE_OUT).ok();
    let repeats = |entry: &&(Share, Member)| {
        !matches!(
            entry.1,
            Search(Dfs | Learn | LearnCounts, ..) | LargestItems(..) | WidestItems(..) | TwoSides | Blocks | Cost
        )
    };
    let more = members.iter().filter(repeats).cycle().take(control.threads().saturating_sub(members.len()));
    let seeds = (0u64..).map(|index| control.settings.seed.wrapping_add(index << 32));
    let engine = |(&(share, member), seed): (&(Share, Member), u64)| {
        if left_out.iter().flat_map(|names| names.split(',')).any(|name| name == member.name()) {
            // It keeps its place, so that the others keep their threads and seeds.
            return EngineSpec::retired();
        }
        let is_slow_to_start = matches!(member, Search(..) | LargestItems(Dfs, _) | TwoSides) && !task.has_windows();
        let delay = match member {
            Climbing(_) => CLIMBING_DELAY,
            _ if is_slow_to_start => DELAY_PER_ITEM * task.items.len() as u32,
            _ => Duration::ZERO,
        };
        let engine = engine(beam_views, (share, member), seed, &sweeps, control).delayed(delay);
        if left_out.is_some() { engine.credited_as(member.name()) } else { engine }
    };
    members.iter().chain(more).zip(seeds).map(engine).collect()
}

/// The engines of the last rung of a scheme. The lazy search goes on where a task is too large for the others.
pub(super) fn complete(task: &Task, control: &Control) -> Vec<EngineSpec> {
    let own = View::of(task.goal);
    let more = [Search(Dfs, own, Low), Search(Learn, own, Low), Sat, Search(LazyDfs, own, High)];
    algorithms::branching_engines(task, control).into_iter().chain(with_equal_shares(more, control)).collect()
}

pub(super) fn complete_on_clusters(task: &ClusterTask, upper: u64, control: &Control) -> Vec<EngineSpec> {
    let own = View::of(task.goal());
    let searches = [(Dfs, High), (Dfs, Low), (Learn, High), (Learn, Low), (LazyDfs, High)];
    let searches = searches.map(|(style, direction)| Search(style, own, direction));
    with_equal_shares(sweeps(task, upper, control).into_iter().map(Sweeping).chain(searches), control)
}

/// For members other than beams.
fn with_equal_shares(members: impl IntoIterator<Item = Member>, control: &Control) -> Vec<EngineSpec> {
    let sweeps = Sweeps::new(control);
    members.into_iter().map(|member| engine(&[], (1, member), control.settings.seed, &sweeps, control)).collect()
}
