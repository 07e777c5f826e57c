//! Moves the parts of a schedule to their earliest starts, in the order in which they were planned.
//!
//! Source: the serial scheme of Kolisch, "Serial and parallel resource-constrained project scheduling methods
//! revisited". Guarantee: the result is feasible whatever the plan. If the plan is, no part starts later than in it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use peakpack_model::{ClusterTask, Size, Spot};

use super::gravity::drop_down;

/// Tuning: up to this many parts, one may pass those planned before it. That takes quadratic time.
const MOST_TO_BACKFILL: usize = 4000;

/// What is free from some time on.
#[derive(Clone, Copy)]
struct Free {
    from: u64,
    width: u64,
    machines: u64,
}

impl Free {
    fn all_of(task: &ClusterTask) -> Self {
        Self { from: 0, width: task.width, machines: task.most_at_once() }
    }
}

/// What one cluster has free over time.
pub struct FreeProfile(Vec<Free>);

impl FreeProfile {
    pub fn new(task: &ClusterTask) -> Self {
        Self(vec![Free::all_of(task)])
    }

    /// The first time from which a part of this size and so many `machines` has room.
    pub fn first_start(&self, part: Size, machines: u64) -> u64 {
        let (steps, mut first, mut next) = (&self.0, 0, 0);
        while steps.get(next).is_some_and(|free| free.from < steps[first].from + part.height) {
            let is_blocked = steps[next].width < part.width || steps[next].machines < machines;
            next += 1;
            first = if is_blocked { next } else { first };
        }
        steps[first].from
    }

    /// There must be room for `part`.
    pub fn take(&mut self, part: Spot, machines: u64) {
        let [first, end] = [part.y, part.top()].map(|time| {
            let step = self.0.partition_point(|free| free.from < time);
            if self.0.get(step).is_none_or(|free| free.from > time) {
                self.0.insert(step, Free { from: time, ..self.0[step - 1] });
            }
            step
        });
        for free in &mut self.0[first..end] {
            (free.width, free.machines) = (free.width - part.width, free.machines - machines);
        }
    }
}

/// Settles `parts` in one cluster of `task`, where the part with an index takes so many `machines`.
pub fn in_one_cluster(task: &ClusterTask, parts: &mut [Spot], machines: impl Fn(usize) -> u64) {
    let mut order = Vec::from_iter(0..parts.len());
    order.sort_by_key(|&part| parts[part].y);
    if parts.len() <= MOST_TO_BACKFILL {
        let mut free = FreeProfile::new(task);
        return order.into_iter().for_each(|part| {
            parts[part].y = free.first_start(parts[part].size(), machines(part));
            free.take(parts[part], machines(part));
        });
    }
    let (mut now, mut endings) = (Free::all_of(task), BinaryHeap::new());
    for part in order {
        let (spot, count) = (&mut parts[part], machines(part));
        while now.width < spot.width || now.machines < count {
            let Reverse((end, width, machines)) = endings.pop().expect("every part fits an idle cluster");
            now = Free { from: now.from.max(end), width: now.width + width, machines: now.machines + machines };
        }
        spot.y = now.from;
        now = Free { width: now.width - spot.width, machines: now.machines - count, ..now };
        endings.push(Reverse((spot.top(), spot.width, count)));
    }
}

/// Settles `parts`, which lie as a layout does, each in its own cluster. Rectangles must not overlap.
pub fn in_all_clusters(task: &ClusterTask, parts: &mut [Spot], machines: impl Fn(usize) -> u64) {
    if task.is_geometric {
        return drop_down(parts);
    }
    for members in task.by_cluster(parts) {
        let mut own = Vec::from_iter(members.iter().map(|&part| parts[part]));
        in_one_cluster(task, &mut own, |index| machines(members[index]));
        members.into_iter().zip(own).for_each(|(part, spot)| parts[part] = spot);
    }
}
