//! Bounds the makespan of parallel jobs by a demand task, in which each wide job keeps its machines.
//!
//! Guarantee: if the jobs end by some time, then the demand task has at most that peak.
//!
//! Idea: take the widest jobs, as many as never run three at once. Their times are intervals of which at most two
//! overlap, so they can be dealt to two *sides* without an overlap on either. Give those of one side the first machines,
//! and the others the last. In each time slot the machines in between then hold the narrow jobs that run, one beside
//! another. So cut each narrow job into *slices* of one slot. Now every item has machines of its own that are
//! neighbours, and no machine is busy for longer than the makespan. Read the machines as time, and that is a demand task.
//!
//! The configuration LP lets a wide job change sides, and this does not. A search on the schedule would try the wide
//! jobs in all orders, and this sees none.

use std::cmp::Reverse;

use peakpack_core::control::Stop;
use peakpack_core::error::Result;
use peakpack_core::presolve::View;
use peakpack_core::scheduler::{Direction, EngineSpec, ExactEngine, Flow, Prover, TargetSelector};
use peakpack_model::{Goal, Size, Task};

use super::tuning::{LEAST_WHOLE_DIVISOR, MOST_SLICES};
use super::{Answer, Plan, Probe};

const NAME: &str = "two-sides";

/// The demand task, without the jobs that have modes, and without the narrowest if there would be too many slices.
///
/// `None` if so little of the area stays whole that the LP is as good.
fn relaxation(task: &Task) -> Option<Task> {
    let mut sizes = Vec::from_iter(task.items.iter().filter(|item| item.shapes().len() == 1).map(|item| item.size()));
    sizes.sort_unstable_by_key(|&size| Reverse((size.width, size.height)));
    let are_too_wide = |three: &&[Size; 3]| three.iter().map(|size| size.width).sum::<u64>() > task.width;
    let (whole, narrow) = sizes.split_at_checked(2 + sizes.array_windows().take_while(are_too_wide).count())?;
    if LEAST_WHOLE_DIVISOR * whole.iter().map(|size| size.area()).sum::<u128>() < task.area() {
        return None;
    }
    let slices = narrow.iter().flat_map(|size| (0..size.height).map(|_| Size::new(size.width, 1)));
    Some(Task::of_sizes(Goal::Peak, task.width, whole.iter().copied().chain(slices.take(MOST_SLICES))))
}

impl Plan {
    /// An engine for parallel jobs that runs this search on their demand task, from the lower bound upwards.
    pub fn two_sides_engine(self, share: u32) -> EngineSpec {
        EngineSpec::exact(share, move || TwoSides::new(self))
    }
}

struct TwoSides {
    plan: Plan,
    /// It is built in the first slice of time.
    demand: Option<Task>,
    /// The demand task fits this height, so no such makespan can be refuted.
    least_peak: u64,
    targets: TargetSelector,
    /// A height and its search, which is `None` if presolve has refuted it.
    attempt: Option<(u64, Option<Probe>)>,
}

impl TwoSides {
    fn new(plan: Plan) -> Self {
        Self { plan, demand: None, least_peak: u64::MAX, targets: TargetSelector::new(Direction::Low), attempt: None }
    }
}

impl ExactEngine for TwoSides {
    fn run(&mut self, shared: Prover, effort: u64, _: &Stop) -> Result<Flow> {
        assert_eq!((shared.task().goal, self.plan.view), (Goal::Makespan, View::Demand), "machines are read as time");
        self.demand = self.demand.take().or_else(|| relaxation(shared.task()));
        let Some(demand) = &self.demand else { return Ok(Flow::Retire) };
        let (lower, upper) = shared.heights();
        let Some(height) = self.targets.target(lower, upper.min(self.least_peak)) else { return Ok(Flow::Retire) };
        self.attempt.take_if(|attempt| attempt.0 != height);
        let (_, probe) = self.attempt.get_or_insert_with(|| (height, self.plan.probe(demand, height, &[])));
        match probe.as_mut().map_or(Answer::Refuted, |probe| probe.run(demand, effort)) {
            Answer::Open => {}
            Answer::Fits(_) => {
                self.targets.settle(true);
                self.least_peak = height;
            }
            Answer::Refuted => {
                self.targets.settle(false);
                shared.raise((height + 1).into(), NAME);
            }
            Answer::GaveUp => return Ok(Flow::Retire),
        }
        Ok(Flow::Continue)
    }
}

#[cfg(test)]
mod tests;
