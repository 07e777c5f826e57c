//! Moves the parts of a schedule to their earliest starts, in the order in which they were planned.
//!
//! Source: the serial scheme of Kolisch, "Serial and parallel resource-constrained project scheduling methods
//! revisited". Guarantee: the result is feasible whatever the plan. If the plan is, no part starts later than in it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use peakpack_model::{ClusterTask, Spot};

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

/// Settles `parts` in one cluster of `task`, where the part with an index takes so many `machines`.
pub fn in_one_cluster(task: &ClusterTask, parts: &mut [Spot], machines: impl Fn(usize) -> u64) {
    let mut order = Vec::from_iter(0..parts.len());
    order.sort_by_key(|&part| parts[part].y);
    let mut now = Free { from: 0, width: task.width, machines: task.most_at_once() };
    if parts.len() <= MOST_TO_BACKFILL {
        let mut profile = vec![now];
        return order.into_iter().for_each(|part| parts[part].y = backfill(&mut profile, parts[part], machines(part)));
    }
    let mut endings = BinaryHeap::new();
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

/// Takes the first room for `part` from `profile`, and returns its start.
fn backfill(profile: &mut Vec<Free>, part: Spot, machines: u64) -> u64 {
    let (mut first, mut next) = (0, 0);
    while profile.get(next).is_some_and(|free| free.from < profile[first].from + part.height) {
        let is_blocked = profile[next].width < part.width || profile[next].machines < machines;
        next += 1;
        first = if is_blocked { next } else { first };
    }
    let (start, end) = (profile[first].from, profile[first].from + part.height);
    if profile.get(next).is_none_or(|free| free.from > end) {
        profile.insert(next, Free { from: end, ..profile[next - 1] });
    }
    for free in &mut profile[first..next] {
        (free.width, free.machines) = (free.width - part.width, free.machines - machines);
    }
    start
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
