//! How a search on clusters opens: an answer at once, then the bounds and some more greedy answers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use peakpack_model::{ClusterTask, Layout, Size, Spot};

use crate::bounds::clusters::{self as bounds, Care};
use crate::control::{Control, Stop};
use crate::error::Result;
use crate::fast::cuts::{self, TwoParts};
use crate::fast::{best_fit, list, settle, shelves};
use crate::scheduler::{EngineSpec, Flow, Prover, SharedBounds};

/// The orders in which a list takes the jobs, each by a falling measure.
const MEASURES: [fn(Size) -> u128; 3] = [|job| job.height.into(), |job| job.width.into(), Size::area];

/// All jobs in one cluster, in O(n log n).
fn in_one_cluster(task: &ClusterTask, measure: fn(Size) -> u128) -> Layout {
    if task.is_geometric {
        return shelves::ffdh(task.width, &task.jobs);
    }
    let mut order = Vec::from_iter(0..task.jobs.len());
    order.sort_by_key(|&job| Reverse((measure(task.jobs[job]), task.jobs[job].height)));
    list::in_order(task, &order)
}

/// Cuts a layout of one cluster into equal slices.
fn sliced(task: &ClusterTask, layout: Layout) -> Layout {
    if task.clusters == 1 {
        return layout;
    }
    let mut layout = cuts::equal_slices(task, &TwoParts::of(task, &layout, task.width));
    settle::in_all_clusters(task, &mut layout, |_| 1);
    layout
}

/// An answer in O(n log n), whatever the limits.
pub fn first_answer(task: &ClusterTask) -> Layout {
    sliced(task, in_one_cluster(task, MEASURES[0]))
}

/// Gives each job, the longest first, to the cluster with the least load, and lets `pack` arrange each cluster.
fn balanced(task: &ClusterTask, pack: impl Fn(&ClusterTask) -> Result<Layout>) -> Result<Layout> {
    let mut loads = BinaryHeap::from_iter((0..task.usable_clusters()).map(|cluster| Reverse((0u128, cluster))));
    let mut layout = vec![Spot::default(); task.jobs.len()];
    for job in shelves::tallest_first(&task.jobs) {
        let Size { width, height } = task.jobs[job];
        let Reverse((load, cluster)) = &mut *loads.peek_mut().expect("there is a cluster");
        *load += Size::new(width.max(task.width / task.most_at_once()), height).area();
        layout[job] = task.in_cluster(*cluster, task.jobs[job].at(0, 0));
    }
    for (cluster, members) in (0..).zip(task.by_cluster(&layout)) {
        let own = pack(&task.with_jobs(members.iter().map(|&job| task.jobs[job])))?;
        members.into_iter().zip(own).for_each(|(job, spot)| layout[job] = task.in_cluster(cluster, spot));
    }
    Ok(layout)
}

pub fn shared_bounds(task: &ClusterTask, control: &Control) -> Arc<SharedBounds> {
    SharedBounds::on_clusters(task, first_answer(task), bounds::simple(task), control)
}

/// An engine that runs once.
pub fn engine() -> EngineSpec {
    EngineSpec::exact(1, || |shared: Prover, _, stop: &Stop| open(shared, stop).map(|()| Flow::Retire))
}

fn open(shared: Prover, stop: &Stop) -> Result<()> {
    // One cluster without a cap is a task of rectangles.
    let Some(task) = shared.clusters() else { return super::open(shared, stop) };
    for &measure in &MEASURES[..if task.is_geometric { 1 } else { MEASURES.len() }] {
        let pack = |own: &ClusterTask| match own.is_geometric {
            true => best_fit::best_fit(&own.as_one_cluster(), stop),
            false => stop.check().map(|()| in_one_cluster(own, measure)),
        };
        shared.offer(sliced(task, pack(task)?));
        if task.clusters > 1 {
            shared.offer(balanced(task, pack)?);
        }
    }
    let bound = bounds::best(task, Care::Best, stop, shared.cutoff());
    shared.raise(bound.value, bound.source);
    Ok(())
}
