//! Places anew the jobs that end last in an answer on clusters.
//!
//! The additive terms of chapters 6 to 8 pay for jobs that overhang a slice, or that go on top in one row. Nothing in the
//! proofs needs them to stay there. So if they spoil an answer, they are taken off, and each goes where it can start
//! first in any cluster. No job that ends more than p_max before the lower bound is touched.

use std::cmp::Reverse;

use peakpack_core::fast::settle::FreeProfile;
use peakpack_core::outcome::{BoxedPacking, ItemBox};
use peakpack_model::{ClusterTask, Size, Spot};

use super::input::SchemeInput;

// Tuning.

/// The tail begins so many halves of p_max before the lower bound.
const DEPTHS: [u64; 3] = [0, 1, 2];
/// Its jobs are placed by each of these, falling.
const MEASURES: [fn(Size) -> u128; 2] = [|job| job.height.into(), Size::area];
/// Each job of the tail looks past all others, so their product is kept below this.
const MOST_WORK: usize = 1 << 26;

/// What one cluster has left.
enum Room {
    Schedule(FreeProfile),
    /// The x and the level of each step, from the left.
    Skyline(Vec<(u64, u64)>),
}

impl Room {
    fn new(task: &ClusterTask) -> Self {
        if task.is_geometric { Self::Skyline(vec![(0, 0)]) } else { Self::Schedule(FreeProfile::new(task)) }
    }

    fn lowest(&self, job: Size, width: u64) -> Spot {
        match self {
            Self::Schedule(free) => job.at(0, free.first_start(job, 1)),
            Self::Skyline(steps) => {
                let resting = |(index, &(x, _)): (usize, &(u64, u64))| {
                    let beneath = steps[index..].iter().take_while(|step| step.0 < x + job.width);
                    job.at(x, beneath.map(|step| step.1).max().unwrap_or(0))
                };
                let fitting = steps.iter().take_while(|step| step.0 + job.width <= width);
                fitting.enumerate().map(resting).min_by_key(|spot| spot.y).expect("every job fits a cluster")
            }
        }
    }

    /// On a skyline, nothing that was taken before may lie above `spot`.
    fn take(&mut self, spot: Spot) {
        match self {
            Self::Schedule(free) => free.take(spot, 1),
            Self::Skyline(steps) => {
                let (first, end) = (
                    steps.partition_point(|step| step.0 < spot.x),
                    steps.partition_point(|step| step.0 <= spot.right()),
                );
                steps.splice(first..end, [(spot.x, spot.top()), (spot.right(), steps[end - 1].1)]);
            }
        }
    }
}

/// `boxes`, with the jobs that end after `floor` placed anew. `None` if that would take too long.
fn replaced(boxes: &[ItemBox], floor: u64, measure: fn(Size) -> u128, input: &SchemeInput) -> Option<Vec<ItemBox>> {
    let (task, mut tail, mut kept) = (input.clusters(), Vec::new(), Vec::new());
    for own in boxes {
        let (early, late): (Vec<(usize, Spot)>, Vec<_>) =
            own.items.iter().partition(|item| own.spot.y + item.1.top() <= floor);
        tail.extend(late.iter().map(|item| item.0));
        if let Some(height) = early.iter().map(|item| item.1.top()).max() {
            kept.push(ItemBox { kind: own.kind, spot: Spot { height, ..own.spot }, items: early });
        }
    }
    if tail.len().saturating_mul(task.jobs.len()) > MOST_WORK {
        return None;
    }
    // Boxes of rectangles must stay apart, so there the whole of a box is taken.
    let mut taken = match task.is_geometric {
        true => Vec::from_iter(kept.iter().map(|own| own.spot)),
        false => kept.iter().flat_map(ItemBox::placed).map(|item| item.1).collect(),
    };
    taken.sort_unstable_by_key(|spot| spot.y);
    let mut rooms = Vec::from_iter((0..task.usable_clusters()).map(|_| Room::new(task)));
    for (cluster, spot) in taken.into_iter().map(|spot| task.locate(spot)) {
        rooms[cluster as usize].take(spot);
    }
    tail.sort_by_key(|&job| Reverse((measure(task.jobs[job]), task.jobs[job])));
    for job in tail {
        input.stop.check().ok()?;
        let places = rooms.iter().map(|room| room.lowest(task.jobs[job], task.width));
        let (cluster, spot) = places.enumerate().min_by_key(|place| place.1.y)?;
        rooms[cluster].take(spot);
        kept.push(ItemBox::single("tail", task.in_cluster(cluster as u64, spot), job, task.jobs[job]));
    }
    Some(kept)
}

/// `built`, or if it is not good, the lowest answer that differs from it only in its tail.
pub(super) fn lowered(built: BoxedPacking, input: &SchemeInput) -> BoxedPacking {
    let (mut best, longest) = (built.clone(), input.clusters().longest());
    for (depth, measure) in DEPTHS.into_iter().flat_map(|depth| MEASURES.map(|measure| (depth, measure))) {
        let floor = input.lower.saturating_sub(longest * depth / 2);
        let Some(boxes) = (!input.is_good(&best)).then(|| replaced(&built.boxes, floor, measure, input)).flatten()
        else {
            break;
        };
        if input.task.value(&ItemBox::layout(&boxes)) < input.value(&best) {
            best.boxes = boxes;
        }
    }
    best
}
