//! The asymptotic fully polynomial scheme for one resource.
//!
//! Source: Theorem 6.1 of the thesis, after Jansen, Maack and Rau, "Approximation schemes for machine scheduling with
//! resource (in-)dependent processing times".
//! Guarantee: makespan ≤ (1 + ε)·OPT + ((⌈log₂ min(m, q²)⌉ + 4)·q + 4)·p_max, with q = ⌈12/ε⌉.
//! Idea: group the widths, and schedule the groups as if jobs could be split, by the configuration LP. The narrow jobs
//! then move into a few windows beside the wide ones. Whole jobs fill the rows and the windows, and the rest goes on top.

use num_traits::ToPrimitive;
use peakpack_core::outcome::{BoxedPacking, Promise};
use peakpack_core::rational::{exact, fraction};
use peakpack_core::settings::Settings;
use peakpack_model::ClusterTask;

use super::plan::Plan;
use super::{rows, windows};
use crate::schemes::classes::{Classes, exceeds};
use crate::schemes::input::SchemeInput;
use crate::schemes::ladder::Scheme;
use crate::schemes::tail;

/// The proof's own accuracy is ε divided by this.
const ACCURACY: u8 = 12;

pub fn resource_afptas(task: &ClusterTask, settings: &Settings) -> Scheme {
    let parts = (exact(ACCURACY) / fraction(settings.epsilon)).ceil().to_integer().to_u128().unwrap_or(u128::MAX);
    let ranges = u128::from(task.most_at_once()).min(parts.saturating_mul(parts)).next_power_of_two().ilog2();
    let factor = parts.saturating_mul((ranges + 4).into()).saturating_add(4);
    let additive = factor.saturating_mul(task.longest().into()).min(u64::MAX.into());
    Scheme {
        promise: Promise { additive, ..Promise::new(1, 1, settings.epsilon) },
        first_delta: 4,
        refines_to: None,
        build,
    }
}

fn build(input: &SchemeInput) -> Option<BoxedPacking> {
    let (task, delta) = (input.clusters(), input.rung.delta);
    // The paper's threshold is the finest that is of use.
    if input.rung.number > 1 && delta as f64 > 2.0 * f64::from(ACCURACY) / input.epsilon {
        return None;
    }
    let groups = rows::geometric_groups(task, &Vec::from_iter(0..task.jobs.len()), input.caps.groups);
    // §6.2.7: with so few machines, every job counts as wide.
    let is_wide = |width| task.most_at_once() <= delta || exceeds(width, task.width, delta);
    let classes =
        Classes::new(["wide", "narrow"], &task.jobs, |job| if is_wide(job.width) { "wide" } else { "narrow" });
    let wide = groups.partition_point(|group| is_wide(group.width));

    let mut plan = Plan::new(task);
    let split = rows::solve(&groups, &[rows::open_bin(task)], input, &mut plan.effort);
    let (rest, case) = if wide == groups.len() {
        (plan.put_rows("wide", split, groups, &[0], input), "no-windows")
    } else {
        let parts = windows::wide_parts(task, &split, &groups, wide);
        let windows = windows::merged(task, &parts, delta);
        let solved = windows::solve((&parts, &windows), (&groups, wide), input, &mut plan.effort);
        let case = if task.most_at_once() > delta * delta { "one-stack" } else { "stacks-by-machines" };
        (plan.put_windows(solved, &windows, groups, input), case)
    };
    plan.put_on_top("top", &rest);
    let effort = plan.effort;
    Some(tail::lowered(BoxedPacking { case: Some(case), ..classes.built(input.lower, plan.settled(), effort) }, input))
}
