//! What large jobs leave free in each layer of time.

use peakpack_model::{ClusterTask, Size};

/// Some width and some machines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Capacity {
    pub(super) width: u64,
    pub(super) machines: u64,
}

impl Capacity {
    /// Without a cap, there are more machines than jobs.
    pub(super) fn of_cluster(task: &ClusterTask) -> Self {
        Self { width: task.width, machines: task.most_at_once().min(task.jobs.len() as u64) }
    }

    pub(super) fn of_job(job: Size) -> Self {
        Self { width: job.width, machines: 1 }
    }

    fn holds(self, need: Self) -> bool {
        need.width <= self.width && need.machines <= self.machines
    }

    pub(super) fn min(self, other: Self) -> Self {
        Self { width: self.width.min(other.width), machines: self.machines.min(other.machines) }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Layers(pub(super) Vec<Capacity>);

impl Layers {
    pub(super) fn holds(&self, need: Capacity, first: usize, length: usize) -> bool {
        self.0.get(first..first + length).is_some_and(|layers| layers.iter().all(|free| free.holds(need)))
    }

    /// The first layer from which `need` is free for `length` layers.
    pub(super) fn first_fit(&self, need: Capacity, length: usize) -> Option<usize> {
        let mut run = 0;
        let last = self.0.iter().position(|free| {
            run = if free.holds(need) { run + 1 } else { 0 };
            run == length
        });
        last.map(|last| last + 1 - length)
    }

    /// Takes `need`, or what there is of it.
    pub(super) fn take(&mut self, need: Capacity, first: usize, length: usize) {
        for free in &mut self.0[first..first + length] {
            (free.width, free.machines) =
                (free.width.saturating_sub(need.width), free.machines.saturating_sub(need.machines));
        }
    }

    /// At most `most` runs of layers, each with its number of layers and with what all of them have free.
    /// Neighbours are joined where that loses least.
    pub(super) fn runs(&self, most: usize, whole: Capacity) -> Vec<(usize, Capacity)> {
        let least = |layers: &[Capacity]| (layers.len(), layers.iter().copied().fold(whole, Capacity::min));
        let mut runs = Vec::from_iter(self.0.chunks(self.0.len().div_ceil(most * most).max(1)).map(least));
        let worth = |(count, free): (usize, Capacity)| {
            count as f64 * (free.width as f64 / whole.width as f64 + free.machines as f64 / whole.machines as f64)
        };
        let join = |pair: &[(usize, Capacity)]| (pair[0].0 + pair[1].0, pair[0].1.min(pair[1].1));
        let loss = |pair: &[(usize, Capacity)]| worth(pair[0]) + worth(pair[1]) - worth(join(pair));
        while let Some((index, pair)) =
            runs.windows(2).enumerate().min_by(|one, other| loss(one.1).total_cmp(&loss(other.1)))
            && (runs.len() > most || pair[0].1 == pair[1].1)
        {
            runs[index] = join(pair);
            runs.remove(index + 1);
        }
        runs
    }
}
