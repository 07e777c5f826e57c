//! `strip`, `demand` and `parallel` on one cluster. These simplifications and bounds are sound for no other problem.

use std::sync::Arc;

use peakpack_core::control::{Control, Stop};
use peakpack_core::error::{Error, Result};
use peakpack_core::outcome::{Bound, Outcome};
use peakpack_core::presolve::Simplified;
use peakpack_core::{bounds, opening, scheduler};
use peakpack_model::{Layout, Placement, RectangleInstance, Spot};

use super::catalog::Algorithm;
use super::parameters;
use super::path::{MOST_FOR_QUICK_BOUNDS, Prepared};
use super::reports::Bounds;
use crate::common::options::Options;

/// Why an algorithm may object to jobs that the user never stated.
const FIXED_LOAD_AS_JOBS: &str = "each step of the base load and of generation counts as a job with a window";

pub(super) struct Rectangles<'a> {
    instance: &'a RectangleInstance,
    simplified: Simplified,
}

impl<'a> Rectangles<'a> {
    /// Fails if `algorithm` does not take the instance.
    pub(super) fn new(instance: &'a RectangleInstance, algorithm: &Algorithm) -> Result<Self> {
        let simplified = algorithm.simplify(instance);
        algorithm.admit(instance.settings().problem, &simplified.task).map_err(|refusal| {
            match instance.fixed_jobs() {
                0 => refusal,
                _ => Error::new(refusal.kind(), format_args!("{refusal} ({FIXED_LOAD_AS_JOBS})")),
            }
        })?;
        Ok(Self { instance, simplified })
    }
}

impl Prepared for Rectangles<'_> {
    fn run(&self, algorithm: &Algorithm, control: &mut Control) -> Result<Outcome> {
        control.task = Some(Arc::clone(&self.simplified.task));
        (algorithm.run)(&self.simplified.task, control)
    }

    fn first_answer(&self) -> (Layout, Bound) {
        (opening::first_answer(&self.simplified.task), bounds::simple(&self.simplified.task))
    }

    fn polish(&self, layout: Layout, floor: Bound, control: &Control) -> Result<Outcome> {
        peakpack_heuristics::local::polish(&self.simplified.task, layout, floor, control)
    }

    fn value(&self, layout: &[Spot]) -> u128 {
        self.simplified.task.value(layout)
    }

    fn adopt(&self, layout: &[Spot]) -> Layout {
        self.simplified.adopt(self.instance.task(), layout)
    }

    fn restore(&self, layout: Layout) -> Layout {
        self.simplified.restore(self.instance.task(), layout)
    }

    fn restore_value(&self, value: u128) -> u128 {
        self.simplified.restore_value(value)
    }

    fn restore_spot(&self, spot: Spot) -> (u64, Spot) {
        (0, self.simplified.restore_spot(spot))
    }

    fn original_indices(&self) -> Vec<usize> {
        self.simplified.original_indices(self.instance.task())
    }

    fn placements(&self, layout: &[Spot]) -> Vec<Placement> {
        match scheduler::is_huge(self.instance.task()) {
            true => self.instance.placements_in_blocks(layout),
            false => self.instance.placements(layout),
        }
    }

    fn best_bound(&self, stop: &Stop) -> Bound {
        best_bound(self.instance, stop)
    }
}

/// The bound for an algorithm that brings none. It solves no LP.
pub(super) fn best_bound(instance: &RectangleInstance, stop: &Stop) -> Bound {
    let coarse = Simplified::of(instance).coarsened();
    let is_small = instance.task().items.len() <= MOST_FOR_QUICK_BOUNDS;
    let bound = if is_small { bounds::quick(&coarse.task, stop) } else { bounds::simple(&coarse.task) };
    Bound { value: coarse.restore_value(bound.value), ..bound }
}

pub(super) fn bounds(instance: &RectangleInstance, options: &Options) -> Bounds {
    let coarse = Simplified::of(instance).coarsened();
    let found = bounds::each(&coarse.task, &options.stop());
    Bounds::of(&found, |scaled| instance.value(coarse.restore_value(scaled)), parameters::of(instance))
}
