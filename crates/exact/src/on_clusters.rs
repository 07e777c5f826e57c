//! The exact algorithms on clusters, or under a cap on the jobs. Every job must have an area.

use peakpack_core::bounds::clusters as bounds;
use peakpack_core::control::Control;
use peakpack_core::error::Result;
use peakpack_core::opening::clusters as opening;
use peakpack_core::outcome::Outcome;
use peakpack_core::presolve::View;
use peakpack_core::scheduler::{self, Direction};
use peakpack_model::ClusterTask;

use crate::probe::{Plan, Style};
use crate::sweep::{LONGEST_SIDE, Sweep};
use crate::{algorithms, ilp, sat};

/// The memory limit of `branch-and-bound` is divided among this many searches.
const BRANCHING_SEARCHES: u64 = 4;

pub fn branch_and_bound(task: &ClusterTask, control: &Control) -> Result<Outcome> {
    let plan = |style| Plan::new(View::of(task.goal()), style, control, BRANCHING_SEARCHES);
    let searches = [(Style::Dfs, Direction::High), (Style::Dfs, Direction::Low), (Style::LazyDfs, Direction::High)];
    let engines = searches.map(|(style, direction)| plan(style).engine(1, direction));
    scheduler::run(
        opening::shared_bounds(task, control),
        [opening::engine()].into_iter().chain(engines).collect(),
        control,
    )
}

/// For one cluster.
pub fn sat(task: &ClusterTask, control: &Control) -> Result<Outcome> {
    sat::run(opening::shared_bounds(task, control), control)
}

/// For one cluster.
pub fn ilp(task: &ClusterTask, control: &Control) -> Result<Outcome> {
    ilp::run(opening::shared_bounds(task, control), control)
}

/// The views in which a sweep decides or relaxes `task`.
pub fn sweep_views(task: &ClusterTask) -> &'static [View] {
    if task.is_geometric { &[View::Parallel, View::Demand] } else { &[View::Parallel] }
}

/// Why `sweep` cannot take the task, if it cannot. The clusters lie one after another along its time.
pub fn sweep_objection(task: &ClusterTask) -> Option<String> {
    let time = bounds::simple(task).value * u128::from(task.usable_clusters());
    algorithms::sweep_objection(&task.as_one_cluster()).or_else(|| {
        (time > LONGEST_SIDE.into())
            .then(|| format!("needs an optimum of at most {LONGEST_SIDE} units in all clusters together"))
    })
}

pub fn sweep(task: &ClusterTask, control: &Control) -> Result<Outcome> {
    scheduler::run(opening::shared_bounds(task, control), Sweep::on_their_own(sweep_views(task), control), control)
}

pub fn learning(task: &ClusterTask, control: &Control) -> Result<Outcome> {
    let engine = Plan::new(View::of(task.goal()), Style::Learn, control, 1).sole_engine();
    scheduler::run(opening::shared_bounds(task, control), vec![engine], control)
}
