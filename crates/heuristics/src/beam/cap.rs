//! A cap on the jobs that run at once, folded into their widths.
//!
//! A skyline adds up the widths of what ends at one level. So that such a sum still tells the free machines, a job of
//! width w gets the width (m + 1) · (α·w + β) + 1. The remainder of a sum by m + 1 is then its number of machines, and
//! β says how much a machine counts when it is wasted.

use peakpack_core::presolve::DecisionProblem;
use peakpack_model::Size;

// Tuning.

/// The greatest α. It lets a machine count for less than a unit of the resource.
const FINEST_SCALE: f64 = 16.0;
/// All machines together count for at most this many times the resource.
const MOST_MACHINE_WEIGHT: f64 = 16.0;

#[derive(Clone, Copy)]
pub(super) struct FoldedCap {
    machines: i32,
    /// Widths are rounded up to multiples of this, so that the folded ones stay small.
    pub(super) unit: u64,
    /// α and β.
    scale: i32,
    per_machine: i32,
}

impl FoldedCap {
    /// For a schedule with time along x. No folded width passes `longest_side`.
    pub(super) fn of(problem: &DecisionProblem, longest_side: u64) -> Option<Self> {
        let (machines, resource) = (problem.machines? as f64, problem.cluster.height as f64);
        let horizon = problem.cluster.width as f64 * problem.clusters as f64;
        let spare =
            |capacity: f64, measure: fn(Size) -> u128| (capacity * horizon - problem.total(measure) as f64).max(1.0);
        // The scarcer the machines are, the more each counts.
        let worth = spare(resource, Size::area) / spare(machines, |job| job.width.into());
        let worth = worth.min(MOST_MACHINE_WEIGHT * resource / machines);
        let factor = longest_side as f64 / (2.0 * (machines + 1.0) * (resource + worth * machines));
        let (scale, unit) = (factor.floor().clamp(1.0, FINEST_SCALE), factor.recip().ceil());
        let per_machine = (worth * scale / unit) as i32;
        Some(Self { machines: machines as i32, unit: unit as u64, scale: scale as i32, per_machine })
    }

    /// The folded width of so many units of width and so many machines.
    #[inline]
    fn fold(self, width: i32, machines: i32) -> i32 {
        (self.machines + 1) * (self.scale * width + self.per_machine * machines) + machines
    }

    pub(super) fn of_job(self, width: u64) -> u64 {
        self.fold(width as i32, 1) as u64
    }

    pub(super) fn of_cluster(self, width: u64) -> u64 {
        self.fold(width as i32, self.machines) as u64
    }

    /// The greatest folded width of a job that fits a sum of folded widths, or 0 if that has no machine.
    #[inline]
    pub(super) fn widest_within(self, room: i32) -> i32 {
        match room % (self.machines + 1) {
            0 => 0,
            machines => room - (machines - 1) * self.fold(0, 1),
        }
    }
}
