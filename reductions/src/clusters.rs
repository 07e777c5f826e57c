//! Partition and 3-Partition to `resource` and to two clusters. Each number is a job of that width and of time 1.
//!
//! Source: §6.1 and §8.1 of the thesis that docs/algorithms.md cites.
//! Argument: on the good side of each gap nothing is idle, so the jobs of one slot of one cluster sum to its width.

use peakpack_model::{Problem, Spot};

use crate::construction::Construction;
use crate::source::{Groups, Source};
use crate::{partition_rows, unit_jobs};

fn two_groups(spots: &[Spot], is_in_first: impl Fn(Spot) -> bool) -> Groups {
    let (first, second) = (0..spots.len()).partition(|&index| is_in_first(spots[index]));
    vec![first, second]
}

fn with_machines(mut construction: Construction, machines: u64) -> Construction {
    construction.spec.machines = Some(machines);
    construction
}

/// The resource is half the sum, and the machines never bind: makespan 2 against 3.
pub(crate) fn partition_resource(source: &Source, problem: Problem, literal: bool) -> Result<Construction, String> {
    let rows = with_machines(partition_rows::construct(source, problem, literal)?, source.numbers.len() as u64);
    Ok(Construction { lift: |spots| two_groups(spots, |spot| spot.y == 0), ..rows })
}

/// Three machines, and the sum of a triple as the resource: makespan z against z + 1.
pub(crate) fn three_partition_resource(
    source: &Source,
    problem: Problem,
    literal: bool,
) -> Result<Construction, String> {
    Ok(with_machines(unit_jobs::construct(source, problem, literal)?, 3))
}

/// Two clusters that are each half the sum wide: makespan 1 against 2.
pub(crate) fn partition_clusters(source: &Source, problem: Problem, literal: bool) -> Result<Construction, String> {
    let (Construction { mut spec, witness: in_rows, .. }, width) =
        (partition_rows::construct(source, problem, literal)?, source.target);
    spec.clusters = Some(2);
    let side_by_side = move |spot: Spot| spot.size().at(spot.y * width + spot.x, 0);
    Ok(Construction {
        spec,
        floor: 1,
        threshold: 2,
        // Three rows always hold the jobs.
        ceiling: 2,
        witness: Box::new(move |groups| in_rows(groups).into_iter().map(side_by_side).collect()),
        lift: |spots| two_groups(spots, |spot| spot.x == 0),
    })
}
