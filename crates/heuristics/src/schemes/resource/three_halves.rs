//! The (3/2 + ε)-approximation for one resource.
//!
//! Source: Theorem 7.2 of the thesis.
//! Guarantee: makespan ≤ (3/2 + ε)·OPT.
//! Idea: only a *huge* job, longer than half the guess T, is too long to go on top. So the huge jobs stay out of the LP.
//! Lemma 7.12 shows that, in half as much time again, all but 2k of them can end together, and a gap is left for the k
//! large jobs that the LP leaves out. The common ends T and ρ are tried, and the gap is found by a scan of both loads.

use peakpack_core::outcome::{BoxedPacking, Promise};
use peakpack_core::settings::Settings;
use peakpack_model::ClusterTask;

use super::large::Capacity;
use super::layered::{self, Draft, Groundwork, Guessing, LAYERS_PER_DELTA, LEFT_OUT_PER_LAYER};
use crate::schemes::input::SchemeInput;
use crate::schemes::ladder::Scheme;

/// At δ = 1/2, every large job would be huge.
const FIRST_DELTA: u64 = 4;
/// Up to this many times k, the huge jobs are placed singly.
const FEW_HUGE: usize = 4;

pub fn resource_three_halves(_: &ClusterTask, settings: &Settings) -> Scheme {
    Scheme {
        promise: Promise::new(3, 2, settings.epsilon),
        first_delta: FIRST_DELTA,
        refines_to: None,
        build: |input| build(input, |_| true),
    }
}

/// Starts all jobs that were left out on one layer, if some layer has room for them.
fn put_into_gap(groundwork: &Groundwork, draft: &mut Draft) {
    let task = draft.plan.task;
    let width = draft.left_out.iter().map(|&job| task.jobs[job].width).fold(0, u64::saturating_add);
    let need = Capacity { width, machines: draft.left_out.len() as u64 };
    let length = draft.left_out.iter().map(|&job| groundwork.length(job)).max();
    if let Some(first) = length.and_then(|length| draft.free.first_fit(need, length)) {
        std::mem::take(&mut draft.left_out)
            .into_iter()
            .for_each(|job| groundwork.start(draft, "gap", job, Some(first)));
    }
}

/// The best answer in those cases that `is_tried`.
pub(super) fn build(input: &SchemeInput, is_tried: fn(&str) -> bool) -> Option<BoxedPacking> {
    let task = input.clusters();
    layered::search(input, 1, |guess, keep| {
        let groundwork = Groundwork::new(input, task, guess, true)?;
        let (huge, layers) = (&groundwork.classes.members[0], guess.div_ceil(groundwork.unit) as usize);
        let left_out = LEFT_OUT_PER_LAYER as usize * layers.min((LAYERS_PER_DELTA * input.rung.delta) as usize);
        let mut lengths = Vec::from_iter(huge.iter().map(|&job| groundwork.length(job)));
        lengths.sort_unstable_by(|one, other| other.cmp(one));
        // At most k huge jobs run past ρ.
        let ends = match lengths.get(left_out).filter(|_| huge.len() > FEW_HUGE * left_out) {
            Some(&early) => vec![(Some(layers), "common-end"), (Some(early), "early-common-end")],
            None => vec![(None, "few-huge")],
        };
        let mut fits = false;
        for (end, case) in ends.into_iter().filter(|end| is_tried(end.1)) {
            let horizon = if end.is_some() { layers + layers.div_ceil(2) } else { layers };
            for mut share in groundwork.shares(horizon) {
                let mut draft = groundwork.empty_draft(horizon);
                match end {
                    Some(end) => huge.iter().for_each(|&job| {
                        groundwork.start(&mut draft, "huge", job, Some(end.saturating_sub(groundwork.length(job))));
                    }),
                    None => groundwork.put_singly(&mut draft, "huge", huge, &mut share),
                }
                let has_all_huge = draft.left_out.is_empty();
                groundwork.put_large(&mut draft, share, Guessing::Exact);
                put_into_gap(&groundwork, &mut draft);
                fits |= has_all_huge && draft.left_out.is_empty();
                if keep(groundwork.finished(draft, Some(case))) {
                    return Some(true);
                }
            }
        }
        Some(fits)
    })
}
