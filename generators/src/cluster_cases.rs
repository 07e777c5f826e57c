//! One instance for each case of the proofs in chapters 6 to 8 of the thesis.

use peakpack_model::{InstanceSpec, ItemSpec, Size};

use crate::clusters::Planted;
use crate::request::Request;

fn chosen<T: Copy>(request: &mut Request, cases: &[T]) -> Result<T, String> {
    Ok(cases[request.size(1, 1, cases.len() as u64)? as usize - 1])
}

/// The cases of the first rung, where δ = 1/4, by the number of machines.
const AFPTAS: [(&str, u64); 3] = [("no-windows", 4), ("stacks-by-machines", 12), ("one-stack", 40)];

pub(crate) fn afptas(request: &mut Request) -> Result<InstanceSpec, String> {
    let (name, machines) = chosen(request, &AFPTAS)?;
    let mut job = |index: u64| {
        let widest = if index.is_multiple_of(machines / 2) { 700 } else { 1000 / machines };
        ItemSpec::new(request.rng.between(1, widest), request.rng.between(1, 20))
    };
    let items = Vec::from_iter((0..2000).map(&mut job));
    let mut spec = InstanceSpec::new(request.problem, 1000, items);
    (spec.name, spec.machines) = (Some(format!("afptas-{name}")), Some(machines));
    Ok(spec)
}

/// A number of jobs, their width, and their start and end in eighths of the optimum.
type Run = (usize, u64, u64, u64);

/// The schedules of Lemma 7.12 for k = 48, 240 machines, and a resource of 49,000, of which the gap needs 1000. Each
/// has 200 huge jobs, and in most a wide large job takes nearly all the resource for a while.
const THREE_HALVES: [(&str, &[Run]); 7] = [
    ("1.1", &[(199, 200, 0, 6), (1, 2, 0, 8)]),
    ("1.2.1", &[(120, 2, 0, 5), (80, 2, 0, 8), (1, 48_200, 4, 7)]),
    ("1.2.2", &[(199, 2, 0, 5), (1, 2, 0, 8), (1, 48_200, 4, 7)]),
    ("2.1.1", &[(120, 2, 0, 5), (80, 2, 0, 8), (1, 48_200, 3, 6)]),
    ("2.1.2", &[(199, 2, 0, 5), (1, 2, 0, 8), (1, 48_200, 3, 6)]),
    ("2.2.1", &[(20, 2, 0, 5), (179, 258, 0, 6), (1, 2000, 0, 8)]),
    ("2.2.2", &[(20, 2, 0, 5), (179, 270, 0, 6), (1, 2, 0, 8)]),
];
/// The narrow large jobs, which all cases have.
const NARROW: [Run; 2] = [(39, 1, 0, 3), (39, 1, 5, 8)];
const EIGHTH: u64 = 100;

pub(crate) fn three_halves(request: &mut Request) -> Result<InstanceSpec, String> {
    let (name, runs) = chosen(request, &THREE_HALVES)?;
    let spots =
        |&(count, width, start, end): &Run| vec![Size::new(width, (end - start) * EIGHTH).at(0, start * EIGHTH); count];
    let planted =
        Planted { width: 49_000, machines: 240, clusters: vec![runs.iter().chain(&NARROW).flat_map(spots).collect()] };
    let mut spec = planted.posed(request.problem, (8 * EIGHTH, "one job is as long as the witness"), |_| ())?;
    spec.name = Some(format!("three-halves-{name}"));
    Ok(spec)
}

/// A width, a time and a number of copies.
type Jobs = (u64, u64, u64);

/// A case's name, its clusters of width 6, and its jobs.
const PARTITION: [(&str, u64, &[Jobs]); 7] = [
    ("one-cluster", 1, &[(4, 2, 3), (2, 3, 2)]),
    ("short", 2, &[(4, 5, 2), (1, 5, 1)]),
    ("light-end", 2, &[(4, 1, 14)]),
    ("heavy-ends", 2, &[(6, 10, 1), (4, 1, 1), (6, 10, 1)]),
    // The cut is tight here: the row of cut jobs and the last row share a cluster.
    ("3i", 3, &[(6, 1, 2)]),
    ("3i+1", 4, &[(6, 3, 9), (3, 2, 4)]),
    ("3i+2", 5, &[(6, 3, 11), (3, 2, 4)]),
];

pub(crate) fn partition(request: &mut Request) -> Result<InstanceSpec, String> {
    let (name, clusters, jobs) = chosen(request, &PARTITION)?;
    let items = jobs.iter().map(|&(width, time, count)| ItemSpec::new(width, time).copies(count));
    let mut spec = InstanceSpec::new(request.problem, 6, items);
    (spec.name, spec.clusters) = (Some(format!("cluster-partition-{name}")), (clusters > 1).then_some(clusters));
    Ok(spec)
}
