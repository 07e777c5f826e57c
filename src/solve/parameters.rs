//! The figures of an instance that decide which exact method suits it.

use peakpack_core::presolve::Simplified;
use peakpack_exact::windows::cliques;
use peakpack_model::{Decimal, Problem, RectangleInstance, Size};

pub(crate) fn of(instance: &RectangleInstance) -> Vec<(&'static str, Decimal)> {
    let (task, units) = (Simplified::of(instance).task, instance.units());
    let mut stated = Vec::from_iter(instance.task().items[instance.fixed_jobs()..].iter());
    let spec = instance.settings();
    stated.retain(|item| item.least(Size::area) > 0 || spec.machines.is_some() && item.size().height > 0);
    stated.sort_unstable();
    stated.dedup();
    let real = |shape: &Size| instance.without_spacing(shape.at(0, 0)).size();
    let greatest =
        |side: fn(Size) -> u64| stated.iter().flat_map(|item| item.shapes()).map(real).map(side).max().unwrap_or(0);
    let count = |count: usize| Decimal::from(count as u64);
    let mut parameters = vec![
        ("items", count(instance.item_count())),
        ("distinct_items", count(stated.len())),
        ("width", instance.settings().width),
        ("max_width", units.x(greatest(|size| size.width))),
        ("max_height", units.y(greatest(|size| size.height))),
    ];
    parameters.extend(spec.machines.map(|machines| ("machines", machines.into())));
    parameters.extend((spec.cluster_count() > 1).then(|| ("clusters", spec.cluster_count().into())));
    if spec.problem == Problem::Demand {
        // The dynamic programs see the base load as jobs, so it counts here.
        let boundaries = cliques::clique_boundaries(&task.items);
        let longest = boundaries.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
        parameters.extend([
            ("clique_size", cliques::clique_size(&task.items).into()),
            ("windows", count(boundaries.len().saturating_sub(1))),
            ("longest_window", units.x(longest)),
            ("state_bits", cliques::state_bits(&Simplified::coarse(&task).task.items).into()),
        ]);
    }
    parameters
}
