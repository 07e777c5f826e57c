//! The items that a search takes. If some of the items do not fit, then all of them do not.

use std::cmp::Reverse;

use peakpack_model::{Size, Task};

use super::tuning::{FIRST_SUBSET_DIVISOR, SUBSET_GROWTH_DIVISOR, SUBSET_RETREAT};

/// With which items a search begins. It takes more each time that they fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Items {
    All,
    Largest,
    /// Without the narrow items, presolve sets aside all that only those could lie beside.
    Widest,
}

pub(super) struct Subset {
    items: Items,
    size: usize,
}

impl Subset {
    pub(super) fn new(items: Items) -> Self {
        Self { items, size: 0 }
    }

    /// The task with only these items. If that is all of them, they keep their order.
    pub(super) fn of(&mut self, task: &Task) -> Task {
        let (mut task, count) = (task.clone(), task.items.len());
        self.size = if self.items == Items::All { count } else { self.size.clamp(count / FIRST_SUBSET_DIVISOR, count) };
        if self.size < count {
            let is_by_width = u64::from(self.items == Items::Widest);
            task.items
                .sort_by_key(|item| Reverse((is_by_width * item.least(|size| size.width), item.least(Size::area))));
            task.items.truncate(self.size);
        }
        task
    }

    /// After they have fitted.
    pub(super) fn grow(&mut self) {
        self.size += 1 + self.size / SUBSET_GROWTH_DIVISOR;
    }

    /// After the height has fallen, when fewer may be enough to refute.
    pub(super) fn retreat(&mut self) {
        self.size = if self.items == Items::Widest { 0 } else { self.size.saturating_sub(SUBSET_RETREAT) };
    }
}
