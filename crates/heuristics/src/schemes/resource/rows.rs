//! Rows of short jobs by the configuration LP with a cap on the jobs of a row (§6.2.3 and §7.2.4).

use peakpack_core::lp::configuration::{self, Bin, Layer};
use peakpack_core::outcome::{Effort, ItemBox};
use peakpack_model::{ClusterTask, Size, Spot};

use super::plan::Plan;
use crate::schemes::input::SchemeInput;
use crate::schemes::layers::fill_layers;
use crate::schemes::rounding::{Group, linear_groups};

/// A range of widths gets at least this many groups, if it has so many widths.
const LEAST_GROUPS: u64 = 2;

/// Lemma 6.7, geometric grouping: linear groups within each range (R/2^i, R/2^(i − 1)], and one range for the jobs of
/// which any m fit together. The widest come first.
///
/// The lemma gives every range 1/ε groups. Here they share those of the rung by their area, which is what rounding loses.
pub(super) fn geometric_groups(task: &ClusterTask, jobs: &[usize], count: u64) -> Vec<Group> {
    let last_range = task.most_at_once().min(task.width).next_power_of_two().ilog2();
    let mut ranges = vec![Vec::new(); last_range as usize + 2];
    for &job in jobs {
        // Jobs without a width have a range to themselves.
        let times_in_width = task.width.checked_div(task.jobs[job].width);
        ranges[times_in_width.map_or(last_range + 1, |times| times.ilog2().min(last_range)) as usize].push(job);
    }
    let area = |jobs: &[usize]| jobs.iter().map(|&job| task.jobs[job].area() as f64).sum::<f64>();
    let whole_area = area(jobs).max(1.0);
    let groups_of = |range: &Vec<usize>| {
        let share = (count as f64 * area(range) / whole_area).ceil() as u64;
        linear_groups(range, &task.jobs, task.width, share.max(LEAST_GROUPS))
    };
    ranges.iter().flat_map(groups_of).collect()
}

/// A whole cluster for as long as it takes.
pub(super) fn open_bin(task: &ClusterTask) -> Bin {
    Bin { size: Size::new(task.width, u64::MAX), machines: task.machines, cost: 1.0 }
}

/// The rows in which the LP puts `groups` into `bins`.
pub(super) fn solve(groups: &[Group], bins: &[Bin], input: &SchemeInput, effort: &mut Effort) -> Vec<Layer> {
    let items = Vec::from_iter(groups.iter().enumerate().map(|(index, group)| group.pattern_item(index)));
    let solved = configuration::solve_in(&items, bins, (input.caps.lp_work, 1), input.stop);
    effort.lp_columns += solved.columns as u64;
    solved.layers
}

pub(super) fn row_width(row: &[(usize, u64)], groups: &[Group]) -> u64 {
    row.iter().map(|&(group, copies)| groups[group].width * copies).sum()
}

impl Plan<'_> {
    /// Lemma 6.6: fills the columns of `rows` with whole jobs. The rows of a bin begin at its entry in `floors`.
    /// Returns the jobs that are left.
    pub(super) fn put_rows(
        &mut self,
        kind: &'static str,
        rows: Vec<Layer>,
        groups: Vec<Group>,
        floors: &[u64],
        input: &SchemeInput,
    ) -> Vec<usize> {
        let bins =
            Vec::from_iter(floors.iter().map(|&y| Spot { x: 0, y, width: self.task.width, height: u64::MAX - y }));
        let (columns, rest) = fill_layers(kind, rows, groups, &self.task.jobs, &bins, input, &mut self.effort);
        self.boxes.extend(columns);
        rest
    }

    /// §8.3.3: puts `jobs`, which have no cap, into the `free` rooms by NFDH, and those that are left on top.
    pub(super) fn put_shelves(&mut self, kind: &'static str, jobs: &[usize], free: impl IntoIterator<Item = Spot>) {
        let mut waiting = Vec::from_iter(jobs.iter().map(|&job| (job, self.task.jobs[job])));
        waiting.sort_by_key(|job| job.1.height);
        let on_top = Size::new(self.task.width, u64::MAX - self.top()).at(0, self.top());
        for room in free.into_iter().chain([on_top]) {
            let mut floor = room.y;
            while let Some(&(_, tallest)) = waiting.last().filter(|job| job.1.width <= room.width && floor < room.top())
            {
                let mut left = room.width;
                let shelf = std::iter::from_fn(|| {
                    waiting.pop_if(|job| left.checked_sub(job.1.width).map(|rest| left = rest).is_some())
                });
                self.boxes.push(ItemBox::row(kind, room.x, floor, tallest.height, shelf));
                floor += tallest.height;
            }
        }
    }
}
