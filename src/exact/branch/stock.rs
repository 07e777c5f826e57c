//! The items that a search has yet to place, and whether the room left can hold them.
//!
//! The test cuts the room into slices of one direction. A slice holds at most a subset sum of the
//! items' sides, and only items no longer than itself, as in Korf, "Optimal rectangle packing:
//! initial results". Twins are counted, never told apart.

use std::cmp::Reverse;

use peakpack_model::{Size, Spot};
use rand::RngExt;

use super::failed::push_number;
use super::sparse_sums::SparseSums;
use crate::exact::frame::{Frame, Kind};
use crate::exact::rules::{Rule, Rules};
use crate::search::Random;
use crate::sums::SubsetSums;

/// Subset sums are kept as bitsets for slices up to this length.
pub(super) const LONGEST_SUMS: u64 = 1 << 13;

/// One way to place an item.
#[derive(Debug, Clone, Copy)]
pub(super) struct Choice {
    pub(super) kind: usize,
    pub(super) size: Size,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Axis {
    X,
    Y,
}

impl Axis {
    #[inline]
    pub(super) fn side(self, size: Size) -> u64 {
        if self == Self::X { size.width } else { size.height }
    }
}

/// `count` slices of free room, each of this `length`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slices {
    pub(super) length: u64,
    pub(super) count: u64,
}

pub(super) struct Stock {
    pub(super) kinds: Vec<Kind>,
    /// In the order in which they are tried.
    pub(super) choices: Vec<Choice>,
    pub(super) left: Vec<u64>,
    pub(super) placed: Vec<(usize, Spot)>,
    /// The least area of the items left.
    pub(super) area: u128,
    total: usize,
    least_area: Vec<u128>,
    /// For each axis, the kinds by their least side, rising, with that side.
    by_side: [Vec<(u64, usize)>; 2],
    sums: SubsetSums,
    sparse_sums: SparseSums,
    rules: Rules,
}

impl Stock {
    pub(super) fn new(frame: &Frame, rules: Rules) -> Self {
        let kinds = frame.kinds.clone();
        let mut choices: Vec<Choice> = (kinds.iter().enumerate())
            .flat_map(|(index, kind)| kind.shapes.iter().map(move |&size| Choice { kind: index, size }))
            .collect();
        choices.sort_by_key(|choice| Reverse((kinds[choice.kind].least(Size::area), choice.size.height)));
        let by_side = [Axis::X, Axis::Y].map(|axis| {
            let mut sides: Vec<_> = kinds.iter().map(|kind| kind.least(|shape| axis.side(shape))).zip(0..).collect();
            sides.sort_unstable();
            sides
        });
        let left: Vec<u64> = kinds.iter().map(Kind::count).collect();
        let least_area: Vec<u128> = kinds.iter().map(|kind| kind.least(Size::area)).collect();
        let area = least_area.iter().zip(&left).map(|(area, &count)| area * u128::from(count)).sum();
        let total = left.iter().sum::<u64>() as usize;
        Self {
            kinds,
            choices,
            left,
            placed: Vec::new(),
            area,
            total,
            least_area,
            by_side,
            sums: SubsetSums::default(),
            sparse_sums: SparseSums::default(),
            rules,
        }
    }

    pub(super) fn take(&mut self, kind: usize, spot: Spot) {
        self.left[kind] -= 1;
        self.area -= self.least_area[kind];
        self.placed.push((kind, spot));
    }

    pub(super) fn put_back(&mut self) {
        let (kind, _) = self.placed.pop().expect("an item was taken");
        self.left[kind] += 1;
        self.area += self.least_area[kind];
    }

    pub(super) fn solution(&self) -> Option<Vec<(usize, Spot)>> {
        (self.placed.len() == self.total).then(|| self.placed.clone())
    }

    pub(super) fn item_count(&self) -> u64 {
        self.total as u64
    }

