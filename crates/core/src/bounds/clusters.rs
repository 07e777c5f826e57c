//! Lower bounds for `resource` and for several clusters.
//!
//! Each is a bound of a relaxation that is a task of rectangles, but for the LP with a cap in `counted`. Every job
//! must have a time.

use peakpack_model::{ClusterTask, Goal, Size, Task};

use super::input::Input;
use super::{FEW_ITEMS, basic, counted};
use crate::control::Stop;
use crate::outcome::Bound;

/// The LP with a cap is solved with each of these numbers of rows, since a large one may not finish.
const LP_ROWS: [u64; 2] = [FEW_ITEMS as u64, 200];

/// How much work the bounds may take.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Care {
    /// Linear time.
    Simple,
    /// No LP.
    Quick,
    SmallLps,
    Best,
}

/// A task whose optimum is at most `divisor` times that of the clusters.
struct Relaxation {
    /// `None` keeps the names of its own bounds.
    name: Option<&'static str>,
    task: Task,
    divisor: u64,
}

fn relaxations(task: &ClusterTask) -> impl Iterator<Item = Relaxation> {
    let clusters = task.usable_clusters();
    let with_width =
        move |width| Task::of_sizes(task.goal(), width, task.jobs.iter().copied().filter(|job| job.width > 0));
    let on_machines = move |machines: u64, least_width: u64| {
        let jobs = task.jobs.iter().filter(|job| job.width >= least_width).map(|job| Size::new(1, job.height));
        Task::of_sizes(Goal::Makespan, machines.min(task.jobs.len().max(1) as u64), jobs)
    };
    // They are built one by one, since each is as large as the task.
    (0..4).filter_map(move |number| {
        let (name, task, divisor) = match number {
            0 => (None, with_width(clusters * task.width), 1),
            1 => (Some("machines"), on_machines(task.machines?.saturating_mul(clusters), 0), 1),
            _ if clusters == 1 => return None,
            2 => (Some("one-cluster"), with_width(task.width), clusters),
            // No two jobs wider than half a cluster share one.
            _ => (Some("wide-jobs"), on_machines(clusters, task.width / 2 + 1), 1),
        };
        Some(Relaxation { name, task, divisor })
    })
}

impl Relaxation {
    fn bound(&self, care: Care, stop: &Stop, enough: u128) -> Bound {
        let Bound { value, source } = match care {
            Care::Simple => super::simple(&self.task),
            Care::Quick => super::quick(&self.task, stop),
            Care::SmallLps => super::with_small_lps(&self.task, stop),
            Care::Best => super::best(&self.task, stop, enough.saturating_mul(self.divisor.into())),
        };
        Bound { value: value.div_ceil(self.divisor.into()), source: self.name.unwrap_or(source) }
    }
}

fn with_cap(task: &ClusterTask, care: Care, stop: &Stop) -> Option<Bound> {
    let tries = if care == Care::Best && task.jobs.len() > FEW_ITEMS { LP_ROWS.len() } else { 1 };
    let applies = |_: &&u64| task.machines.is_some() && care >= Care::SmallLps && !stop.is_due();
    let time = LP_ROWS[..tries].iter().take_while(applies).map(|&rows| counted::time_needed(task, rows, stop)).max()?;
    Some(Bound { value: time.div_ceil(task.usable_clusters().into()), source: "lp-machines" })
}

/// The optimum is a sum of times.
fn rounded_up(task: &ClusterTask, floor: u128, stop: &Stop) -> Bound {
    let value = basic::next_height_sum(&Input { task: &task.as_one_cluster(), floor, stop });
    Bound { value, source: "height-sums" }
}

/// The best bound that is found with this `care` before `stop`. The search ends early once it reaches `enough`.
pub fn best(task: &ClusterTask, care: Care, stop: &Stop, enough: u128) -> Bound {
    let simple = relaxations(task).map(|relaxation| relaxation.bound(Care::Simple, stop, enough));
    let mut best = simple.reduce(Bound::max).expect("the clusters can always be pooled");
    let goes_on = |best: Bound| care > Care::Simple && best.value < enough && !stop.is_due();
    if goes_on(best) {
        best = with_cap(task, care, stop).map_or(best, |bound| best.max(bound));
    }
    let mut dearer = relaxations(task);
    while goes_on(best)
        && let Some(relaxation) = dearer.next()
    {
        best = best.max(relaxation.bound(care, stop, enough));
    }
    if goes_on(best) { best.max(rounded_up(task, best.value, stop)) } else { best }
}

/// The best of the bounds that take linear time.
pub fn simple(task: &ClusterTask) -> Bound {
    best(task, Care::Simple, &Stop::never(), u128::MAX)
}

/// Every bound that applies, as far as `stop` allows. Of a named relaxation only the best is listed.
pub fn each(task: &ClusterTask, stop: &Stop) -> Vec<Bound> {
    let mut found = Vec::new();
    for relaxation in relaxations(task) {
        match relaxation.name {
            None => found.extend(super::each(&relaxation.task, stop)),
            Some(_) => found.push(relaxation.bound(Care::Best, stop, u128::MAX)),
        }
    }
    found.extend(with_cap(task, Care::Best, stop));
    let rounded = rounded_up(task, found.iter().map(|bound| bound.value).max().unwrap_or(0), stop);
    found.retain(|bound| bound.source != rounded.source);
    found.push(rounded);
    found
}

#[cfg(test)]
mod tests {
    use peakpack_testkit::clusters::{Form, cases};

    use super::*;

    #[test]
    fn no_bound_exceeds_the_optimum_and_each_is_sometimes_the_only_tight_one() {
        let mut deciding = std::collections::BTreeSet::new();
        for case in Form::ALL.into_iter().flat_map(cases) {
            let found = each(&case.task, &Stop::never());
            assert!(found.iter().all(|bound| bound.value <= case.optimum), "{found:?} {case:?}");
            let best = best(&case.task, Care::Best, &Stop::never(), u128::MAX);
            assert!(best.value <= case.optimum && simple(&case.task).value >= case.task.longest().into(), "{case:?}");
            let tight = found.iter().filter(|bound| bound.value == case.optimum && bound.source != "height-sums");
            if let [only] = Vec::from_iter(tight)[..] {
                deciding.insert(only.source);
            }
        }
        for name in ["machines", "lp-machines", "wide-jobs"] {
            assert!(deciding.contains(name), "{name} is not among {deciding:?}");
        }
    }
}
