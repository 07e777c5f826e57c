//! Linear grouping, which leaves few distinct widths.
//!
//! Source: Kenyon and Rémila, "A near-optimal solution to a two-dimensional cutting stock problem",
//! and Lemma 3.3 of the thesis.
//! Idea: stack the items by width and cut the stack into equal parts. Rounding the widths of a part
//! up or down gives them about those of the next part, so only one part is gained or lost.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use peakpack_model::Size;

/// A group also ends where one more item fits a row, up to the number of parts divided by this.
/// Rounding across such a border would lose an item in every row.
const PARTS_PER_BORDER: u64 = 4;

/// The ranges of widths that make about `parts` equal parts of the stack, widest first. `measure` says
/// what an item adds to the stack. With no more widths than parts, each width is a group by itself.
pub fn group_widths(
    mut sizes: Vec<Size>,
    measure: fn(Size) -> u128,
    row_width: u64,
    parts: u64,
) -> Vec<RangeInclusive<u64>> {
    sizes.sort_unstable_by_key(|size| Reverse(size.width));
    let same_width = || sizes.chunk_by(|one, other| one.width == other.width);
    // An item may be in the stack in many shapes, so the sum has no limit.
    let total = |sizes: &[Size]| sizes.iter().copied().map(measure).fold(0, u128::saturating_add);
    let part = if same_width().count() as u64 <= parts { 0 } else { total(&sizes) / u128::from(parts) };
    let in_a_row = |width: u64| (row_width / width.max(1)).min(parts / PARTS_PER_BORDER);
    let (mut groups, mut filled) = (Vec::<RangeInclusive<u64>>::new(), 0u128);
    for run in same_width() {
        let (width, own) = (run[0].width, total(run));
        // A run that is a part by itself is not rounded at all.
        match groups.last_mut().filter(|open| filled.max(own) <= part && in_a_row(*open.end()) == in_a_row(width)) {
            Some(open) => (*open, filled) = (width..=*open.end(), filled.saturating_add(own)),
            None => {
                groups.push(width..=width);
                filled = own;
            }
        }
    }
    groups
}

/// The index of the group that has `width`.
pub fn group_of(groups: &[RangeInclusive<u64>], width: u64) -> usize {
    groups.partition_point(|group| *group.start() > width)
}
