//! The pruning rules of the exact searches. Each can be switched off, to test the rest without it.

use crate::options::named_choice;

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
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rules(u32);

impl Rules {
    pub(crate) const ALL: Self = Self(u32::MAX);
    #[cfg(test)]
    pub(crate) const NONE: Self = Self(0);

    pub(crate) fn has(self, rule: Rule) -> bool {
        self.0 >> rule as u32 & 1 == 1
    }

    pub(crate) fn without(self, rule: Rule) -> Self {
        Self(self.0 & !(1 << rule as u32))
    }

    #[cfg(test)]
    pub(crate) fn only(rule: Rule) -> Self {
        Self(1 << rule as u32)
    }
}
