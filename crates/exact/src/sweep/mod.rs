//! The sweep: decides whether items with up to 64 shapes in all fit a box, on all threads at once.
//!
//! Source: the branching is that of `branch::cumulative`, after Côté, Dell'Amico and Iori,
//! "Combinatorial Benders' cuts for the strip packing problem".
//!
//! Guarantee: every refutation is sound. On schedules the sweep is complete too. On a strip the y-check
//! of a schedule may run out of steps, and the sweep then cannot refute that height.
//!
//! # Terms
//!
//! One side of the box is time, up to the *horizon*, and the other is a *capacity*. Each shape of an item is
//! a *job* with a *length* in time and a *load*. The *spare room* is the area of the box less that of the items.
//! The time may be cut by *borders* between clusters, and a number of *machines* may cap the jobs that run at once.
//! A *state* is a schedule up to some time, called now. Capacity that went unused before now is *waste*.
//!
//! # Idea
//!
//! Sweep over the times at which a job ends. At each, either start one more job or wait for the next
//! end. A state is pruned for one of these reasons:
//!
//! | reason | where |
//! |---|---|
//! | Its waste passes the spare room, or will whichever jobs start now. | `state`, `worker` |
//! | An item that is left can no longer end by the horizon, in any shape. | `state` |
//! | A job could start earlier, two could swap for the better, or the mirror image is searched in its place. | `dominance` has the proof |
//! | It differs from a sibling only by a swap of identical jobs. | `worker` |
//! | The same jobs were left, with the same room ahead, at a time no later. | `worker` |
//! | Under some learnt weights, the jobs that are left outweigh the room. | `cuts` |
//! | Under such weights, an item has no shape that is light enough. | `cuts` |
//! | It starts a job earlier than the stage before did. | `jobs` has the proof |
//! | On a strip: its schedule cannot be made a packing. | `y_check` |
//!
//! Small jobs fit almost anywhere, and so multiply the states. The sweep therefore works in *stages*. The
//! first schedules only the large jobs, and each of its solutions is the root of a stage with more jobs.
//! A long search is reviewed now and then, and begins again if other stages promise a smaller tree.
//!
//! A sweep comes down from the best answer, so that one refutation closes the gap. The tree grows steeply with the
//! height, so a second sweep *climbs* from the lower bound while that refutation is far off.
//!
//! # Invariant
//!
//! If the items fit, then some solution lies below an open state, which is one in the shared frontier or
//! on the stack of a worker. So when no state is open, they do not fit. Two events can break the
//! invariant, and `shared_search` records both: a y-check gives up, or a later stage begins after the
//! dominance table or a swap rule has been used.
//!
//! # Example
//!
//! Take the horizon 5, the capacity 3, and the jobs a = 1 × 1, b = 2 × 2 and c = 3 × 2, as length × load.
//! Job a is small, so the first stage has b and c. They cannot overlap, which leaves two schedules: b at 0
//! and c at 2, or c at 0 and b at 3. The mirror rule keeps the second, since there the largest job starts
//! in the first half of its range. So do the swap rules, since c is the longer.
//!
//! The second stage schedules all three, and b may not start before 3. If c starts alone at 0, a unit
//! of capacity is idle until 3. Job a would fit there, so that state is pruned. One solution remains:
//!
//! ```text
//! load 3 | a . . . .
//!      2 | c c c b b
//!      1 | c c c b b
//!   time   0 1 2 3 4
//! ```

mod cuts;
mod jobs;
mod participant;
mod review;
mod separator;
mod shared_search;
mod state;
mod tracer;
mod tuning;
mod worker;
mod y_check;

use std::sync::{Arc, Mutex};

use peakpack_core::control::{Control, Stop};
use peakpack_core::error::Result;
use peakpack_core::presolve::View;
use peakpack_core::scheduler::{Direction, EngineSpec, ExactEngine, Flow, Prover, TargetSelector};
use peakpack_core::settings::Rules;
use peakpack_model::{ClusterTask, Goal, Task};

