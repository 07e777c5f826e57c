//! Widest-first scheduling of parallel jobs.
//!
//! Source: Lemma 8.9 (§8.4) of the thesis that docs/algorithms.md cites.
//! Guarantee: makespan ≤ 3/2·OPT + p_max, for rigid jobs. On several clusters, `cuts` has the ratio of Theorem 8.4.
//! Idea: stack the jobs wider than m/2 and fit those wider than m/3 beside them. If mostly two jobs
//! run at once, little is idle and the narrow jobs follow. Otherwise one stack of all jobs wider
//! than m/3 is short enough, and the narrow jobs fill in beside it.
//!
//! One difference: the narrow jobs start at τ2 or when the last pair of jobs ends, whichever is
//! first. The proof bounds the idle time only up to that moment.

use std::cmp::Reverse;

use peakpack_model::{ClusterTask, Layout, Profile, Size, Spot, Step};

use super::cuts::{self, TwoParts};
use super::list::Machines;
use crate::outcome::ItemBox;

/// For two or more clusters of parallel jobs.
pub fn on_clusters(task: &ClusterTask) -> Layout {
    let parts = TwoParts::of(task, &widest_first(task.width, &task.jobs), task.width);
    ItemBox::layout(&cuts::for_widest_first(task, parts))
}

pub fn widest_first(machines: u64, sizes: &[Size]) -> Layout {
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by_key(|&job| Reverse(sizes[job].width));
    let (broad, narrow) = order.split_at(order.partition_point(|&job| 3 * sizes[job].width > machines));
    let (wide, medium) = broad.split_at(broad.partition_point(|&job| 2 * sizes[job].width > machines));
    let mut layout = vec![Spot::default(); sizes.len()];

    let wide_end = stack(wide, sizes, &mut layout);
    left_over(machines, wide, &layout, 0).run(medium, sizes, &mut layout);

    let running = Profile::of_steps(broad.iter().map(|&job| while_running(layout[job], 1)));
    let last_pair_end = running.steps().filter(|step| step.load == 2).last().map_or(0, |step| step.end);
    let end = running.steps().last().map_or(0, |step| step.end);
    // The paper's a, and twice its T = a + b.
    let alone: u64 = running.within(0, wide_end).filter(|step| step.load == 1).map(Step::length).sum();
    let twice_balanced_end = (last_pair_end + end).max(2 * wide_end);
    let narrow_start = if 4 * alone > twice_balanced_end && !narrow.is_empty() {
        stack(broad, sizes, &mut layout);
        0
    } else {
        let at_wide_end = medium.iter().map(|&job| layout[job]).filter(|spot| spot.y <= wide_end);
        at_wide_end.map(Spot::top).fold(wide_end, u64::max).min(last_pair_end.max(wide_end))
    };
    left_over(machines, broad, &layout, narrow_start).run(narrow, sizes, &mut layout);
    layout
}

/// Runs `jobs` one after another from 0, and returns the end.
fn stack(jobs: &[usize], sizes: &[Size], layout: &mut [Spot]) -> u64 {
    jobs.iter().fold(0, |start, &job| {
        layout[job] = sizes[job].at(0, start);
        layout[job].top()
    })
}

fn while_running(spot: Spot, load: u64) -> Step {
    Step { start: spot.y, end: spot.top(), load }
}

/// What `jobs` leave idle from `start` on, where their load no longer rises.
fn left_over(machines: u64, jobs: &[usize], layout: &[Spot], start: u64) -> Machines {
    let load = Profile::of_steps(jobs.iter().map(|&job| while_running(layout[job], layout[job].width)));
    Machines::beside(&load, machines, start)
}
