//! Boxes of jobs with the starts that a scheme intends for them.
//!
//! The proofs make room for a job that overruns its row by stretching the schedule there. Settling the boxes in the
//! order of their intended starts does that, and takes no more room than is needed.

use peakpack_core::fast::{list, settle, shelves};
use peakpack_core::outcome::{Effort, ItemBox};
use peakpack_model::{ClusterTask, Size, Spot};

pub(super) struct Plan<'a> {
    pub(super) task: &'a ClusterTask,
    pub(super) boxes: Vec<ItemBox>,
    pub(super) effort: Effort,
}

/// The machines that a box takes: one for a stack, and one for each job of a row.
pub(in crate::schemes) fn machines_of(own: &ItemBox) -> u64 {
    own.items.iter().filter(|item| item.1.y == 0).count() as u64
}

impl<'a> Plan<'a> {
    pub(super) fn new(task: &'a ClusterTask) -> Self {
        Self { task, boxes: Vec::new(), effort: Effort::default() }
    }

    pub(super) fn top(&self) -> u64 {
        self.boxes.iter().map(|own| own.spot.top()).max().unwrap_or(0)
    }

    pub(super) fn put(&mut self, kind: &'static str, job: usize, start: u64) {
        let size = self.task.jobs[job];
        self.boxes.push(ItemBox::single(kind, size.at(0, start), job, size));
    }

    fn sizes(&self, jobs: &[usize]) -> Vec<Size> {
        jobs.iter().map(|&job| self.task.jobs[job]).collect()
    }

    /// Schedules `jobs` after all others, by a list with the longest first. If they can start together, they do.
    pub(super) fn put_on_top(&mut self, kind: &'static str, jobs: &[usize]) {
        let (base, own) = (self.top(), self.task.with_jobs(self.sizes(jobs)));
        let layout = list::in_order(&own, &shelves::tallest_first(&own.jobs));
        jobs.iter().zip(layout).for_each(|(&job, spot)| self.put(kind, job, base + spot.y));
    }

    /// §7.2.5: the jobs of which any m fit together go round the machines, and the others follow by NFDH.
    pub(super) fn put_medium(&mut self, jobs: &[usize]) {
        let (task, base) = (self.task, self.top());
        let (narrow, wide): (Vec<_>, Vec<_>) =
            jobs.iter().partition(|&&job| task.jobs[job].width <= task.width / task.most_at_once());
        let mut ends = vec![base; task.most_at_once().min(narrow.len() as u64) as usize];
        for (turn, index) in shelves::tallest_first(&self.sizes(&narrow)).into_iter().enumerate() {
            let machine = turn % ends.len();
            self.put("medium", narrow[index], ends[machine]);
            ends[machine] += task.jobs[narrow[index]].height;
        }
        let (base, layout) = (self.top(), shelves::nfdh(task.width, &self.sizes(&wide)));
        wide.into_iter().zip(layout).for_each(|(job, spot)| self.put("medium", job, base + spot.y));
    }

    /// The boxes, each at its earliest start.
    pub(super) fn settled(mut self) -> Vec<ItemBox> {
        let mut spots = Vec::from_iter(self.boxes.iter().map(|own| own.spot));
        settle::in_one_cluster(self.task, &mut spots, |index| machines_of(&self.boxes[index]));
        for (own, spot) in self.boxes.iter_mut().zip(spots) {
            // In a layout, x names the cluster.
            own.spot = Spot { x: spot.x.min(self.task.width - spot.width.max(1)), ..spot };
        }
        self.boxes
    }
}
