//! The question "does this height fit?", put to one search, and the engine that asks it again and again.
//!
//! A cumulative search decides demand, decides parallel jobs with the axes swapped, and refutes
//! strips in both ways. A search on only some of the items refutes too, and often far sooner.

mod subset;
mod tuning;
mod two_sides;

use peakpack_core::control::{Control, Random, Stop};
use peakpack_core::error::{Error, Result};
use peakpack_core::presolve::{DecisionProblem, ItemType, View};
use peakpack_core::scheduler::{Direction, EngineSpec, ExactEngine, Flow, Prover, TargetSelector};
use peakpack_core::settings::{Rule, Rules};
use peakpack_model::{Goal, Layout, Spot, Task};
use rand::SeedableRng;

pub use self::subset::Items;
use self::subset::Subset;
use self::tuning::{MOST_FOR_LEARNING, MOST_MEMORY};
use crate::branch::{self, Assignment, Cumulative, LazyTree, SkylineBranching, Space, Tree};
use crate::learn::{CountSearch, LcgSearch};
use crate::outlook::outlook;
use crate::search::{Search, Verdict};
use crate::sweep::{self, SingleSweep};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// One pass of branch and bound in a fixed order, to refute.
    Dfs,
    /// Branch and bound with restarts in changing orders, to find. It too refutes if it runs out of branches.
    RestartingDfs,
    /// Branch and bound that makes its moves one by one. It is slow, and no size makes it give up.
    LazyDfs,
    /// Lazy clause generation.
    Learn,
    /// The same on the integer program of a schedule, with its LP relaxation.
    LearnCounts,
    /// The sweep of a schedule, on one thread.
    Sweep,
}

/// Which search to run, and with what.
#[derive(Debug, Clone, Copy)]
pub struct Plan {
    pub view: View,
    pub style: Style,
    pub rules: Rules,
    pub seed: u64,
    pub memory: u64,
    pub items: Items,
}

impl Plan {
    /// A plan for one of `searches` searches that share the memory limit.
    pub fn new(view: View, style: Style, control: &Control, searches: u64) -> Self {
        let memory = (control.memory() / searches).min(MOST_MEMORY);
        Self { view, style, rules: control.settings.rules, seed: control.settings.seed, memory, items: Items::All }
    }

    pub fn engine(self, share: u32, direction: Direction) -> EngineSpec {
        EngineSpec::exact(share, move || ProbeEngine::new(self, direction, false))
    }

    /// The engine of a run that has no other. It fails if the search cannot go on.
    pub(crate) fn sole_engine(self) -> EngineSpec {
        EngineSpec::exact(1, move || ProbeEngine::new(self, Direction::High, true))
    }

    /// The search for `height`, or `None` if presolve refutes it. It may look near `hint` first.
    pub fn probe(self, task: &Task, height: u64, hint: &[Spot]) -> Option<Probe> {
        Some(self.probe_of(self.view.presolve(task, height, self.rules)?, height, hint))
    }

    /// The search for a problem that was presolved in its view.
    pub fn probe_of(self, problem: DecisionProblem, height: u64, hint: &[Spot]) -> Probe {
        let search = if self.style == Style::Learn {
            LcgSearch::new(&problem, self.view.is_geometric(), self.rules, self.memory).map(|mut search| {
                search.prefer(problem.adopt(hint));
                Box::new(search) as Box<dyn Search>
            })
        } else if self.style == Style::LearnCounts {
            assert!(!self.view.is_geometric(), "the integer program needs an axis of time");
            CountSearch::new(&problem, self.memory).map(|search| Box::new(search) as Box<dyn Search>)
        } else if self.style == Style::Sweep {
            assert!(!self.view.is_geometric(), "a sweep needs an axis of time");
            SingleSweep::new(&problem, self.rules).map(|search| Box::new(search) as Box<dyn Search>)
        } else if problem.clusters > 1 {
            let search_one = move |one: &DecisionProblem| self.branching(one, height);
            Some(Box::new(Assignment::new(&problem, self.memory, search_one)) as Box<dyn Search>)
        } else {
            Some(self.branching(&problem, height))
        };
        Probe { problem, search }
    }

    /// The branch and bound that suits the view.
    fn branching(self, problem: &DecisionProblem, height: u64) -> Box<dyn Search> {
        // Mirror images are more chances to find a solution.
        let rules = if matches!(self.style, Style::Dfs | Style::LazyDfs) {
            self.rules
        } else {
            self.rules.without(Rule::Mirror)
        };
        let random = Random::seed_from_u64(self.seed ^ height);
        if self.view.is_geometric() && self.style == Style::LazyDfs {
            self.search_over(SkylineBranching::lazy(problem, rules), random)
        } else if self.view.is_geometric() {
            self.search_over(SkylineBranching::new(problem, rules), random)
        } else {
            self.search_over(Cumulative::new(problem, rules), random)
        }
    }

    fn search_over(self, space: impl Space + 'static, random: Random) -> Box<dyn Search> {
        if self.style == Style::LazyDfs {
            return Box::new(LazyTree::new(space));
        }
        let restarts = (self.style == Style::RestartingDfs).then_some(random);
        Box::new(Tree::new(space, restarts, self.rules, self.memory))
    }
}

