//! Exact search by incremental SAT: one formula, and an assumption for each height tried.

pub mod backend;

use std::collections::BTreeMap;
use std::sync::Arc;

use peakpack_checker::sat::{Encoding, Formula, Lit, SumKind, TooLarge};
use peakpack_core::control::{Control, Stop};
use peakpack_core::error::{Error, Result};
use peakpack_core::memory::in_words;
use peakpack_core::outcome::Outcome;
use peakpack_core::scheduler::{self, Direction, EngineSpec, ExactEngine, Flow, Prover, SharedBounds, TargetSelector};
use peakpack_core::settings::{Rule, Rules, SatSolver, SumEncoding};
use peakpack_model::{Goal, Task};

use self::backend::Backend;

// Tuning. No verdict depends on these.

/// Up to this capacity a sum is always a totalizer, whose size follows the capacity.
const MOST_UNARY_CAPACITY: u64 = 40;
/// Above it too, the totalizer was the fastest for as long as its formula is small: see results/methods.md.
const SMALL_FORMULA: u64 = 48 << 20;
/// In a portfolio, the effort to save up before the formula is built: a fixed part, and one for each pair of items.
const SET_UP_EFFORT: u64 = 2000;
const SET_UP_EFFORT_PER_PAIR: u64 = 20;
/// The effort that one conflict counts for, alone and in a portfolio.
const CONFLICT_EFFORT_ALONE: u64 = 4;
const CONFLICT_EFFORT_IN_PORTFOLIO: u64 = 40;
/// A slice grows by the effort so far, divided by this.
const SLICE_GROWTH_DIVISOR: u64 = 16;
/// No call of the solver gets fewer conflicts.
const LEAST_CONFLICTS: u64 = 50;
/// So many clauses go to the solver between two looks at the clock.
const CLAUSES_PER_CHECK: usize = 1 << 14;

fn budget(memory: u64, stop: &Stop) -> Formula {
    let stop = stop.clone();
    Formula::counting(memory, move || stop.is_due())
}

/// The encoder's name for the user's choice.
pub fn kind_of(sums: SumEncoding) -> SumKind {
    match sums {
        SumEncoding::Counter => SumKind::Counter,
        SumEncoding::Totalizer => SumKind::Totalizer,
        SumEncoding::Adder => SumKind::Adder,
        other => unreachable!("the encoding `{other}` has no arm here"),
    }
}

/// The encoding of sums that suits `task` under `height`.
pub fn suited_sums(task: &Task, height: u64, stop: &Stop) -> SumEncoding {
    let capacity = if task.goal == Goal::Makespan { task.width } else { height };
    let is_small = || Encoding::new(&mut budget(SMALL_FORMULA, stop), task, height, SumKind::Totalizer, true).is_ok();
    if capacity <= MOST_UNARY_CAPACITY || task.goal == Goal::Height || is_small() {
        SumEncoding::Totalizer
    } else {
        SumEncoding::Adder
    }
}

/// The formula for "`task` fits `height`". It is counted first, and built only if it fits `memory`.
/// Proofs and exports use this form, which has all rules on.
pub fn encode(task: &Task, height: u64, sums: SumEncoding, memory: u64, stop: &Stop) -> Result<(Formula, Encoding)> {
    encode_with(Rules::ALL, task, height, sums, memory, stop)
}

fn encode_with(
    rules: Rules,
    task: &Task,
    height: u64,
    sums: SumEncoding,
    memory: u64,
    stop: &Stop,
) -> Result<(Formula, Encoding)> {
    let built =
        peakpack_checker::sat::encode(budget(memory, stop), task, height, kind_of(sums), rules.has(Rule::Mirror));
    built.or_else(|TooLarge| too_large(task, height, memory, stop))
}

fn too_large<T>(task: &Task, height: u64, memory: u64, stop: &Stop) -> Result<T> {
    stop.check()?;
    Err(Error::limit(format_args!(
        "the SAT encoding of {} items in a box of {} × {height} is too large for the memory limit of {}",
        task.items.len(),
        task.width,
        in_words(memory)
    )))
}

#[derive(Debug, Clone, Copy)]
pub struct Plan {
    pub solver: SatSolver,
    /// `None` takes the one that suits the task.
    pub sums: Option<SumEncoding>,
    pub rules: Rules,
    pub seed: u64,
    pub memory: u64,
    /// Whether other engines run beside it. Then a formula that is too large is no error.
    pub in_portfolio: bool,
}

impl Plan {
    pub(crate) fn alone(control: &Control) -> Self {
        let settings = control.settings;
        Self {
            solver: settings.sat_solver,
            sums: settings.sum_encoding,
            rules: settings.rules,
            seed: settings.seed,
            memory: control.memory(),
            in_portfolio: false,
        }
    }

