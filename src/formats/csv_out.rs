//! Writes a solution as CSV.

use std::fmt::{self, Display};

use peakpack_model::{Decimal, Placement, Problem};

use crate::common::escape;
use crate::common::solution::Solution;

pub(crate) fn solution(solution: &Solution) -> impl Display {
    type Cell = fn(&Placement) -> String;
    let any = |has: fn(&Placement) -> bool| solution.placements.iter().any(has);
    let (is_scattered, is_resource) = (any(|own| own.machines.is_some()), solution.problem == Problem::Resource);
    let columns: [(&str, bool, Cell); 8] = [
        ("id", true, |own| escape::csv(own.id.as_deref().unwrap_or_default())),
        ("x", !is_scattered && !is_resource, |own| own.x.unwrap_or_default().to_string()),
        ("y", solution.problem != Problem::Demand, |own| own.y.unwrap_or_default().to_string()),
        ("width", true, |own| own.width.to_string()),
        ("height", true, |own| own.height.to_string()),
        ("machines", is_scattered && !is_resource, machines),
        ("machine", is_resource, |own| own.machines.iter().flatten().map(|range| range.0.to_string()).collect()),
        ("cluster", any(|own| own.cluster.is_some()), |own| own.cluster.unwrap_or(0).to_string()),
    ];
    fmt::from_fn(move |out| {
        let shown = || columns.iter().filter(|column| column.1);
        writeln!(out, "{}", Vec::from_iter(shown().map(|column| column.0)).join(","))?;
        let row = |placement| Vec::from_iter(shown().map(|column| column.2(placement))).join(",");
        solution.placements.iter().try_for_each(|placement| writeln!(out, "{}", row(placement)))
    })
}

/// The machines of a parallel job, as half-open ranges.
pub(super) fn machines(placement: &Placement) -> String {
    let whole = |number: Decimal| number.to_u64().unwrap_or(0);
    let block = placement.x.map(|first| vec![(first, (whole(first) + whole(placement.width)).into())]);
    let ranges = placement.machines.clone().or(block).unwrap_or_default();
    Vec::from_iter(ranges.iter().map(|(from, to)| format!("[{from} {to})"))).join(" ")
}
