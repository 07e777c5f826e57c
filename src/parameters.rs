//! The figures of an instance that decide which exact method suits it.

use peakpack_model::{Decimal, Instance, Size};

use crate::simplify::Simplified;

pub(crate) fn of(instance: &Instance) -> Vec<(&'static str, Decimal)> {
    let (task, units) = (Simplified::solid(instance.task()).task, instance.units());
    let greatest =
        |side: fn(&Size) -> u64| task.items.iter().flat_map(|item| item.shapes()).map(side).max().unwrap_or(0);
    let count = |count: usize| Decimal::from(count as u64);
    vec![
        ("items", count(instance.item_count())),
        ("distinct_items", count(task.twins().len())),
        ("width", units.x(task.width)),
        ("max_width", units.x(greatest(|size| size.width))),
        ("max_height", units.y(greatest(|size| size.height))),
    ]
}
