//! How every search opens: an answer at once, then the bounds and the other fast algorithms.

pub mod clusters;

use std::cmp::Reverse;
use std::sync::Arc;

use peakpack_model::{Goal, Layout, Task};

use crate::bounds;
use crate::control::{Control, Stop};
use crate::error::Result;
use crate::fast::{best_fit, bottom_left, greedy, list, shapes, shelves, steinberg};
use crate::outcome::Bound;
use crate::scheduler::{EngineSpec, Flow, Prover, SharedBounds};

/// Up to this many items, the algorithms that may take quadratic time join in.
const MOST_FOR_SLOW: usize = 3000;

/// An answer in O(n log n), whatever the limits.
pub fn first_answer(task: &Task) -> Layout {
    if task.has_windows() { greedy::asap(task) } else { shelves::ffdh(task.width, &shapes::choose(task)) }
}

pub fn shared_bounds(task: &Task, control: &Control) -> Arc<SharedBounds> {
    SharedBounds::new(task, first_answer(task), bounds::simple(task), control)
}

/// For a search that is to do all the proving itself.
pub fn without_bounds(task: &Task, control: &Control) -> Arc<SharedBounds> {
    SharedBounds::new(task, first_answer(task), Bound { value: 0, source: "none" }, control)
}

/// An engine that runs once.
pub fn engine() -> EngineSpec {
    EngineSpec::exact(1, || |shared: Prover, _, stop: &Stop| open(shared, stop).map(|()| Flow::Retire))
}

fn open(shared: Prover, stop: &Stop) -> Result<()> {
    let task = shared.task();
    let is_small = task.items.len() <= MOST_FOR_SLOW;
    if !task.has_windows() {
        shared.offer(best_fit::best_fit(task, stop)?);
    }
    if matches!(task.goal, Goal::Peak | Goal::Cost(_)) && (is_small || task.has_windows()) {
        let mut by_area: Vec<usize> = (0..task.items.len()).collect();
        by_area.sort_by_key(|&job| {
            let job = &task.items[job];
            (job.latest_start() > job.release, Reverse(job.size().area()))
        });
        if !is_small {
            // Jobs that come by time only touch the end of the profile.
            by_area.sort_by_key(|&job| task.items[job].deadline);
        }
        shared.offer(greedy::in_order(task, by_area, stop)?);
    }
    let bound = bounds::best(task, stop, shared.cutoff());
    shared.raise(bound.value, bound.source);
    if task.has_windows() || shared.is_closed() {
        return Ok(());
    }
    let sizes = shapes::choose(task);
    if task.goal == Goal::Makespan {
        let mut layout = shared.layout().to_vec();
        list::Machines::idle_from(0, task.width).run(&shelves::tallest_first(&sizes), &sizes, &mut layout);
        shared.offer(layout);
    }
    if is_small {
        shared.offer(bottom_left::bottom_left(task.width, &sizes, stop)?);
    }
    // Steinberg's answer is rarely the best, but it keeps every answer within twice the optimum.
    let (lower, upper) = shared.gap();
    if upper / 2 > lower && !matches!(task.goal, Goal::Cost(_)) {
        shared.offer(steinberg::steinberg(task.width, &sizes, stop)?);
    }
    Ok(())
}
