//! What an algorithm sees of `resource`, and of any problem on several clusters.

use crate::{Goal, Size, Spot, Task};

/// Rigid jobs on equal clusters, each of which may also cap the number of jobs that run at once.
///
/// A layout has the clusters side by side: cluster c begins at x = c · `width`. Where jobs need no block of
/// their own, x says nothing else. The clusters in use are numbered without gaps, so that x stays below 2^62.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ClusterTask {
    /// Whether the jobs are rectangles that must not overlap. Otherwise only the sum of their widths counts.
    pub is_geometric: bool,
    /// The width of one cluster (W, or the resource R). It is at least 1.
    pub width: u64,
    /// For `resource`: how many jobs may run in one cluster at once (m).
    pub machines: Option<u64>,
    /// The number of clusters (N).
    pub clusters: u64,
    /// The width and the time of each job. With `machines`, a job of width 0 still takes one.
    pub jobs: Vec<Size>,
}

impl ClusterTask {
    /// A rigid strip or parallel task as one cluster.
    pub fn of(task: &Task) -> Self {
        assert!(matches!(task.goal, Goal::Height | Goal::Makespan) && task.is_rigid(), "a cluster has rigid jobs");
        let is_geometric = task.goal == Goal::Height;
        Self { is_geometric, width: task.width.max(1), machines: None, clusters: 1, jobs: task.sizes() }
    }

    /// The same clusters with other jobs.
    #[must_use]
    pub fn with_jobs(&self, jobs: impl IntoIterator<Item = Size>) -> Self {
        Self { jobs: jobs.into_iter().collect(), ..*self }
    }

    /// The goal of one cluster without its cap on jobs.
    pub fn goal(&self) -> Goal {
        if self.is_geometric { Goal::Height } else { Goal::Makespan }
    }

    /// No solution needs more clusters than it has jobs.
    pub fn usable_clusters(&self) -> u64 {
        self.clusters.min(self.jobs.len().max(1) as u64)
    }

    /// The cap on jobs, or a number that no count reaches.
    pub fn most_at_once(&self) -> u64 {
        self.machines.unwrap_or(u64::MAX)
    }

    /// Whether a job of this size can be in another's way.
    pub fn takes_room(&self, job: Size) -> bool {
        job.height > 0 && (job.width > 0 || self.machines.is_some())
    }

    /// The greatest time of a job (p_max).
    pub fn longest(&self) -> u64 {
        self.jobs.iter().map(|job| job.height).max().unwrap_or(0)
    }

    /// All jobs in one cluster that has no cap.
    pub fn as_one_cluster(&self) -> Task {
        Task::of_sizes(self.goal(), self.width, self.jobs.iter().copied())
    }

    /// The relaxation in which the clusters have neither borders nor a cap.
    pub fn pooled(&self) -> Task {
        Task::of_sizes(self.goal(), self.usable_clusters() * self.width, self.jobs.iter().copied())
    }

    /// The cluster of a spot of a layout, and the spot within it.
    pub fn locate(&self, spot: Spot) -> (u64, Spot) {
        let cluster = (spot.x / self.width).min(self.usable_clusters() - 1);
        (cluster, Spot { x: spot.x - cluster * self.width, ..spot })
    }

    /// The inverse of [`locate`](Self::locate).
    pub fn in_cluster(&self, cluster: u64, spot: Spot) -> Spot {
        Spot { x: cluster * self.width + if self.is_geometric { spot.x } else { 0 }, ..spot }
    }

    /// The indices of the jobs of each cluster that `layout` uses.
    pub fn by_cluster(&self, layout: &[Spot]) -> Vec<Vec<usize>> {
        let mut members = Vec::new();
        for (job, &spot) in layout.iter().enumerate() {
            let cluster = self.locate(spot).0 as usize;
            members.resize_with(members.len().max(cluster + 1), Vec::new);
            members[cluster].push(job);
        }
        members
    }

    /// The makespan of a layout that is taken to be feasible.
    pub fn value(&self, layout: &[Spot]) -> u128 {
        layout.iter().filter(|spot| self.takes_room(spot.size())).map(|spot| spot.top()).max().unwrap_or(0).into()
    }
}
