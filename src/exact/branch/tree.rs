//! Depth-first search that can pause, restart, and remember where it has failed.

use peakpack_model::Spot;

use super::failed::FailedStates;
use crate::exact::rules::{Rule, Rules};
use crate::search::Random;

/// Nodes in the shortest run between two restarts, besides one for each item.
const RESTART_NODES: u64 = 400;

/// The states of a search and the moves between them.
pub(super) trait Space {
    type Move: Copy;

    /// The kind and spot of every item, once all are placed.
    fn solution(&self) -> Option<Vec<(usize, Spot)>>;

    /// Adds the moves worth trying, the most promising last. Adds none if the state is hopeless.
    fn expand(&mut self, moves: &mut Vec<Self::Move>);

    fn apply(&mut self, step: Self::Move);

    fn undo(&mut self, step: Self::Move);

    /// Describes the state and returns the room that it has left, or `None` if it is not worth
    /// remembering. Of two states with one description, the one with less room must be the harder.
    fn describe(&self, key: &mut Vec<u8>) -> Option<u64>;

    /// Changes the order of moves. Called at the root only.
    fn reorder(&mut self, random: &mut Random);

    /// Whether a search without a solution refutes the frame.
    fn is_exhaustive(&self) -> bool;

    /// About how many nanoseconds a node takes.
    fn node_cost(&self) -> u64;

    fn item_count(&self) -> u64;
}

pub(super) enum Verdict {
    Open,
    Found(Vec<(usize, Spot)>),
    Exhausted,
    GaveUp,
}

pub(super) trait Search {
    /// Goes on for about `effort` microseconds.
    fn run(&mut self, effort: u64) -> Verdict;
}

pub(super) struct Tree<S: Space> {
    space: S,
    /// The untried moves of all states on the path.
    untried: Vec<S::Move>,
    /// For each move made, where the untried moves of the state it left begin.
    path: Vec<(S::Move, usize)>,
    failed: Option<FailedStates>,
    key: Vec<u8>,
    most_untried: usize,
    restarts: Option<Random>,
    runs: u64,
    nodes_in_run: u64,
}

/// 1, 1, 2, 1, 1, 2, 4, ...: the restart lengths of Luby, Sinclair and Zuckerman. `index` counts from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl<S: Space> Tree<S> {
    pub(super) fn new(space: S, restarts: Option<Random>, rules: Rules, memory: u64) -> Self {
        Self {
            space,
            untried: Vec::new(),
            path: Vec::new(),
            failed: rules.has(Rule::Memory).then(|| FailedStates::new(memory / 2)),
            key: Vec::new(),
            most_untried: (memory as usize / 4 / size_of::<S::Move>()).max(1 << 12),
            restarts,
            runs: 1,
            nodes_in_run: 0,
        }
    }

    fn describe(&mut self) -> Option<(&mut FailedStates, &[u8], u64)> {
        let failed = self.failed.as_mut()?;
        self.key.clear();
        let room = self.space.describe(&mut self.key)?;
        Some((failed, &self.key, room))
    }

    fn restart_if_due(&mut self) {
        let Some(random) = &mut self.restarts else { return };
        self.nodes_in_run += 1;
        if self.nodes_in_run > (RESTART_NODES + 2 * self.space.item_count()) * luby(self.runs) {
            while let Some((step, _)) = self.path.pop() {
                self.space.undo(step);
            }
            self.untried.clear();
            self.space.reorder(random);
            (self.runs, self.nodes_in_run) = (self.runs + 1, 0);
        }
    }
}

impl<S: Space> Search for Tree<S> {
    fn run(&mut self, effort: u64) -> Verdict {
        for _ in 0..=effort * 1000 / self.space.node_cost() {
            if let Some(solution) = self.space.solution() {
                return Verdict::Found(solution);
            }
            self.restart_if_due();
            let mut base = self.untried.len();
            if !self.describe().is_some_and(|(failed, key, room)| failed.contains(key, room)) {
                self.space.expand(&mut self.untried);
            }
            if self.untried.len() > self.most_untried {
                return Verdict::GaveUp;
            }
            while self.untried.len() == base {
                let Some((step, earlier_base)) = self.path.pop() else {
                    return if self.space.is_exhaustive() { Verdict::Exhausted } else { Verdict::GaveUp };
                };
                self.space.undo(step);
                base = earlier_base;
                if self.untried.len() == base
                    && let Some((failed, key, room)) = self.describe()
                {
                    failed.insert(key, room);
                }
            }
            let step = self.untried.pop().expect("the state has an untried move");
            self.space.apply(step);
            self.path.push((step, base));
        }
        Verdict::Open
    }
}
