//! Cuts a schedule of one cluster into one of N clusters.
//!
//! Source: chapter 8 of the thesis that docs/algorithms.md cites.
//! Guarantee: each function states the height of its pieces. With a main part of at most (N + ⌊N/3⌋)·OPT, Lemma 8.5
//! gives 2·OPT. With one of 3/2·N·OPT, Theorem 8.4 gives about 9/4·OPT.
//! Idea: the jobs that a horizontal line cuts all run at one time, so they form a *row* no higher than the longest job.
//! The slices between the lines take a cluster each, and the rows go two to a cluster.
//!
//! Lines stay fractions, since rounding them could pass the ratio. A job that several cut belongs to the first.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use peakpack_model::{ClusterTask, Layout, Size, Spot};

use crate::error::Result;
use crate::outcome::ItemBox;

/// A schedule of one cluster as a main part (C1) and a row of jobs that can start together (C2).
pub struct TwoParts {
    pub main: Vec<(usize, Spot)>,
    /// The makespan of the main part.
    pub height: u64,
    pub row: Vec<usize>,
}

impl TwoParts {
    /// The row takes the jobs that end last, for as long as they fit `row_width` and the machines. With the whole
    /// width, that includes all jobs that end after the last start.
    pub fn of(task: &ClusterTask, layout: &[Spot], row_width: u64) -> Self {
        let mut main = Vec::from_iter(layout.iter().copied().enumerate());
        main.sort_unstable_by_key(|&(job, spot)| (Reverse(spot.top()), job));
        let widths = main.iter().scan(row_width, |room, job| room.checked_sub(job.1.width).map(|left| *room = left));
        let count = (widths.count() as u64).min(task.most_at_once()) as usize;
        let row = main.drain(..count).map(|job| job.0).collect();
        Self { height: main.first().map_or(0, |job| job.1.top()), main, row }
    }
}

/// Horizontal lines at the multiples of `numerator` / `denominator`.
#[derive(Clone, Copy)]
struct Lines {
    numerator: u128,
    denominator: u128,
}

impl Lines {
    /// The slice in which `spot` starts, the spot as seen from its floor, and whether its ceiling cuts the spot.
    fn locate(self, spot: Spot) -> (u64, Spot, bool) {
        let slice = u128::from(spot.y) * self.denominator / self.numerator;
        let floor = (slice * self.numerator).div_ceil(self.denominator) as u64;
        let is_cut = u128::from(spot.top()) * self.denominator > (slice + 1) * self.numerator;
        (slice as u64, Spot { y: spot.y - floor, ..spot }, is_cut)
    }
}

/// The boxes of each cluster, from the floor up.
#[derive(Default)]
struct Stacks(BTreeMap<u64, Vec<ItemBox>>);

impl Stacks {
    fn put(&mut self, cluster: u64, kind: &'static str, jobs: Vec<(usize, Spot)>) {
        if !jobs.is_empty() {
            let stack = self.0.entry(cluster).or_default();
            stack.push(ItemBox::around(kind, 0, stack.last().map_or(0, |below| below.spot.top()), jobs));
        }
    }

    fn put_row(&mut self, cluster: u64, task: &ClusterTask, jobs: &[usize]) {
        let row = ItemBox::row("", 0, 0, 0, jobs.iter().map(|&job| (job, task.jobs[job])));
        self.put(cluster, "row", row.items);
    }

    /// The boxes as a layout has them.
    fn side_by_side(self, task: &ClusterTask) -> Vec<ItemBox> {
        let mut boxes = Vec::new();
        for (cluster, stack) in (0..).zip(self.0.into_values()) {
            for mut own in stack {
                own.items.iter_mut().for_each(|item| item.1 = task.in_cluster(0, item.1));
                own.spot = Spot { x: cluster * task.width, width: task.width, ..own.spot };
                boxes.push(own);
            }
        }
        boxes
    }
}

/// Slices that are each this part of the main part. The rows that find no cluster of their own go onto the last slice.
fn by_lines(task: &ClusterTask, parts: TwoParts, numerator: u128, denominator: u128) -> Vec<ItemBox> {
    let lines = Lines { numerator: u128::from(parts.height) * numerator, denominator };
    let slice_count = denominator.div_ceil(numerator) as u64;
    let (mut slices, mut rows) = (BTreeMap::<u64, Vec<_>>::new(), BTreeMap::from([(slice_count - 1, parts.row)]));
    for (job, spot) in parts.main {
        match lines.locate(spot) {
            (line, _, true) => rows.entry(line).or_default().push(job),
            (slice, inside, false) => slices.entry(slice).or_default().push((job, inside)),
        }
    }
    let mut stacks = Stacks::default();
    slices.into_iter().for_each(|(slice, jobs)| stacks.put(slice, "slice", jobs));
    for (row, jobs) in rows {
        let own = slice_count + row / 2;
        stacks.put_row(if own < task.clusters { own } else { slice_count - 1 }, task, &jobs);
    }
    stacks.side_by_side(task)
}