pub(crate) use self::jobs::{LONGEST_SIDE, MOST_JOBS};
use self::participant::Participant;
pub(crate) use self::participant::SingleSweep;
use self::shared_search::{SharedSearch, lock};
pub(crate) use self::tracer::{Unfinished, trace};
use self::tuning::{CLIMBING_PATIENCE, RIVAL_FACTOR};
use crate::search::Verdict;

pub(crate) const NAME: &str = "sweep";

/// A height, and the search that decides it.
#[derive(Clone)]
struct Target {
    height: u64,
    search: Arc<SharedSearch>,
}

/// What the engines of one sweep share.
struct Targets {
    selector: TargetSelector,
    current: Option<Target>,
}

/// A search in which any number of engines can take part.
#[derive(Clone)]
pub struct Sweep {
    view: View,
    rules: Rules,
    is_alone: bool,
    targets: Arc<Mutex<Targets>>,
    /// Those of the sweep in the other direction of a strip.
    rival: Option<Arc<Mutex<Targets>>>,
    /// For a sweep that climbs from the lower bound: those of the one that comes down from the best answer.
    descent: Option<Arc<Mutex<Targets>>>,
}

impl Sweep {
    /// Whether a sweep can decide if the task fits `height`.
    pub fn suits(task: &Task, height: u64, rules: Rules) -> bool {
        !task.has_windows()
            && View::of(task.goal).presolve(task, height, rules).is_none_or(|problem| SharedSearch::suits(&problem))
    }

    /// The same for jobs on clusters, in one view.
    pub fn suits_clusters(task: &ClusterTask, view: View, height: u64, rules: Rules) -> bool {
        task.jobs.len() <= MOST_JOBS
            && view.presolve_clusters(task, height, rules).is_none_or(|problem| SharedSearch::suits(&problem))
    }

    /// A sweep along the time of `view`. A strip can be swept as demand or as parallel jobs.
    pub fn new(view: View, rules: Rules) -> Self {
        assert!(!view.is_geometric(), "a sweep needs an axis of time");
        let targets = Targets { selector: TargetSelector::new(Direction::High), current: None };
        Self { view, rules, is_alone: false, targets: Arc::new(Mutex::new(targets)), rival: None, descent: None }
    }

    /// A sweep in the same view that climbs from the lower bound. It narrows a gap that this one will not soon close.
    pub fn climbing(&self) -> Self {
        let targets = Targets { selector: TargetSelector::patient(Direction::Low, CLIMBING_PATIENCE), current: None };
        Self { targets: Arc::new(Mutex::new(targets)), rival: None, descent: Some(Arc::clone(&self.targets)), ..*self }
    }

    /// The sweeps as demand and as parallel jobs. On a strip, the one that is further from its end steps back.
    pub fn rivals(rules: Rules) -> [Self; 2] {
        Self::as_rivals([View::Demand, View::Parallel].map(|view| Self::new(view, rules)))
    }

    pub(crate) fn as_rivals([one, other]: [Self; 2]) -> [Self; 2] {
        let rivals = [&other, &one].map(|sweep| Some(Arc::clone(&sweep.targets)));
        let [of_one, of_other] = rivals;
        [Self { rival: of_one, ..one }, Self { rival: of_other, ..other }]
    }

    /// A sweep that cannot wait for other engines to find better answers.
    pub(crate) fn alone(view: View, rules: Rules) -> Self {
        Self { is_alone: true, ..Self::new(view, rules) }
    }

    /// Such sweeps in each of `views`, with an engine for every thread.
    pub(crate) fn on_their_own(views: &[View], control: &Control) -> Vec<EngineSpec> {
        let sweeps = Vec::from_iter(views.iter().map(|&view| Self::alone(view, control.settings.rules)));
        sweeps.iter().cycle().take(control.threads().max(sweeps.len())).map(|sweep| sweep.engine(1)).collect()
    }

    pub fn engine(&self, share: u32) -> EngineSpec {
        let sweep = self.clone();
        EngineSpec::exact(share, move || SweepEngine { sweep, part: None })
    }

    /// As [`SharedSearch::refuting_stages`], for its last height.
    pub(crate) fn refuting_stages(&self) -> Option<(u128, bool)> {
        lock(&self.targets).current.as_ref()?.search.refuting_stages()
    }

