//! The LP that starts narrow large jobs on the layers: (7.1) to (7.4), (7.18) to (7.21), and (8.1) to (8.3).
//!
//! A variable says what part of a group starts on a layer. The jobs of a group have one length and similar widths
//! (Lemma 7.14). Without a cap, only their width in all matters, so each length is one group.

use std::collections::BTreeMap;

use peakpack_core::lp::simplex::{Row, Simplex, TOLERANCE};
use peakpack_core::outcome::Effort;
use peakpack_model::ClusterTask;

use super::large::{Capacity, Layers};
use crate::schemes::input::SchemeInput;

/// A job that starts last costs this part of what leaving it out does. That keeps the last layers free.
const LATENESS_COST: f64 = 0.01;
/// A share that lacks no more than this part of a job counts as holding it.
const NEARLY_WHOLE: f64 = 1e-3;

struct Group {
    length: usize,
    /// The widest first.
    members: Vec<usize>,
    width: f64,
}

fn groups(task: &ClusterTask, jobs: &[usize], unit: u64, most: u64) -> Vec<Group> {
    let mut by_length = BTreeMap::<usize, Vec<usize>>::new();
    jobs.iter().for_each(|&job| by_length.entry(task.jobs[job].height.div_ceil(unit) as usize).or_default().push(job));
    let per_length = if task.machines.is_some() { (most as usize / by_length.len().max(1)).max(1) } else { 1 };
    let mut groups = Vec::new();
    for (length, mut members) in by_length.into_iter().rev() {
        members.sort_by_key(|&job| std::cmp::Reverse(task.jobs[job].width));
        let width = |job: usize| task.jobs[job].width;
        let same_widths = Vec::from_iter(members.chunk_by(|&one, &other| width(one) == width(other)));
        let has_few_widths = same_widths.len() <= per_length;
        let parts =
            if has_few_widths { same_widths } else { members.chunks(members.len().div_ceil(per_length)).collect() };
        groups.extend(parts.into_iter().map(|part| Group {
            length,
            members: part.to_vec(),
            width: part.iter().map(|&job| width(job) as f64).sum(),
        }));
    }
    groups
}

/// The first layer of each of `jobs` that a basic solution starts whole, within `capacities`. The others have none.
pub(super) fn starts(
    task: &ClusterTask,
    jobs: &[usize],
    (capacities, unit): (&Layers, u64),
    input: &SchemeInput,
    effort: &mut Effort,
) -> Vec<(usize, Option<usize>)> {
    let (groups, whole) = (groups(task, jobs, unit, input.caps.groups), Capacity::of_cluster(task));
    let (layers, rows_per_layer) = (capacities.0.len(), 1 + usize::from(task.machines.is_some()));
    let shares = |width: f64, machines: f64| {
        [width / whole.width as f64, machines / whole.machines as f64].into_iter().take(rows_per_layer)
    };
    let loads = |group: &Group| shares(group.width, group.members.len() as f64);
    let penalty = |group: &Group| loads(group).sum::<f64>() * group.length as f64 / layers as f64;
    let limits = capacities.0.iter().flat_map(|free| shares(free.width as f64, free.machines as f64));
    let mut simplex = Simplex::unevenly_raised(
        groups.iter().map(|group| Row::equal(1.0, penalty(group))).chain(limits.map(Row::at_most)),
    );
    let row = |layer: usize, kind: usize| groups.len() + rows_per_layer * layer + kind;
    let pivot_work = simplex.pivot_work() + (groups.len() * layers) as u64;
    for _ in (0..input.caps.lp_work / pivot_work).take_while(|_| !input.stop.is_due()) {
        if simplex.enter_first_unit() {
            continue;
        }
        // For the width and for the machines, the sum of the dual values before each layer.
        let sums_before = |kind| {
            let duals = (0..layers).map(|layer| simplex.duals()[row(layer, kind)]);
            Vec::from_iter(
                [0.0].into_iter().chain(duals.scan(0.0, |sum, dual| Some(std::mem::replace(sum, *sum + dual) + dual))),
            )
        };
        let before = Vec::from_iter((0..rows_per_layer).map(sums_before));
        let cost = |group: usize, first: usize| LATENESS_COST * penalty(&groups[group]) * first as f64 / layers as f64;
        let profit = |&(group, first): &(usize, usize)| {
            let used = loads(&groups[group])
                .zip(&before)
                .map(|(load, sums)| load * (sums[first + groups[group].length] - sums[first]));
            simplex.duals()[group] + used.sum::<f64>() - cost(group, first)
        };
        let options = (0..groups.len())
            .flat_map(|group| (0..(layers + 1).saturating_sub(groups[group].length)).map(move |first| (group, first)));
        let best = options.map(|option| (profit(&option), option)).max_by(|one, other| one.0.total_cmp(&other.0));
        let Some((_, (group, first))) = best else { break };
        let used = (first..first + groups[group].length)
            .flat_map(|layer| loads(&groups[group]).enumerate().map(move |(kind, load)| (row(layer, kind), load)));
        if !simplex.enter(&Vec::from_iter(used.chain([(group, 1.0)])), cost(group, first), Some((group, first))) {
            break;
        }
        effort.lp_columns += 1;
    }
    let mut parts = vec![Vec::new(); groups.len()];
    for (&column, part) in simplex.basis().filter(|entry| entry.1 > TOLERANCE) {
        column.into_iter().for_each(|(group, first)| parts[group].push((first, part)));
    }
    groups.iter().zip(parts).flat_map(|(group, parts)| whole_jobs(task, group, parts)).collect()
}

/// Gives each of the `parts` of a group as many whole jobs as it holds.
fn whole_jobs(task: &ClusterTask, group: &Group, parts: Vec<(usize, f64)>) -> Vec<(usize, Option<usize>)> {
    let measure = |job: usize| if task.machines.is_some() { 1.0 } else { task.jobs[job].width as f64 };
    let total: f64 = group.members.iter().map(|&job| measure(job)).sum();
    let mut rooms = Vec::from_iter(parts.into_iter().map(|(first, part)| (first, part * total, part * total)));
    // The emptiest part takes the next job, so that each gets wide and narrow ones alike.
    let start = |&job: &usize| {
        let holding = rooms.iter_mut().filter(|room| room.1 >= measure(job) * (1.0 - NEARLY_WHOLE));
        let emptiest = holding.max_by(|one, other| (one.1 / one.2).total_cmp(&(other.1 / other.2)));
        (job, emptiest.map(|room| (room.1 -= measure(job), room.0).1))
    };
    group.members.iter().map(start).collect()
}
