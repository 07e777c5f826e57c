//! The efficient asymptotic scheme for strips, parallel jobs and one resource, on any number of clusters.
//!
//! Source: Theorems 7.3, 8.2 and 8.3 of the thesis, and Jansen and Rau, "Linear time algorithms for multiple cluster
//! scheduling and multiple strip packing".
//! Guarantee: makespan ≤ (1 + ε)·OPT + p_max.
//! Idea: schedule all jobs on one cluster, within (1 + ε)·N·OPT but for one row. Cut that into N equal slices. A job
//! goes where it starts, and the row onto the last slice.

use std::collections::BTreeMap;

use peakpack_core::bounds::clusters as bounds;
use peakpack_core::fast::cuts::{self, TwoParts};
use peakpack_core::fast::settle;
use peakpack_core::outcome::{BoxedPacking, ItemBox, Promise};
use peakpack_core::settings::Settings;
use peakpack_model::{ClusterTask, Spot};

use super::strip;
use crate::schemes::input::SchemeInput;
use crate::schemes::ladder::Scheme;
use crate::schemes::resource::aptas::FIRST_DELTA;
use crate::schemes::resource::layered::{self, Guessing};
use crate::schemes::resource::machines_of;
use crate::schemes::tail;

pub fn aeptas(task: &ClusterTask, settings: &Settings) -> Scheme {
    let promise = Promise { additive: task.longest().into(), ..Promise::new(1, 1, settings.epsilon) };
    Scheme {
        promise,
        first_delta: if task.is_geometric { 2 * FIRST_DELTA } else { FIRST_DELTA },
        refines_to: None,
        build,
    }
}

/// All jobs on one cluster. The search ends once that is within the ratio of `aim`.
pub(super) fn on_one_cluster(input: &SchemeInput, aim: &Promise) -> Option<BoxedPacking> {
    let task = input.clusters();
    let lower = match task.clusters {
        1 => input.lower,
        _ => bounds::simple(&ClusterTask { clusters: 1, ..task.clone() }).value as u64,
    };
    let input = SchemeInput { lower, to_beat: None, promise: aim, ..*input };
    if task.is_geometric { strip::build(&input) } else { layered::build(&input, task, Guessing::Coarse) }
}

fn build(input: &SchemeInput) -> Option<BoxedPacking> {
    let task = input.clusters();
    if task.clusters == 1 {
        return Some(tail::lowered(on_one_cluster(input, input.promise)?, input));
    }
    // The cut loses something too, so the one cluster has to do better than the ratio.
    let one = peakpack_core::rational::exact(1u8);
    let aim = Promise { ratio: (&input.promise.ratio + &one) / (&one + &one), additive: 0 };
    let built = on_one_cluster(input, &aim)?;
    Some(tail::lowered(BoxedPacking { boxes: sliced(task, &built.boxes), ..built }, input))
}

/// Each box is divided among the slices in which its jobs start.
fn sliced(task: &ClusterTask, boxes: &[ItemBox]) -> Vec<ItemBox> {
    let whole = ItemBox::layout(boxes);
    let parts = TwoParts::of(task, &whole, task.width);
    let (layout, mut is_in_row) = (cuts::equal_slices(task, &parts), vec![false; whole.len()]);
    parts.row.iter().for_each(|&job| is_in_row[job] = true);
    let mut pieces =
        Vec::from_iter(parts.row.iter().map(|&job| ItemBox::single("row", layout[job], job, task.jobs[job])));
    for own in boxes {
        let mut by_cluster = BTreeMap::<u64, Vec<(usize, Spot)>>::new();
        for (job, spot) in own.placed().filter(|item| !is_in_row[item.0]) {
            let (cluster, inside) = task.locate(layout[job]);
            // A layout has no x where the jobs need none, and a box still shows them side by side.
            by_cluster
                .entry(cluster)
                .or_default()
                .push((job, Spot { x: if task.is_geometric { inside.x } else { spot.x }, ..inside }));
        }
        for (cluster, mut items) in by_cluster {
            let (x, y) =
                items.iter().fold((u64::MAX, u64::MAX), |least, item| (least.0.min(item.1.x), least.1.min(item.1.y)));
            items.iter_mut().for_each(|item| item.1 = item.1.size().at(item.1.x - x, item.1.y - y));
            pieces.push(ItemBox::around(own.kind, cluster * task.width + x, y, items));
        }
    }
    let mut spots = Vec::from_iter(pieces.iter().map(|own| own.spot));
    settle::in_all_clusters(task, &mut spots, |index| machines_of(&pieces[index]));
    pieces.into_iter().zip(spots).map(|(own, spot)| ItemBox { spot, ..own }).collect()
}