    /// The heights that are still to be decided, as a half-open range. A sweep on its own skips those
    /// that are too high for it, since the optimum may lie below them.
    fn open_heights(&self, shared: Prover) -> (u64, u64) {
        let (lower, upper) = shared.heights();
        let stacked = shared.clusters().filter(|_| self.view == View::Parallel).map_or(1, ClusterTask::usable_clusters);
        // The highest is left to the descent.
        let upper = upper.saturating_sub(self.descent.is_some().into());
        (lower, if self.is_alone { upper.min(LONGEST_SIDE / stacked + 1) } else { upper })
    }

    /// The target to work on now, or `None` if there is none that suits a sweep.
    fn target(&self, shared: Prover) -> Option<Target> {
        let (mut targets, goal) = (lock(&self.targets), shared.task().goal);
        let is_geometric = goal == Goal::Height;
        assert!(is_geometric || goal == self.view.goal(), "a sweep refutes only in a view that relaxes the task");
        loop {
            let (lower, upper) = self.open_heights(shared);
            let height = targets.selector.target(lower, upper)?;
            let last = targets.current.take();
            let search = match last.clone().filter(|target| target.height == height) {
                Some(Target { search, .. }) => search.successor().map_or(search, Arc::new),
                None => {
                    let Some(problem) = shared.presolve(self.view, height, self.rules) else {
                        targets.selector.settle(false);
                        continue;
                    };
                    let chosen = last.and_then(|last| last.search.chosen_staging());
                    Arc::new(SharedSearch::new(problem, is_geometric, chosen, self.rules)?)
                }
            };
            return Some(targets.current.insert(Target { height, search }).clone());
        }
    }

    /// What an engine asks for while `search` goes on.
    fn outlook(&self, search: &SharedSearch) -> Flow {
        let current = |targets: &Option<Arc<Mutex<Targets>>>| lock(targets.as_ref()?).current.clone();
        if current(&self.descent).is_some_and(|descent| descent.search.is_nearly_done()) {
            return Flow::LowerPriority;
        }
        let rival = current(&self.rival);
        let is_behind = search.work_left().zip(rival.and_then(|rival| rival.search.work_left()));
        match search.outlook() {
            Flow::RaisePriority if is_behind.is_some_and(|(own, rival)| own > RIVAL_FACTOR * rival) => Flow::Continue,
            flow => flow,
        }
    }

    /// What an engine does once the y-check has left `height` undecided.
    ///
    /// Another engine may still find a better answer, and from a bold height the selector falls back to
    /// the highest. If neither can happen, waiting would only use up the time limit.
    fn after_giving_up(&self, shared: Prover, height: u64) -> Flow {
        if self.is_alone && height + 1 == self.open_heights(shared).1 { Flow::Retire } else { Flow::Idle }
    }
}

/// One thread's part in a sweep.
struct SweepEngine {
    sweep: Sweep,
    /// With the target that it last worked on.
    part: Option<(Target, Participant)>,
}

impl ExactEngine for SweepEngine {
    fn run(&mut self, shared: Prover, effort: u64, _: &Stop) -> Result<Flow> {
        let Some(target) = self.sweep.target(shared) else { return Ok(Flow::Retire) };
        let participant = match self.part.take() {
            Some((last, participant)) if Arc::ptr_eq(&last.search, &target.search) => participant,
            Some((last, mut participant)) if last.height == target.height => {
                participant.start_over();
                participant
            }
            _ => Participant::new(&target.search),
        };
        let (Target { height, search }, participant) = self.part.insert((target, participant));
        let fits = match participant.run(search, effort) {
            None => return Ok(Flow::Idle),
            Some(Verdict::GaveUp) => return Ok(self.sweep.after_giving_up(shared, *height)),
            Some(Verdict::Open) => return Ok(self.sweep.outlook(search)),
            Some(Verdict::Found(placed)) => {
                shared.offer(search.problem.restore(shared.task(), placed));
                true
            }
            Some(Verdict::Exhausted) => {
                shared.raise((*height + 1).into(), NAME);
                false
            }
        };
        lock(&self.sweep.targets).selector.settle(fits);
        Ok(Flow::Continue)
    }
}

#[cfg(test)]
mod tests;
