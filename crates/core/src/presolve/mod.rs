//! What is done to a task before any search: once for a run, and once for each height.

pub mod clusters;
mod decision;
mod simplified;
mod view;

pub use self::decision::{DecisionProblem, ItemType};
pub use self::simplified::Simplified;
pub use self::view::View;
