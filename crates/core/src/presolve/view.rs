//! The ways in which a search can see a decision problem: as it is, or as one of its relaxations.

use peakpack_model::{ClusterTask, Goal, Task};

use super::decision::DecisionProblem;
use crate::settings::Rules;

/// How a search sees the decision problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// As rectangles.
    Rectangles,
    /// As rectangles, with the axes swapped.
    TurnedRectangles,
    /// As demand: time runs along x.
    Demand,
    /// As parallel jobs: time runs along y.
    Parallel,
}

impl View {
    /// The view in which the goal is decided exactly.
    pub fn of(goal: Goal) -> Self {
        match goal {
            Goal::Height => Self::Rectangles,
            Goal::Peak | Goal::Cost(_) => Self::Demand,
            Goal::Makespan => Self::Parallel,
        }
    }

    /// The goal that the view decides exactly.
    pub fn goal(self) -> Goal {
        match self {
            Self::Rectangles | Self::TurnedRectangles => Goal::Height,
            Self::Demand => Goal::Peak,
            Self::Parallel => Goal::Makespan,
        }
    }

    /// The box of `height` in this view, or `None` if presolve shows that the items do not fit.
    pub fn presolve(self, task: &Task, height: u64, rules: Rules) -> Option<DecisionProblem> {
        DecisionProblem::new(task, height, rules).map(|problem| self.orient(problem))
    }

    /// The same for clusters. Unless the box is huge, their borders cut the time of a schedule, and the y of rectangles.
    pub fn presolve_clusters(self, task: &ClusterTask, height: u64, rules: Rules) -> Option<DecisionProblem> {
        let is_stacked = matches!(self, Self::Rectangles | Self::Parallel);
        DecisionProblem::on_clusters(task, height, is_stacked, rules).map(|problem| self.orient(problem))
    }

    fn orient(self, mut problem: DecisionProblem) -> DecisionProblem {
        if matches!(self, Self::TurnedRectangles | Self::Parallel) {
            problem.transpose();
        }
        problem
    }

    pub fn is_geometric(self) -> bool {
        self.goal() == Goal::Height
    }
}
