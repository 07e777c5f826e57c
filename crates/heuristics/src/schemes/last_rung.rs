//! The last rung, which is the papers' own regime.
//!
//! Every item is large, and all positions of the items, with heights rounded by Lemma 3.1 of the
//! thesis, are searched. One of the engines never gives up, so the search ends only when an answer is
//! certified, or at a limit that the user has set.

use std::sync::Arc;

use peakpack_core::control::Control;
use peakpack_core::error::Result;
use peakpack_core::outcome::{Bound, BoxedPacking, ItemBox, Promise};
use peakpack_core::presolve::clusters::{equivalent, relayout};
use peakpack_core::scheduler;
use peakpack_core::scheduler::{EngineSpec, SharedBounds};
use peakpack_model::{ClusterTask, Item, Size, Spot, Task};

use super::rounding::arithmetic_unit;

/// Gives the engines that search the task of some bounds completely.
pub type CompleteSearch = fn(&SharedBounds, &Control) -> Vec<EngineSpec>;

/// The best packing and the best bound that the search finds. `guided` is the best answer so far, with its value.
pub(super) fn search(
    (task, clusters): (&Task, Option<&ClusterTask>),
    promise: &Promise,
    guided: Option<(u128, &BoxedPacking)>,
    lower: Bound,
    control: &Control,
    complete: CompleteSearch,
) -> Result<(BoxedPacking, Bound)> {
    let accuracy = (4.0 / control.settings.epsilon.to_f64().min(0.5)).ceil() as u64;
    let unit = arithmetic_unit(lower.value as u64, task.items.len(), accuracy);
    let in_units = |shape: Size| Size::new(shape.width, shape.height.div_ceil(unit));
    let round = |item: &Item| Item::new(item.shapes().iter().copied().map(in_units), item.release, item.deadline);
    let rounded = Task { items: task.items.iter().filter_map(round).collect(), ..*task };
    // Rounding adds less than one unit for each item of a stack.
    let (count, promise) = (task.items.len() as u128, promise.clone());
    let proven =
        move |bound: u128| (bound * u128::from(unit)).saturating_sub(count * u128::from(unit - 1)).max(lower.value);
    let first = match guided {
        Some((_, built)) if unit == 1 => built.layout(),
        _ => ItemBox::stack("", 0, 0, 0, rounded.items.iter().map(Item::size).enumerate())
            .placed()
            .map(|item| item.1)
            .collect(),
    };
    let quiet = Control { listener: &|_, _, _| {}, start: None, too_high: None, ..control.clone() };
    let floor = Bound { value: lower.value.div_ceil(unit.into()), ..lower };
    let forms = clusters
        .map(|clusters| (clusters.with_jobs(rounded.sizes()), equivalent(&clusters.with_jobs(rounded.sizes()))));
    let shared = match &forms {
        Some((own, searched)) => SharedBounds::on_clusters(searched, relayout(&first, own, searched), floor, &quiet),
        None => SharedBounds::new(&rounded, first, floor, &quiet),
    };
    let guided = guided.map_or(u128::MAX, |best| best.0);
    shared.settle_for(move |bound, value| guided.min(value * u128::from(unit)) <= promise.limit(proven(bound)));
    let mut found = scheduler::run(Arc::clone(&shared), complete(&shared, &quiet), &quiet)?;
    if let Some((own, searched)) = &forms {
        found.layout = relayout(&found.layout, searched, own);
    }

    let restore = |(index, (item, spot)): (usize, (&Item, Spot))| {
        let shape = item.least(|shape| (in_units(shape) != spot.size(), shape)).1;
        ItemBox::single("large", shape.at(spot.x, spot.y * unit), index, shape)
    };
    let bound = found.bound.unwrap_or(floor);
    let bound = Bound { value: proven(bound.value), ..bound };
    let built = BoxedPacking {
        boxes: task.items.iter().zip(found.layout).enumerate().map(restore).collect(),
        guess: bound.value as u64,
        classes: vec![("large", task.items.len())],
        ..BoxedPacking::default()
    };
    Ok((built, bound))
}
