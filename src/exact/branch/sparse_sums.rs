//! Subset sums of sides too long for a bitset, by a depth-first search with a budget.

use peakpack_model::Size;

use super::stock::Axis;

/// After this many steps the search answers that there may be a subset.
const MOST_STEPS: u32 = 4000;

#[derive(Clone, Copy)]
struct Side {
    length: u64,
    /// The index of the next item's first side.
    next_item: usize,
    /// The index of the next kind's first side.
    next_kind: usize,
    /// The most that this item and the later ones can add up to.
    rest: u64,
}

#[derive(Default)]
pub(super) struct SparseSums {
    sides: Vec<Side>,
}

impl SparseSums {
    /// Takes the shapes and counts of the kinds, the shortest first.
    pub(super) fn load<'a>(&mut self, axis: Axis, kinds: impl DoubleEndedIterator<Item = (&'a [Size], u64)>) {
        self.sides.clear();
        for (shapes, count) in kinds.rev() {
            let next_kind = self.sides.len() + shapes.len() * count as usize;
            for _ in 0..count {
                let next_item = self.sides.len() + shapes.len();
                self.sides.extend(shapes.iter().map(|&shape| Side {
                    length: axis.side(shape),
                    next_item,
                    next_kind,
                    rest: 0,
                }));
            }
        }
        for index in (0..self.sides.len()).rev() {
            let rest = |index: usize| self.sides.get(index).map_or(0, |side| side.rest);
            self.sides[index].rest =
                self.sides[index].length.saturating_add(rest(self.sides[index].next_item)).max(rest(index + 1));
        }
    }

    /// False only if no subset sums to within `waste` below `length`.
    pub(super) fn may_fill(&self, length: u64, waste: u64) -> bool {
        self.fills(0, length, waste, &mut { MOST_STEPS })
    }

    fn fills(&self, mut index: usize, length: u64, waste: u64, steps: &mut u32) -> bool {
        if length <= waste {
            return true;
        }
        while let Some(side) = self.sides.get(index).filter(|side| side.rest >= length - waste) {
            *steps = steps.saturating_sub(1);
            if *steps == 0 || side.length <= length && self.fills(side.next_item, length - side.length, waste, steps) {
                return true;
            }
            // To pass over an item is to pass over its twins.
            index = if index + 1 == side.next_item { side.next_kind } else { index + 1 };
        }
        false
    }
}
