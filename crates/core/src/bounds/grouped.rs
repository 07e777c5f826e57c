//! The bound of the configuration LP over groups of widths, for any number of items.
//!
//! Source: the step of Kenyon and Rémila, and of the thesis, that rejects a guess of the optimum.
//! Idea: round each width down to the least of its group. A row of real items is then a row of the
//! rounded ones too, so weights on the groups give a bound, as in `configuration`. Each item counts in
//! its lightest shape among those that fit the guess. The LP only proposes the weights.

use peakpack_model::{Size, Task};

use super::configuration::integer_weight;
use super::input::{Input, climb_by, tallest};
use crate::control::Stop;
use crate::lp::grouped::{GroupedItems, Rounding, Slicing};
use crate::lp::knapsack;
use crate::lp::knapsack::KnapsackItem;

/// Rounding loses about one group, but a large LP may not finish. So it is solved with each of these numbers.
const GROUPS: [u64; 2] = [24, 200];
/// The groups for each LP of a search over heights.
const GROUPS_IN_SEARCH: u64 = 64;
/// The steps that an LP may take, for each of its groups.
const WORK_PER_GROUP: u64 = 200_000;
/// A search over heights ends within the bound divided by this.
const RESOLUTION_DIVISOR: u64 = 512;

/// The steps that the exact knapsack may take before the widths are scaled to the next number.
const KNAPSACK_WORK: usize = 4_000_000;
/// It is divisible by 1 to 12, so that no more items fit a scaled row for want of a remainder.
const SCALED_ROW: u64 = 55_440;

/// At least the weight of the heaviest row.
pub(super) fn heaviest_row(weighted: &[KnapsackItem<u64>], width: u64) -> Option<u64> {
    if let Some(frontier) = knapsack::frontier(weighted, width, KNAPSACK_WORK) {
        return frontier.last().map(|row| row.1);
    }
    // Each scaled width is strictly below its exact value, so the items of a row sum to less than the scaled row.
    let scale = |item: &KnapsackItem<u64>| KnapsackItem {
        size: Size::new(item.size, SCALED_ROW).area().div_ceil(width.into()) as u64 - 1,
        copies: item.copies.min(width / item.size),
        ..*item
    };
    let (free, scaled): (Vec<_>, Vec<_>) = weighted.iter().map(scale).partition(|item| item.size == 0);
    let heaviest = knapsack::frontier(&scaled, SCALED_ROW - 1, usize::MAX)?.last()?.1;
    free.iter().try_fold(heaviest, |sum, item| sum.checked_add(item.value.checked_mul(item.copies)?))
}

fn weights(grouped: &GroupedItems, slicing: Slicing, enough: u128, stop: &Stop) -> Vec<u64> {
    grouped.solve(enough as f64, slicing.groups * WORK_PER_GROUP, stop).prices.into_iter().map(integer_weight).collect()
}

/// For each number of groups, the weights for a box of `height`: the least side of each group with its weight, rising.
pub fn steps(task: &Task, height: u64, by_columns: bool, stop: &Stop) -> impl Iterator<Item = Vec<(u64, u64)>> {
    [GROUPS[0], GROUPS_IN_SEARCH, GROUPS[1]].into_iter().filter_map(move |groups| {
        let slicing = slicing(&Input { task, floor: 0, stop }, height, by_columns, groups);
        let grouped = GroupedItems::new(&task.items, slicing).filter(|_| !stop.is_due())?;
        let weights = weights(&grouped, slicing, slicing.orient(slicing.room).height.into(), stop);
        let mut steps = Vec::from_iter(grouped.groups.iter().map(|group| group.0).zip(weights));
        steps.sort_unstable();
        Some(steps)
    })
}

/// A number of slices that the items need in the room of `slicing`. It need not be the best if `enough` hold them.
pub(super) fn slices_needed(input: &Input, slicing: Slicing, enough: u128) -> u128 {
    let Some(grouped) = GroupedItems::new(&input.task.items, slicing) else { return u128::MAX };
    let weights = weights(&grouped, slicing, enough, input.stop);
    let weighted =
        grouped.groups.iter().zip(&weights).map(|(&(size, copies), &value)| KnapsackItem { size, value, copies });
    heaviest_row(&Vec::from_iter(weighted), slicing.orient(slicing.room).width)
        .map_or(0, |heaviest| grouped.least_weight(&weights).div_ceil(heaviest.max(1).into()))
}

fn slicing(input: &Input, height: u64, by_columns: bool, groups: u64) -> Slicing {
    Slicing { room: Size::new(input.task.width, height), by_columns, rounding: Rounding::Down, groups }
}

/// One more than a height at which the items need more slices than the box has.
fn refute_heights(input: &Input, by_columns: bool) -> u128 {
    let resolution = input.floor.max(tallest(input.task)) as u64 / RESOLUTION_DIVISOR;
    climb_by(input, resolution.max(1), |height| {
        let slicing = slicing(input, height, by_columns, GROUPS_IN_SEARCH);
        let slices = slicing.orient(slicing.room).height.into();
        slices_needed(input, slicing, slices) > slices
    })
}

pub(super) fn on_widths(input: &Input) -> u128 {
    let raise = |floor: u128, groups| floor.max(slices_needed(input, slicing(input, u64::MAX, false, groups), floor));
    let floor = GROUPS.into_iter().fold(input.floor, raise);
    let shapes = input.task.items.iter().filter(|item| item.shapes().len() > 1).flat_map(|item| item.shapes());
    if shapes.into_iter().any(|shape| u128::from(shape.height) > floor) {
        refute_heights(&Input { floor, ..*input }, false)
    } else {
        floor
    }
}

pub(super) fn on_heights(input: &Input) -> u128 {
    let area = super::basic::area(input.task);
    refute_heights(&Input { floor: input.floor.max(area), ..*input }, true)
}

#[cfg(test)]
mod tests {
    use peakpack_testkit::random;
    use rand::RngExt;

    use super::*;

    /// Values that are proportional to the sizes make every subset a step of the frontier.
    #[test]
    fn scaled_widths_never_understate_the_heaviest_row() {
        let (mut random, width) = (random(3), 1u64 << 40);
        let sizes = Vec::from_iter((0..60).map(|_| random.random_range(1 << 30..width / 8)).chain([5, 7]));
        let items = Vec::from_iter(sizes.iter().map(|&size| KnapsackItem { size, value: size, copies: 1 }));
        assert!(knapsack::frontier(&items, width, KNAPSACK_WORK).is_none());
        let planted: u64 = sizes.iter().rev().take(12).sum();
        assert!((planted..planted + planted / 1000).contains(&heaviest_row(&items, planted).unwrap()));
    }
}
