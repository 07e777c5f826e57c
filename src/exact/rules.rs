//! The pruning rules of the exact searches. Each can be switched off, to test the rest without it.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    /// Shrink the box to the largest subset sums.
    Shrink,
    /// Grow an item into room beside it that nothing can use.
    Lift,
    /// Set aside items that span the box.
    Span,
    /// Keep one item in the first half, to skip mirror images.
    Mirror,
    /// Skip placements from which an item could slide left.
    LeftShift,
    /// Count the room that no subset of the remaining items can fill.
    SubsetSums,
    /// Count the room that is too small for the remaining items.
    SmallRooms,
    /// Check the slots that remaining jobs cannot avoid.
    Timetable,
    /// Check the energy that is due by each deadline.
    Energy,
    /// Remember the states that have failed.
    Memory,
}

impl Rule {
    #[cfg(test)]
    pub(crate) const ALL: [Self; 10] = [
        Self::Shrink,
        Self::Lift,
        Self::Span,
        Self::Mirror,
        Self::LeftShift,
        Self::SubsetSums,
        Self::SmallRooms,
        Self::Timetable,
        Self::Energy,
        Self::Memory,
    ];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rules(u32);

impl Rules {
    pub(crate) const ALL: Self = Self(u32::MAX);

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
