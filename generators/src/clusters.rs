//! Instances of `resource` and of several clusters: random ones, planted ones, and those that a greedy list fails.

use peakpack_model::{InstanceSpec, ItemSpec, MAX_ITEMS, Problem, SIZE_LIMIT, Size, Spot};

use crate::hard_for_schemes::{column, share, uneven_parts};
use crate::planted::{cut_up, halve, with_witness};
use crate::request::{Request, USUAL_MACHINES};
use crate::rng::StableRng;

/// The mean time of a job in a planted column.
const MEAN_TIME: u64 = 50;

/// The clusters of an instance, each with the spots of its jobs.
pub(crate) struct Planted {
    pub(crate) width: u64,
    /// Only `resource` has them.
    pub(crate) machines: u64,
    pub(crate) clusters: Vec<Vec<Spot>>,
}

impl Planted {
    /// The instance with its jobs in the order that `arrange` gives their spots.
    pub(crate) fn posed(
        self,
        problem: Problem,
        (lower, reason): (u64, &str),
        arrange: impl FnOnce(&mut Vec<Spot>),
    ) -> Result<InstanceSpec, String> {
        let count = self.clusters.len() as u64;
        if Size::new(self.width, count).area() >= SIZE_LIMIT.into() {
            return Err("the width times the clusters reaches the limit of 2^62".into());
        }
        let in_cluster = |(cluster, spots): (u64, Vec<Spot>)| {
            spots.into_iter().map(move |spot| Spot { x: cluster * self.width + spot.x.min(self.width - 1), ..spot })
        };
        let mut spots = Vec::from_iter((0..).zip(self.clusters).flat_map(in_cluster));
        arrange(&mut spots);
        let mut spec =
            InstanceSpec::new(problem, self.width, spots.iter().map(|spot| ItemSpec::new(spot.width, spot.height)));
        (spec.machines, spec.clusters) =
            ((problem == Problem::Resource).then_some(self.machines), (count > 1).then_some(count));
        with_witness(spec, &spots, lower.into(), reason)
    }
}

/// As in Fanjul-Peyro, Perea and Ruiz, "Models and matheuristics for the unrelated parallel machine scheduling problem
/// with additional resources", but on equal machines: widths to 9, and 5 units of the resource for each machine.
pub(crate) fn resource_jobs(request: &mut Request) -> Result<InstanceSpec, String> {
    let (count, longest, machines) =
        (request.items(20, 0)?, request.height(100)?, request.machines(USUAL_MACHINES, 1)?);
    let width = request.width((5 * machines).max(9), 9)?;
    let mut spec = request.drawn(width, count, |rng| ItemSpec::new(rng.between(1, 9), rng.between(1, longest)));
    spec.machines = Some(machines);
    Ok(spec)
}

/// `count` jobs that keep all `machines` and all of `whole` busy. Now and then two end, and two others share what they had.
fn fully_busy(rng: &mut StableRng, whole: Size, machines: u64, count: u64) -> Vec<Spot> {
    let mut running = Vec::from_iter(uneven_parts(rng, whole.width, machines).into_iter().map(|width| (width, 0)));
    let (mut spots, mut time, at_once) = (Vec::new(), 0, machines.min(2));
    for step in uneven_parts(rng, whole.height, (count - machines).div_ceil(at_once) + 1) {
        time += step;
        let ending = if time == whole.height { machines } else { at_once.min(count - machines - spots.len() as u64) };
        let ended = Vec::from_iter((0..ending).map(|_| running.swap_remove(rng.index(running.len()))));
        spots.extend(ended.iter().map(|&(width, start)| Size::new(width, time - start).at(0, start)));
        let freed: u64 = ended.iter().map(|job| job.0).sum();
        let first = if ending == 1 { freed } else { rng.between(1, freed - 1) };
        running.extend([(first, time), (freed - first, time)].into_iter().take(ending as usize));
    }
    spots
}

pub(crate) fn full_resource(request: &mut Request) -> Result<InstanceSpec, String> {
    let (machines, clusters) = (request.machines(USUAL_MACHINES, 1)?, request.clusters(1, 1)?);
    let count = request.items((5 * machines).saturating_mul(clusters).min(MAX_ITEMS), machines * clusters)?;
    let most = count.div_ceil(clusters);
    let whole = Size::new(request.width(10 * machines, machines)?, request.height(MEAN_TIME.max(4 * most))?);
    if whole.height < most {
        return Err(format!("--height is {}, and must be at least the {most} jobs of a cluster", whole.height));
    }
    let rng = &mut request.rng;
    let clusters = (0..clusters).map(|index| fully_busy(rng, whole, machines, share(count, clusters, index))).collect();
    let reason = "the witness leaves no machine and no resource idle";
    Planted { width: whole.width, machines, clusters }
        .posed(request.problem, (whole.height, reason), |spots| rng.shuffle(spots))
}

pub(crate) fn full_clusters(request: &mut Request) -> Result<InstanceSpec, String> {
    let clusters = request.clusters(3, 1)?;
    let count = request.items(7 * clusters, clusters)?;
    let most = count.div_ceil(clusters);
    let side = (4 * most.isqrt()).next_multiple_of(20);
    let whole = Size::new(request.width(side, 1)?, request.height(side)?);
    if whole.area() < most.into() {
        return Err(format!("a box of {} × {} cannot be cut into {most} items", whole.width, whole.height));
    }
    let rng = &mut request.rng;
    let cut =
        |index| cut_up(vec![whole.at(0, 0)], share(count, clusters, index) as usize, |spot, _| halve(rng, spot).into());
    let (clusters, reason) =
        ((0..clusters).map(cut).collect(), "the witness fills every cluster, so it meets the area bound");
    Planted { width: whole.width, machines: 0, clusters }
        .posed(request.problem, (whole.height, reason), |spots| rng.shuffle(spots))
}