/// Lemma 8.5, for N ≥ 3. The makespan is at most 2 · max(C1 / (N + ⌊N/3⌋), p_max).
pub fn for_ratio_two(task: &ClusterTask, parts: TwoParts) -> Vec<ItemBox> {
    by_lines(task, parts, 2, (task.clusters + task.clusters / 3).into())
}

/// The ratio of Theorem 8.4 for N ≥ 2 clusters, as a numerator and a denominator.
pub fn widest_first_ratio(clusters: u64) -> (u64, u64) {
    let thirds = clusters / 3;
    match clusters % 3 {
        0 => (9, 4),
        1 => (9 * thirds + 5, 4 * thirds + 2),
        _ => (9 * thirds + 10, 4 * thirds + 4),
    }
}

/// §8.4.1, for N ≥ 2. The makespan is at most that ratio times max(2 · C1 / (3 · N), p_max).
pub fn for_widest_first(task: &ClusterTask, parts: TwoParts) -> Vec<ItemBox> {
    let (numerator, denominator) = widest_first_ratio(task.clusters);
    by_lines(task, parts, (2 * numerator).into(), Size::new(denominator, 3 * task.clusters).area())
}

/// Lemma 8.6, for N = 2, a main part of at most 7/3·OPT, and a row no wider than a sixth of a cluster. `pack` must
/// stay within twice the area bound or the longest job. Also returns the case of the proof.
pub fn for_two_clusters(
    task: &ClusterTask,
    TwoParts { main, height, row }: TwoParts,
    pack: impl Fn(&[Size]) -> Result<Layout>,
) -> Result<(Vec<ItemBox>, &'static str)> {
    let mut stacks = Stacks::default();
    if height <= 2 * task.longest() {
        stacks.put(0, "slice", main);
        stacks.put_row(1, task, &row);
        return Ok((stacks.side_by_side(task), "short"));
    }
    let [is_early, is_late] =
        [&(|spot: Spot| 7 * u128::from(spot.y) < height.into()) as &dyn Fn(Spot) -> bool, &|spot: Spot| {
            7 * u128::from(spot.top()) > 6 * u128::from(height)
        }];
    let is_cut = |spot: Spot, sevenths: u128| {
        (7 * u128::from(spot.y) + 1..7 * u128::from(spot.top())).contains(&(sevenths * u128::from(height)))
    };
    let jobs_that =
        |holds: &dyn Fn(Spot) -> bool| Vec::from_iter(main.iter().filter(|job| holds(job.1)).map(|job| job.0));
    let area: u128 = task.jobs.iter().map(|job| job.area()).sum();
    let is_light = |is_in: &dyn Fn(Spot) -> bool| {
        12 * jobs_that(is_in).into_iter().map(|job| task.jobs[job].area()).sum::<u128>() <= 5 * area
    };
    let light_end = [(is_late, 0), (is_early, height.div_ceil(7))].into_iter().find(|end| is_light(end.0));
    let (mut anew, case) = if let Some((is_in, floor)) = light_end {
        let lowered = |&(job, spot): &(usize, Spot)| (job, Spot { y: spot.y - floor, ..spot });
        stacks.put(0, "slice", main.iter().filter(|job| !is_in(job.1)).map(lowered).collect());
        (jobs_that(is_in), "light-end")
    } else {
        [1, 6].into_iter().for_each(|line| stacks.put_row(0, task, &jobs_that(&|spot| is_cut(spot, line))));
        (jobs_that(&|spot| !is_cut(spot, 1) && !is_cut(spot, 6)), "heavy-ends")
    };
    anew.extend(row);
    let layout = pack(&Vec::from_iter(anew.iter().map(|&job| task.jobs[job])))?;
    stacks.put(1, "repacked", anew.into_iter().zip(layout).collect());
    Ok((stacks.side_by_side(task), case))
}

/// Theorem 8.3: N equal slices of the main part. A job goes where it starts, and the row onto the last slice.
/// The makespan is at most C1 / N + p_max.
pub fn equal_slices(task: &ClusterTask, parts: &TwoParts) -> Layout {
    let clusters = task.usable_clusters();
    if clusters as usize == task.jobs.len() {
        return (0..).zip(&task.jobs).map(|(cluster, job)| task.in_cluster(cluster, job.at(0, 0))).collect();
    }
    let (lines, last) = (Lines { numerator: parts.height.into(), denominator: clusters.into() }, clusters - 1);
    let (mut layout, mut floor) = (vec![Spot::default(); task.jobs.len()], 0);
    for &(job, spot) in &parts.main {
        let (slice, inside, _) = lines.locate(spot);
        layout[job] = task.in_cluster(slice, inside);
        floor = floor.max(if slice == last { inside.top() } else { 0 });
    }
    let row = ItemBox::row("", 0, floor, 0, parts.row.iter().map(|&job| (job, task.jobs[job])));
    row.placed().for_each(|(job, spot)| layout[job] = task.in_cluster(last, spot));
    layout
}
