//! A beam for schedules whose guide was fitted to the passes that succeeded. It finds schedules, and never refutes.
//!
//! Source: learning a beam's ranking from the path to its solution, as in Xu, Fern and Yoon, "Learning linear ranking
//! functions for beam search with application to planning".
//!
//! # Idea
//!
//! If little room is spare, a pass succeeds only through a rare state whose last jobs happen to fit. The score of a
//! state estimates the logarithm of that chance, as a linear function of 48 features: the room that is spare, the
//! sizes of the jobs that are left, the steps of the profile, and the jobs that would fit those exactly. What each is
//! worth changes from the first layer to the last and from box to box, and so the coefficients depend on a context.
//!
//! `examples/fit_guide` fits them on generated instances, and writes `coefficients.rs`.

mod coefficients;
mod features;
mod guide;
mod jobs;
mod moves;
mod pass;
mod state;
#[cfg(test)]
mod tests;
mod widths;

use peakpack_core::control::{Random, Stop};
use peakpack_core::presolve::{DecisionProblem, View};

pub use self::coefficients::FITTED;
pub use self::features::STATE_FEATURES;
pub use self::guide::{CONTEXT, Coefficients, LayerGuide};
pub(super) use self::jobs::Jobs;
pub use self::moves::MOVE_FEATURES;
pub(super) use self::pass::FittedPass;
pub use self::pass::Observer;
use super::fullest::Progress;
use super::shapes::Shapes;
use super::weights::RowWeights;

/// A box on which to try coefficients.
pub struct Trial {
    shapes: Shapes,
    jobs: Jobs,
}

impl Trial {
    /// `None` if the fitted beam cannot take the box.
    pub fn new(problem: &DecisionProblem, view: View, has_weights: bool) -> Option<Self> {
        let mut shapes = Shapes::new(problem, view);
        shapes.weights = has_weights.then(|| RowWeights::new(problem, shapes.is_schedule, &Stop::never())).flatten();
        Some(Self { jobs: Jobs::new(&shapes)?, shapes })
    }

    /// The room that may be wasted, under the weights if there are any.
    pub fn spare(&self) -> f32 {
        self.shapes.weights.as_ref().map_or(self.shapes.spare, |weights| weights.spare)
    }

    /// Whether a pass of this mean width finds a schedule.
    pub fn succeeds(
        &self,
        coefficients: &Coefficients,
        width: f32,
        random: &mut Random,
        observer: &mut impl Observer,
    ) -> bool {
        let mut pass = FittedPass::default();
        *pass.coefficients = coefficients.clone();
        pass.begin(&self.shapes, &self.jobs, width, &[], random);
        matches!(pass.run(&self.shapes, &self.jobs, u64::MAX, observer).0, Progress::Found(_))
    }
}
