//! The steps that the schemes share.

mod ablations;
pub(super) mod on_clusters;
mod programs;

use peakpack_core::control::Stop;
use peakpack_core::outcome::{Promise, Rung};
use peakpack_model::{Decimal, Size, Task};
use peakpack_testkit::AsRectangles;

use super::caps::Caps;
use super::input::SchemeInput;
use super::rounding::{geometric, linear_groups};

/// Calls `body` with the view of `task` from a first rung with this 1/δ.
pub(super) fn on_rung<T>(delta: u64, task: &Task, lower: u64, body: impl FnOnce(&SchemeInput) -> T) -> T {
    let rung = Rung { number: 1, delta, mu: 2 * delta, is_last: false };
    body(&SchemeInput {
        task,
        clusters: None,
        sizes: &task.sizes(),
        lower,
        to_beat: None,
        rung,
        caps: Caps::new(rung, 0.1, task.items.len(), 1 << 30),
        epsilon: 0.1,
        promise: &Promise::new(5, 3, Decimal::from_scaled(1, 1)),
        seed: 0,
        stop: &Stop::never(),
    })
}

pub(super) fn on_first_rung<T>(task: &Task, lower: u64, body: impl FnOnce(&SchemeInput) -> T) -> T {
    on_rung(4, task, lower, body)
}

/// `input` with as much work for the dynamic programs as they want.
pub(super) fn unhurried<'a>(input: &SchemeInput<'a>) -> SchemeInput<'a> {
    SchemeInput { caps: Caps { dp_work: 1 << 24, ..input.caps }, ..*input }
}

/// What is left of each dynamic program is first fit.
pub(super) fn without_programs(caps: Caps) -> Caps {
    Caps { dp_work: 0, thorough_dp_work: 0, table_bits: 0, ..caps }
}

pub(super) fn without_lps(caps: Caps) -> Caps {
    Caps { lp_work: 0, ..caps }
}

#[test]
fn roundings_lose_no_more_than_their_lemmas_allow() {
    for height in 1..=100_000 {
        assert!((height..=height + height / 10).contains(&geometric(height, 100_000, 10)));
    }
    let sizes = peakpack_testkit::generated("uniform", |options| options.items = Some(500)).task().sizes();
    let groups = linear_groups(&Vec::from_iter(0..500), &sizes, 100, 10);
    let (area, stack) = sizes.iter().fold((0, 0), |sums, size| (sums.0 + size.area(), sums.1 + size.height));
    assert!(
        groups.len() <= 20
            && groups.iter().all(|group| group.members.iter().all(|&item| sizes[item].width <= group.width))
    );
    // Each part moves to the place of the one before, so only about one part of the stack is new.
    assert!(
        groups.iter().map(|group| u128::from(group.width) * group.height).sum::<u128>()
            <= area + Size::new(100, stack / 5).area()
    );
}

#[test]
fn no_group_has_widths_of_which_different_numbers_fit_a_row() {
    let sizes = Vec::from_iter((1000..=9000).map(|width| Size::new(width, 1)));
    for group in linear_groups(&Vec::from_iter(0..sizes.len()), &sizes, 9000, 40) {
        assert!(group.members.iter().all(|&item| 9000 / sizes[item].width == 9000 / group.width));
    }
}