    /// How much more area than it must an item takes in this shape.
    pub(super) fn excess(&self, choice: Choice) -> u128 {
        choice.size.area() - self.least_area[choice.kind]
    }

    pub(super) fn is_untouched(&self, kind: usize) -> bool {
        self.left[kind] == self.kinds[kind].count()
    }

    /// The least sides of the kinds that are left, rising.
    pub(super) fn sides(&self, axis: Axis) -> impl DoubleEndedIterator<Item = u64> {
        self.by_side[axis as usize].iter().filter(|entry| self.left[entry.1] > 0).map(|entry| entry.0)
    }

    pub(super) fn describe(&self, key: &mut Vec<u8>) {
        let (mut bits, mut used) = (0u64, 0);
        for (kind, &left) in self.kinds.iter().zip(&self.left) {
            let needed = kind.count().ilog2() + 1;
            if used + needed > 63 {
                push_number(key, bits);
                (bits, used) = (0, 0);
            }
            (bits, used) = (bits << needed | left, used + needed);
        }
        push_number(key, bits);
    }

    /// Sorts the choices by a randomly chosen and blurred measure of size.
    pub(super) fn reorder(&mut self, random: &mut Random) {
        let (width_weight, blur) = (random.random_range(0.0..=1.0), random.random_range(0.05..1.0));
        self.choices.sort_by_cached_key(|choice| {
            let Size { width, height } = choice.size;
            let size = width_weight * (width as f64).ln() + (1.0 - width_weight) * (height as f64).ln();
            Reverse(((size + blur * random.random::<f64>()) * 1e6) as i64)
        });
    }

    pub(super) fn node_cost(&self, size: Size) -> u64 {
        let words = |side: u64| if side <= LONGEST_SUMS { side / 64 } else { 0 };
        100 + self.choices.len() as u64 * (20 + (words(size.width) + words(size.height)) / 2)
    }

    /// Whether the items left may fit `room`, whose slices run along `axis`, shortest first.
    pub(super) fn may_fit(&mut self, axis: Axis, room: &[Slices]) -> bool {
        let longest = room.last().map_or(0, |slices| slices.length);
        let by_side = &self.by_side[axis as usize];
        let with_sums = self.rules.has(Rule::SubsetSums) && longest <= LONGEST_SUMS;
        if with_sums {
            self.sums.reset(longest);
            for &(_, kind) in by_side.iter().filter(|entry| self.left[entry.1] > 0) {
                self.sums.add_copies(&self.kinds[kind].shapes, self.left[kind], |shape| axis.side(shape));
            }
        }
        let by_length = self.rules.has(Rule::SmallRooms);
        let (mut next, mut waiting, mut stored) = (0, 0, 0);
        for slices in room {
            while let Some(&(_, kind)) = by_side.get(next).filter(|entry| entry.0 <= slices.length || !by_length) {
                waiting += self.least_area[kind] * u128::from(self.left[kind]);
                next += 1;
            }
            let usable = if with_sums { self.sums.largest_within(slices.length) } else { slices.length };
            let taken = waiting.min(u128::from(usable) * u128::from(slices.count));
            (waiting, stored) = (waiting - taken, stored + taken);
        }
        stored == self.area && (with_sums || !self.rules.has(Rule::SubsetSums) || self.long_slices_may_fill(axis, room))
    }

    /// Whether each of the slices, taken alone, can be filled well enough.
    fn long_slices_may_fill(&mut self, axis: Axis, room: &[Slices]) -> bool {
        let slack = room.iter().map(|slices| Size::new(slices.length, slices.count).area()).sum::<u128>() - self.area;
        let kinds =
            self.by_side[axis as usize].iter().map(|&(_, kind)| (&self.kinds[kind].shapes[..], self.left[kind]));
        self.sparse_sums.load(axis, kinds);
        room.iter().filter(|slices| slices.count > 0).all(|slices| {
            self.sparse_sums
                .may_fill(slices.length, (slack / u128::from(slices.count)).min(slices.length.into()) as u64)
        })
    }
}
