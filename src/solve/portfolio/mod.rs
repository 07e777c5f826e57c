//! The default algorithm: an anytime portfolio whose engines share their bounds.

mod members;
mod profiles;

use peakpack_core::control::Control;
use peakpack_core::error::Result;
use peakpack_core::outcome::Outcome;
use peakpack_core::scheduler::{EngineSpec, SharedBounds};
use peakpack_core::{memory, opening, scheduler};
use peakpack_exact::{profile, windows};
use peakpack_model::{ClusterTask, Goal, Task};

use self::members::engine_memory;

/// `slot-dp` joins up to this size of its states.
const MOST_STATE_BITS: u64 = 40;
/// Its share of its thread's time.
const SLOT_DP_SHARE: u32 = 32;

pub(crate) fn auto(task: &Task, control: &Control) -> Result<Outcome> {
    let Some(room) = memory::room_for_engines(task.items.len(), control.settings.memory_limit) else {
        return scheduler::run(opening::shared_bounds(task, control), Vec::new(), control);
    };
    let mut engines = vec![opening::engine()];
    engines.extend(rows_engine(task, control));
    let by_slots = task.has_windows() || matches!(task.goal, Goal::Cost(_));
    if by_slots && windows::cliques::state_bits(&windows::cliques::settle_roomy_windows(task).items) <= MOST_STATE_BITS
    {
        engines.push(windows::slot_engine(SLOT_DP_SHARE, engine_memory(control)));
    }
    let shared = opening::shared_bounds(task, control);
    // Each engine holds its own copies of the layout. On a huge task one search follows the opening.
    let most = if scheduler::is_huge(task) { room.min(1) } else { room };
    engines.extend(members::engines(task, shared.heights().1, control).into_iter().take(most));
    scheduler::run_on(control.threads().min(most.max(1)), shared, engines, control)
}

/// For jobs that all have an area.
pub(crate) fn auto_on_clusters(task: &ClusterTask, control: &Control) -> Result<Outcome> {
    if task.machines.is_none() && task.usable_clusters() == 1 {
        return auto(&task.as_one_cluster(), control);
    }
    let shared = opening::clusters::shared_bounds(task, control);
    let Some(room) = memory::room_for_engines(task.jobs.len(), control.settings.memory_limit) else {
        return scheduler::run(shared, Vec::new(), control);
    };
    let most = if scheduler::is_huge(shared.task()) { 0 } else { room };
    let members = members::engines_on_clusters(task, &shared, control).into_iter().take(most);
    let engines = [opening::clusters::engine()].into_iter().chain(members).collect();
    scheduler::run(shared, engines, control)
}

fn rows_engine(task: &Task, control: &Control) -> Option<EngineSpec> {
    profile::suits_rows(task).then(|| profile::rows_engine(engine_memory(control)))
}

/// The engines that search completely, for the last rung of a scheme.
pub(crate) fn exact_engines(shared: &SharedBounds, control: &Control) -> Vec<EngineSpec> {
    if let Some(task) = shared.clusters() {
        return members::complete_on_clusters(task, shared.heights().1, control);
    }
    let task = shared.task();
    members::complete(task, control).into_iter().chain(rows_engine(task, control)).collect()
}
