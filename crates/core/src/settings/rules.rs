//! The pruning rules of the exact searches. Each can be switched off, to test the rest without it.

use crate::named_choice;

named_choice! {
    /// A pruning rule of the exact searches. No optimum depends on one, only the time to prove it.
    Rule {
        /// Shrink the box to the largest subset sums.
        Shrink = "shrink",
        /// Grow an item into room beside it that nothing can use.
        Lift = "lift",
        /// Set aside items that span the box.
        Span = "span",
        /// Set aside wide items, with all that could lie beside them.
        Wide = "wide",
        /// Keep one item in the first half, to skip mirror images.
        Mirror = "mirror",
        /// Skip placements from which an item could slide left.
        LeftShift = "left-shift",
        /// Count the room that no subset of the remaining items can fill.
        SubsetSums = "subset-sums",
        /// Count the room that is too small for the remaining items.
        SmallRooms = "small-rooms",
        /// Weigh the remaining items and the room by the configuration LP's dual values.
        Weights = "weights",
        /// Check the slots that remaining jobs cannot avoid.
        Timetable = "timetable",
        /// Check the energy that is due by each deadline.
        Energy = "energy",
        /// Remember the states that have failed.
        Memory = "memory",
        /// Learn weights from the configuration LP of states, and weigh other states by them.
        LearntWeights = "learnt-weights",
        /// Schedule the large items first, and add the smallest to each such schedule.
        SmallLast = "small-last",
        /// Rule out a shape of an item if the learnt weights leave no room for it.
        HeavyShapes = "heavy-shapes",
        /// Of two jobs with one load, of which one starts as the other ends, the longer runs first.
        LongerFirst = "longer-first",
        /// Of two jobs that can change places, since they meet or are equally long, the heavier runs first.
        HeavierFirst = "heavier-first",
    }
}

/// The rules that are switched on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rules {
    bits: u32,
    /// Whether the rules that take long to set up apply from the first node on. A search on a small
    /// task would end before it reached them, so tests ask for this.
    pub are_eager: bool,
}

impl Rules {
    pub const ALL: Self = Self { bits: u32::MAX, are_eager: false };
    pub const NONE: Self = Self { bits: 0, are_eager: false };

    #[inline]
    pub fn has(self, rule: Rule) -> bool {
        self.bits >> rule as u32 & 1 == 1
    }

    #[must_use]
    pub fn without(self, rule: Rule) -> Self {
        Self { bits: self.bits & !(1 << rule as u32), ..self }
    }

    pub fn only(rule: Rule) -> Self {
        Self { bits: 1 << rule as u32, are_eager: false }
    }

    #[must_use]
    pub fn eager(self) -> Self {
        Self { are_eager: true, ..self }
    }
}
