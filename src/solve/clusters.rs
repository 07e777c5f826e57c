//! `resource`, and every problem on several clusters.

use peakpack_core::bounds::clusters::{self as bounds, Care};
use peakpack_core::control::{Control, Stop};
use peakpack_core::error::Result;
use peakpack_core::opening::clusters as opening;
use peakpack_core::outcome::{Bound, Outcome};
use peakpack_core::presolve::clusters::{SimplifiedClusters, in_equivalent};
use peakpack_heuristics::local;
use peakpack_model::{ClusterInstance, Layout, Placement, Spot};

use super::catalog::Algorithm;
use super::parameters;
use super::path::{MOST_FOR_QUICK_BOUNDS, Prepared};
use super::reports::Bounds;
use crate::common::options::Options;

pub(super) struct Clusters<'a> {
    instance: &'a ClusterInstance,
    simplified: SimplifiedClusters,
}

impl<'a> Clusters<'a> {
    /// Fails if `algorithm` does not take the instance.
    pub(super) fn new(instance: &'a ClusterInstance, algorithm: &Algorithm) -> Result<Self> {
        let simplified = algorithm.simplify_clusters(instance);
        algorithm.admit_clusters(instance.sizes().settings().problem, &simplified.task)?;
        Ok(Self { instance, simplified })
    }
}

impl Prepared for Clusters<'_> {
    fn run(&self, algorithm: &Algorithm, control: &mut Control) -> Result<Outcome> {
        algorithm.run_on_clusters(&self.simplified.task, control)
    }

    fn first_answer(&self) -> (Layout, Bound) {
        (opening::first_answer(&self.simplified.task), bounds::simple(&self.simplified.task))
    }

    fn polish(&self, layout: Layout, floor: Bound, control: &Control) -> Result<Outcome> {
        let control = Control { start: Some(layout), ..control.clone() };
        in_equivalent(&self.simplified.task, &control, |task, control| {
            local::polish_on_clusters(task, control.start.clone().unwrap_or_default(), floor, control)
        })
    }

    fn value(&self, layout: &[Spot]) -> u128 {
        self.simplified.task.value(layout)
    }

    fn adopt(&self, layout: &[Spot]) -> Layout {
        self.simplified.adopt(layout)
    }

    fn restore(&self, layout: Layout) -> Layout {
        self.simplified.restore(layout)
    }

    fn restore_value(&self, value: u128) -> u128 {
        self.simplified.restore_value(value)
    }

    fn restore_spot(&self, spot: Spot) -> (u64, Spot) {
        self.simplified.restore_spot(spot)
    }

    fn original_indices(&self) -> Vec<usize> {
        self.simplified.original_indices()
    }

    fn placements(&self, layout: &[Spot]) -> Vec<Placement> {
        self.instance.placements(layout)
    }

    fn best_bound(&self, stop: &Stop) -> Bound {
        best_bound(self.instance, stop)
    }
}

/// The bound for an algorithm that brings none. It solves no LP.
pub(super) fn best_bound(instance: &ClusterInstance, stop: &Stop) -> Bound {
    let coarse = SimplifiedClusters::new(instance.task(), true);
    let care = if coarse.task.jobs.len() <= MOST_FOR_QUICK_BOUNDS { Care::Quick } else { Care::Simple };
    let bound = bounds::best(&coarse.task, care, stop, u128::MAX);
    Bound { value: coarse.restore_value(bound.value), ..bound }
}

pub(super) fn bounds(instance: &ClusterInstance, options: &Options) -> Bounds {
    let coarse = SimplifiedClusters::new(instance.task(), true);
    let found = bounds::each(&coarse.task, &options.stop());
    Bounds::of(&found, |scaled| instance.sizes().value(coarse.restore_value(scaled)), parameters::of(instance.sizes()))
}
