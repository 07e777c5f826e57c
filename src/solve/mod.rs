//! The entry points of solving. Each hands the instance to the path for its kind of problem.

mod answer;
pub(crate) mod catalog;
mod clusters;
mod parameters;
mod path;
mod portfolio;
mod rectangles;
mod reports;

use peakpack_core::error::Result;
use peakpack_core::outcome::Bound;
use peakpack_model::{Instance, Placement, ProblemKind, Value};

use self::path::Prepared;
pub use self::reports::{Bounds, Progress};
use crate::common::options::Options;
use crate::common::solution::{Solution, Status};

/// Solves `instance` with the algorithm and within the limits of `options`.
///
/// # Errors
///
/// Fails if an option is out of range, if the algorithm does not apply, or if a limit or a
/// cancellation ends the run before there is an answer. `auto` always has an answer, unless the items
/// alone do not fit the memory.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution> {
    run(instance, options, None)
}

/// [`solve`], which also calls `listener` on the calling thread many times a second while a search runs.
///
/// # Errors
///
/// As [`solve`].
pub fn solve_with_progress(instance: &Instance, options: &Options, listener: impl Fn(&Progress)) -> Result<Solution> {
    run(instance, options, Some(&listener))
}

fn run(instance: &Instance, options: &Options, listener: Option<&dyn Fn(&Progress)>) -> Result<Solution> {
    options.validate()?;
    let algorithm = catalog::find(&options.algorithm)?;
    algorithm.admit_options(options)?;
    let prepare = || -> Result<Box<dyn Prepared>> {
        Ok(match instance.kind() {
            ProblemKind::Rectangles(instance) => Box::new(rectangles::Rectangles::new(instance, algorithm)?),
            ProblemKind::Clusters(instance) => Box::new(clusters::Clusters::new(instance, algorithm)?),
        })
    };
    path::solve((instance, &prepare), algorithm, options, listener)
}

fn best_bound(instance: &Instance, options: &Options) -> Bound {
    match instance.kind() {
        ProblemKind::Rectangles(instance) => rectangles::best_bound(instance, &options.stop()),
        ProblemKind::Clusters(instance) => clusters::best_bound(instance, &options.stop()),
    }
}

/// The answer of another program, with its checked `objective`, beside the bound that a fast algorithm would get.
pub(crate) fn adopt(
    instance: &Instance,
    algorithm: &str,
    (mut placements, objective): (Vec<Placement>, Value),
    options: &Options,
) -> Solution {
    let bound = best_bound(instance, options);
    let lower_bound = instance.sizes().value(bound.value);
    placements.iter_mut().zip(instance.sizes().ids()).for_each(|(placement, id)| placement.id = id.map(Into::into));
    Solution {
        problem: instance.settings().problem,
        algorithm: algorithm.into(),
        status: if lower_bound == objective { Status::Optimal } else { Status::Feasible },
        objective,
        unpolished_objective: None,
        lower_bound,
        bound_source: bound.source.into(),
        guarantee: None,
        structure: None,
        seconds: 0.0,
        placements,
        details: Default::default(),
        at_most: options.at_most,
    }
}

/// The bound that a fast algorithm's answer comes with.
pub(crate) fn best_bound_value(instance: &Instance, options: &Options) -> Value {
    instance.sizes().value(best_bound(instance, options).value)
}

/// Computes every lower bound that applies. Those that the time limit cuts off are left out.
pub fn bounds(instance: &Instance, options: &Options) -> Bounds {
    match instance.kind() {
        ProblemKind::Rectangles(instance) => rectangles::bounds(instance, options),
        ProblemKind::Clusters(instance) => clusters::bounds(instance, options),
    }
}

#[cfg(test)]
mod tests;