/// The search for one height.
pub struct Probe {
    problem: DecisionProblem,
    /// `None` if the model is too large, or the search has given up.
    search: Option<Box<dyn Search>>,
}

pub enum Answer {
    Open,
    Fits(Layout),
    Refuted,
    /// The search cannot go on, and has shown nothing.
    GaveUp,
}

impl Probe {
    pub fn run(&mut self, task: &Task, effort: u64) -> Answer {
        match self.search.as_mut().map_or(Verdict::GaveUp, |search| search.run(effort)) {
            Verdict::Open => Answer::Open,
            Verdict::Found(placed) => Answer::Fits(self.problem.restore(task, placed)),
            Verdict::Exhausted => Answer::Refuted,
            Verdict::GaveUp => {
                self.search = None;
                Answer::GaveUp
            }
        }
    }
}

/// Decides one height after another.
struct ProbeEngine {
    plan: Plan,
    targets: TargetSelector,
    /// Whether no other engine runs, so that giving up is an error.
    is_alone: bool,
    /// The items that the next attempt takes.
    subset: Subset,
    attempt: Option<Attempt>,
}

struct Attempt {
    height: u64,
    /// The task, or some of its items.
    task: Task,
    /// `None` if presolve has refuted the height.
    probe: Option<Probe>,
    slices: u64,
}

impl ProbeEngine {
    fn new(plan: Plan, direction: Direction, is_alone: bool) -> Self {
        Self { plan, targets: TargetSelector::new(direction), is_alone, subset: Subset::new(plan.items), attempt: None }
    }

    fn begin(&mut self, shared: Prover, height: u64) -> Attempt {
        let task = self.subset.of(shared.task());
        let probe = if task.items.len() < shared.task().items.len() {
            self.plan.probe(&task, height, &[])
        } else {
            let hint = task.has_windows().then(|| shared.layout());
            let problem = shared.question(self.plan.view, height, self.plan.rules);
            problem.map(|problem| self.plan.probe_of(problem, height, hint.as_deref().map_or(&[], Vec::as_slice)))
        };
        Attempt { height, slices: 0, probe, task }
    }

    /// What the engine asks for once `probe` has had so many slices.
    fn outlook(&self, probe: &Probe, slices: u64) -> Flow {
        let count: u64 = probe.problem.item_types.iter().map(ItemType::count).sum();
        if (self.plan.style, self.plan.items) == (Style::Learn, Items::Largest) && count > MOST_FOR_LEARNING {
            return Flow::LowerPriority;
        }
        probe.search.as_ref().and_then(|search| search.progress()).map_or(Flow::Continue, |done| outlook(slices, done))
    }
}

impl ExactEngine for ProbeEngine {
    fn run(&mut self, shared: Prover, effort: u64, _: &Stop) -> Result<Flow> {
        let (goal, (lower, upper)) = (shared.task().goal, shared.heights());
        let seen_as = self.plan.view.goal();
        let Some(height) = self.targets.target(lower, upper.min(shared.relaxed_upper(seen_as))) else {
            return Ok(Flow::Retire);
        };
        let mut attempt = match self.attempt.take() {
            Some(attempt) if attempt.height == height => attempt,
            Some(attempt) if attempt.height > height => {
                self.subset.retreat();
                self.begin(shared, height)
            }
            _ => self.begin(shared, height),
        };

        let is_part = attempt.task.items.len() < shared.task().items.len();
        match attempt.probe.as_mut().map_or(Answer::Refuted, |probe| probe.run(&attempt.task, effort)) {
            Answer::Open => {
                attempt.slices += 1;
                let outlook =
                    attempt.probe.as_ref().map_or(Flow::Continue, |probe| self.outlook(probe, attempt.slices));
                self.attempt = Some(attempt);
                return Ok(outlook);
            }
            Answer::Fits(_) if is_part => self.subset.grow(),
            Answer::Fits(layout) => {
                self.targets.settle(true);
                self.subset = Subset::new(self.plan.items);
                if seen_as == goal || seen_as == Goal::Height {
                    shared.offer(layout);
                } else {
                    shared.offer_relaxed(seen_as, &layout);
                }
            }
            // Both views as a schedule relax a strip, and so does leaving items out.
            Answer::Refuted if seen_as == goal || goal == Goal::Height => {
                self.targets.settle(false);
                shared.raise(
                    (height + 1).into(),
                    match self.plan.style {
                        Style::Learn => "learning",
                        Style::LearnCounts => "lp-learning",
                        Style::Sweep => sweep::NAME,
                        Style::Dfs | Style::RestartingDfs | Style::LazyDfs => branch::NAME,
                    },
                );
            }
            Answer::GaveUp if self.is_alone => {
                return Err(Error::limit(format_args!(
                    "the model of {} items in a box of {} × {height} is too large for this search; use `auto`",
                    attempt.task.items.len(),
                    attempt.task.width
                )));
            }
            // Fewer items may be enough at a lower height.
            Answer::GaveUp if self.plan.items != Items::All && height > lower => {
                self.attempt = Some(attempt);
                return Ok(Flow::Idle);
            }
            // That no rectangles fit says nothing about a schedule.
            Answer::Refuted | Answer::GaveUp => return Ok(Flow::Retire),
        }
        Ok(Flow::Continue)
    }
}

#[cfg(test)]
pub(super) mod tests;