    pub fn engine(self, share: u32) -> EngineSpec {
        EngineSpec::exact(share, move || SatEngine {
            plan: self,
            saved: 0,
            targets: TargetSelector::new(Direction::High),
            search: None,
        })
    }
}

/// The solver alone decides what lies between these bounds, which are those of one cluster.
pub(crate) fn run(shared: Arc<SharedBounds>, control: &Control) -> Result<Outcome> {
    shared.note("solver", control.settings.sat_solver.to_string());
    scheduler::run(shared, vec![Plan::alone(control).engine(1)], control)
}

struct SatEngine {
    plan: Plan,
    /// The effort granted so far. In a portfolio, the formula is built only once this covers its cost.
    saved: u64,
    targets: TargetSelector,
    search: Option<Search>,
}

struct Search {
    formula: Formula,
    encoding: Encoding,
    backend: Box<dyn Backend>,
    /// No solution above this height is left in the formula.
    ceiling: u64,
    guards: BTreeMap<u64, Lit>,
}

impl Search {
    fn new(plan: Plan, shared: Prover, ceiling: u64, stop: &Stop) -> Result<Self> {
        let sums = plan.sums.unwrap_or_else(|| suited_sums(shared.task(), ceiling, stop));
        let (mut formula, encoding) = encode_with(plan.rules, shared.task(), ceiling, sums, plan.memory, stop)?;
        if let Some(task) = shared.clusters() {
            assert_eq!(task.usable_clusters(), 1, "the formula knows no borders");
            // The formula has been counted without these clauses, and goes on counting.
            let capped = encoding.cap_jobs(&mut formula, task.most_at_once(), kind_of(sums));
            capped.or_else(|TooLarge| too_large(shared.task(), ceiling, plan.memory, stop))?;
        }
        if !plan.in_portfolio && shared.task().goal != Goal::Height {
            shared.note("sum_encoding", sums.to_string());
        }
        Ok(Self {
            formula,
            encoding,
            backend: backend::start(plan.solver, plan.seed, stop),
            ceiling,
            guards: BTreeMap::new(),
        })
    }

    /// The literal to assume for `height`, with everything from `upper` on ruled out for good.
    fn guard(&mut self, height: u64, upper: u64) -> Lit {
        if upper <= self.ceiling {
            self.ceiling = upper - 1;
            self.encoding.limit(&mut self.formula, self.ceiling, Lit::TRUE);
        }
        assert!(height <= self.ceiling, "the formula says nothing about heights above its ceiling");
        if height == self.ceiling {
            return Lit::TRUE;
        }
        *self.guards.entry(height).or_insert_with(|| {
            let guard = self.formula.fresh();
            self.encoding.limit(&mut self.formula, height, guard);
            guard
        })
    }
}

impl ExactEngine for SatEngine {
    fn run(&mut self, shared: Prover, effort: u64, stop: &Stop) -> Result<Flow> {
        let (lower, upper) = shared.heights();
        self.saved += effort;
        let set_up_cost = SET_UP_EFFORT + SET_UP_EFFORT_PER_PAIR * (shared.task().items.len() as u64).pow(2);
        if self.plan.in_portfolio && self.saved < set_up_cost {
            return Ok(Flow::Continue);
        }
        let Some(height) = self.targets.target(lower, upper) else { return Ok(Flow::Retire) };
        let search = match &mut self.search {
            Some(search) => search,
            None => match Search::new(self.plan, shared, upper - 1, stop) {
                Ok(search) => self.search.insert(search),
                Err(_) if self.plan.in_portfolio => return Ok(Flow::Retire),
                Err(error) => return Err(error),
            },
        };
        let guard = search.guard(height, upper);
        for clauses in
            search.formula.take().split_inclusive(|&literal| literal == 0).collect::<Vec<_>>().chunks(CLAUSES_PER_CHECK)
        {
            stop.check()?;
            clauses.iter().for_each(|clause| search.backend.add(clause));
        }
        // Each call has a fixed cost, so the slices grow with the time spent.
        let conflict_effort = if self.plan.in_portfolio { CONFLICT_EFFORT_IN_PORTFOLIO } else { CONFLICT_EFFORT_ALONE };
        let conflicts = (effort + self.saved / SLICE_GROWTH_DIVISOR) / conflict_effort;
        let Some(fits) = search.backend.solve(guard, Some(conflicts.max(LEAST_CONFLICTS))) else {
            return Ok(Flow::Continue);
        };
        self.targets.settle(fits);
        if fits {
            shared.offer(search.encoding.read(&mut |literal| search.backend.holds(literal)));
        } else {
            shared.raise((height + 1).into(), "sat");
        }
        Ok(Flow::Continue)
    }
}

#[cfg(test)]
mod tests;
