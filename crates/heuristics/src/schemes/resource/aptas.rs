//! The asymptotic scheme for one resource, with the additive term p_max.
//!
//! Source: Theorem 7.1 of the thesis.
//! Guarantee: makespan ≤ (1 + ε)·OPT + p_max. With fewer than three machines for each layer of the first rung, every
//! large job is placed singly, and the additive term goes (§7.2.3).
//! Idea: see `layered`. The large jobs that the LP leaves out can all start together at the end.

use peakpack_core::outcome::Promise;
use peakpack_core::settings::Settings;
use peakpack_model::ClusterTask;

use super::layered::{self, Guessing, LAYERS_PER_DELTA, LEFT_OUT_PER_LAYER};
use crate::schemes::ladder::Scheme;
use crate::schemes::tail;

pub(in crate::schemes) const FIRST_DELTA: u64 = 2;

/// Whether the guarantee has the term p_max.
pub fn has_additive_term(task: &ClusterTask) -> bool {
    task.most_at_once() >= LEFT_OUT_PER_LAYER * LAYERS_PER_DELTA * FIRST_DELTA
}

pub fn resource_aptas(task: &ClusterTask, settings: &Settings) -> Scheme {
    let additive = if has_additive_term(task) { task.longest().into() } else { 0 };
    Scheme {
        promise: Promise { additive, ..Promise::new(1, 1, settings.epsilon) },
        first_delta: FIRST_DELTA,
        refines_to: None,
        build: |input| Some(tail::lowered(layered::build(input, input.clusters(), Guessing::Exact)?, input)),
    }
}