/// The widths of Johnson, Demers, Ullman, Garey and Graham, on which first fit decreasing needs 11/9 of the rows. Two
/// thirds of the time have the first row, and a third the second.
const TIGHT_ROWS: [(&[u64], u64); 2] = [(&[510, 260, 230], 2), (&[270, 270, 230, 230], 1)];

pub(crate) fn tight_rows(request: &mut Request) -> Result<InstanceSpec, String> {
    let clusters = request.clusters(1, 1)?;
    // A third of the time has this many jobs in each column, and there are ten such columns.
    let count = request.items(2000.max(10 * clusters), 10 * clusters)?;
    let stacked = count / (10 * clusters);
    let (rng, third) = (&mut request.rng, stacked * MEAN_TIME);
    let mut cluster = |index| {
        let (mut spots, mut y, mut more) = (Vec::new(), 0, share(count, clusters, index) - 10 * stacked);
        for (widths, thirds) in TIGHT_ROWS {
            let mut x = 0;
            for &width in widths {
                spots.extend(column(
                    rng,
                    Size::new(width, thirds * third).at(x, y),
                    thirds * stacked + std::mem::take(&mut more),
                ));
                x += width;
            }
            y += thirds * third;
        }
        spots
    };
    let (clusters, reason) = ((0..clusters).map(&mut cluster).collect(), "every row of the witness is full");
    Planted { width: 1000, machines: 4, clusters }
        .posed(request.problem, (3 * third, reason), |spots| rng.shuffle(spots))
}

/// Graham's times, on which the longest job first needs 11/9 of the optimum.
const TIGHT_TIMES: [&[u64]; 3] = [&[500, 400], &[500, 400], &[300, 300, 300]];
/// One machine in this many is spare, so that a few jobs may be left out.
const SPARE_DIVISOR: u64 = 50;

pub(crate) fn tight_times(request: &mut Request) -> Result<InstanceSpec, String> {
    // Three machines have seven jobs, and each further job has a machine to itself.
    let count = request.items(2002, 7)?;
    let busy = 3 * (count / 7) + count % 7;
    let (machines, mut spots) = (busy + busy / SPARE_DIVISOR, Vec::new());
    let widest = if request.problem == Problem::Resource { 3 } else { 1 };
    let alone = std::iter::repeat_n(&[900][..], (count % 7) as usize);
    for (machine, times) in (0..busy).zip(alone.chain(TIGHT_TIMES.into_iter().cycle())) {
        times.iter().fold(0, |start, &time| {
            spots.push(Size::new(request.rng.between(1, widest), time).at(machine, start));
            start + time
        });
    }
    let reason = "below 900, a machine holds two jobs at most";
    let planted = Planted { width: widest * machines, machines, clusters: vec![spots] };
    planted.posed(request.problem, (900, reason), |spots| request.rng.shuffle(spots))
}

/// One machine has a job as long as the optimum, one has jobs that are too wide to pair, and the others have narrow jobs.
/// A list by time runs the narrow jobs before the wide ones, and one by width or area starts the long job last.
pub(crate) fn mixed_needs(request: &mut Request) -> Result<InstanceSpec, String> {
    let machines = request.machines(20, 3)?;
    let count = request.items(2000.max(10 * machines), 10 * machines)?;
    let turns = (count - 2) / (machines - 1);
    // There are more wide jobs than turns, so they are shorter than the narrow ones.
    let wide_jobs = count - 1 - turns * (machines - 2);
    let (time, width) = (turns * wide_jobs, 4 * machines);
    let narrow = (0..machines - 2).flat_map(|_| (0..turns).map(|turn| Size::new(1, wide_jobs).at(0, wide_jobs * turn)));
    let wide = (0..wide_jobs).map(|turn| Size::new(width / 2 + 1, turns).at(0, turns * turn));
    let clusters = vec![narrow.chain(wide).chain([Size::new(0, time).at(0, 0)]).collect()];
    Planted { width, machines, clusters }.posed(request.problem, (time, "one job is as long as the witness"), |_| ())
}

/// Rows of just over a seventh, a third and a half. A list or shelves that take the narrowest first need 5/3 of them.
pub(crate) fn rising_widths(request: &mut Request) -> Result<InstanceSpec, String> {
    const ROW: [(u64, Size); 3] = [(0, Size::new(61, 102)), (61, Size::new(141, 101)), (202, Size::new(211, 100))];
    let clusters = request.clusters(3, 1)?;
    let count = request.items(2007.max(3 * clusters), 3 * clusters)?;
    let rows = count / (3 * clusters);
    let cluster = |index| {
        let tiny = (0..share(count, clusters, index) - 3 * rows).map(|y| Size::new(1, 1).at(419, y));
        (0..rows).flat_map(|row| ROW.map(|(x, size)| size.at(x, row * ROW[0].1.height))).chain(tiny).collect()
    };
    let planted = Planted { width: 420, machines: 6, clusters: (0..clusters).map(cluster).collect() };
    let known = (rows * ROW[2].1.height, "no two of the widest jobs run at once in a cluster");
    planted.posed(request.problem, known, |spots| spots.sort_by_key(|spot| spot.width))
}
