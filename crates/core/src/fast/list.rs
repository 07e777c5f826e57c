//! List scheduling of parallel jobs.
//!
//! Source: Garey and Graham, "Bounds for multiprocessor scheduling with resource constraints".
//! Guarantee: makespan ≤ 2·max(area/m, longest job) ≤ 2·OPT. With a cap of m ≥ 2 jobs it is (3 − 3/m)·OPT.
//! Idea: whenever machines fall idle, go through the list and start every job that fits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use peakpack_model::{ClusterTask, Layout, Profile, Size, Spot, Step};

use super::pools::FirstFit;

/// Machines whose load never rises from now on unless a job is started.
pub struct Machines {
    now: u64,
    idle: u64,
    /// How many jobs may run at once. Each has one entry in `endings`.
    most_at_once: u64,
    /// When how many machines fall idle.
    endings: BinaryHeap<Reverse<(u64, u64)>>,
}

impl Machines {
    pub(crate) fn idle_from(now: u64, idle: u64) -> Self {
        Self { now, idle, most_at_once: u64::MAX, endings: BinaryHeap::new() }
    }

    /// What `load` leaves idle of `machines` from `start` on, where it must no longer rise.
    pub fn beside(load: &Profile, machines: u64, start: u64) -> Self {
        let steps: Vec<Step> = load.within(start, u64::MAX).collect();
        let mut idle = Self::idle_from(start, machines);
        steps.windows(2).for_each(|pair| idle.occupy(pair[0].load - pair[1].load, pair[0].end));
        idle
    }

    /// Keeps `count` of the idle machines busy until `end`.
    fn occupy(&mut self, count: u64, end: u64) {
        self.idle -= count;
        self.endings.push(Reverse((end, count)));
    }

    /// Schedules the jobs of `list`, which index `sizes` and `layout`.
    pub fn run(mut self, list: &[usize], sizes: &[Size], layout: &mut [Spot]) {
        let mut waiting = FirstFit::new(list.iter().map(|&job| sizes[job].width));
        for _ in list {
            let job = loop {
                let has_place = (self.endings.len() as u64) < self.most_at_once;
                match has_place.then(|| waiting.take(self.idle)).flatten() {
                    Some(position) => break list[position],
                    None => self.advance(),
                }
            };
            layout[job] = sizes[job].at(0, self.now);
            self.occupy(sizes[job].width, layout[job].top());
        }
    }

    fn advance(&mut self) {
        self.now = self.endings.peek().expect("every job fits the idle machines in the end").0.0;
        while let Some(&Reverse((end, count))) = self.endings.peek()
            && end == self.now
        {
            self.idle += count;
            self.endings.pop();
        }
    }
}

/// The jobs of `order` in one cluster of `task`. The others keep an empty spot.
pub fn in_order(task: &ClusterTask, order: &[usize]) -> Layout {
    let mut layout = vec![Spot::default(); task.jobs.len()];
    Machines { most_at_once: task.most_at_once(), ..Machines::idle_from(0, task.width) }.run(
        order,
        &task.jobs,
        &mut layout,
    );
    layout
}

pub fn list(machines: u64, sizes: &[Size]) -> Layout {
    let mut layout = vec![Spot::default(); sizes.len()];
    Machines::idle_from(0, machines).run(&Vec::from_iter(0..sizes.len()), sizes, &mut layout);
    layout
}
