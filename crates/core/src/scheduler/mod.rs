//! Runs engines that share bounds while they search, on one thread or on many.
//!
//! # Terms
//!
//! - An *engine* is a search that can pause. A [`Heuristic`] only offers solutions, and an
//!   [`ExactEngine`] may also raise the lower bound.
//! - A *slice* is one call of an engine. Its *effort* is the work that it should do, in units of
//!   about a microsecond. Engines count that work themselves, and not by the clock.
//! - The [`SharedBounds`] hold the *incumbent*, which is the best solution so far, and the best lower
//!   bound. The *gap* lies between the two, and it is *closed* when they meet.
//! - An engine's *share* is its weight among the engines of its thread.
//!
//! # How engines take turns
//!
//! With t threads, engine i runs on thread i modulo t and never moves. Each engine has an account.
//! The thread gives the next slice to the engine with the lowest account, the first among equals,
//! and then charges it the length of the slice divided by its share. So an engine with twice the
//! share gets twice the time. Progress lowers that charge and the lack of it raises it, as `account`
//! explains. An engine's slices start short and grow by half each time, up to a limit.
//!
//! On several threads the length of a slice is read from the clock. On one thread it is the effort
//! that was asked for, so a seeded run with an iteration limit repeats exactly. That limit counts
//! the slices of each thread.
//!
//! The calling thread runs no engine. It watches the bounds and the clock, and returns the moment
//! the gap closes or the limit is reached. It does not wait for the workers, which end at their next
//! look at the stop flag. Only on a huge task does it wait, since the answer then needs the
//! memory that they hold.

mod account;
mod engine;
mod handles;
mod shared_bounds;
mod targets;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub use engine::{EngineSpec, ExactEngine, Flow, Heuristic};
pub use handles::{Finder, Prover};
use peakpack_model::Task;
pub use shared_bounds::SharedBounds;
pub use targets::{Direction, TargetSelector};

use self::account::Account;
use self::engine::Slice;
use crate::control::{Control, Stop};
use crate::error::{Error, Result};
use crate::memory;
use crate::outcome::Outcome;

// Tuning. No bound or optimum depends on these.

/// The first slice, in units of roughly a microsecond. Short, so that no engine holds up an easy instance.
const FIRST_EFFORT: u64 = 200;
/// The longest slice.
const FULL_EFFORT: u64 = 10_000;

/// Past this many items, memory counts for more than the last bit of speed.
const HUGE: usize = 500_000;

/// How long the workers on a huge task get to end. One that is slow to stop holds up the answer only
/// where the memory does not hold both.
const GRACE_PER_ITEM: Duration = Duration::from_micros(1);

pub fn is_huge(task: &Task) -> bool {
    task.items.len() > HUGE
}

/// Runs `engines` until the gap closes, all of them retire, or a limit is reached.
/// With fewer threads than engines, engine i goes to thread i modulo their number.
pub fn run(shared: Arc<SharedBounds>, engines: Vec<EngineSpec>, control: &Control) -> Result<Outcome> {
    run_on(control.threads(), shared, engines, control)
}

/// [`run`] on at most `threads` threads.
pub fn run_on(
    threads: usize,
    shared: Arc<SharedBounds>,
    engines: Vec<EngineSpec>,
    control: &Control,
) -> Result<Outcome> {
    let threads = threads.min(engines.len());
    let mut by_thread: Vec<Vec<EngineSpec>> = (0..threads).map(|_| Vec::new()).collect();
    engines.into_iter().enumerate().for_each(|(index, engine)| by_thread[index % threads].push(engine));
    let over = Arc::new(AtomicBool::new(false));
    let turns = Turns { limit: control.settings.iteration_limit, by_clock: control.threads() > 1 };
    let mut result = Ok(());
    for specs in by_thread.into_iter().take_while(|_| !shared.is_closed() && !control.stop.is_due()) {
        let (own_shared, stop) = (Arc::clone(&shared), control.stop.or_when(&over));
        shared.worker_starts();
        let spawned = std::thread::Builder::new().spawn(move || {
            let worked = catch_unwind(AssertUnwindSafe(|| turns.work(specs, &own_shared, &stop)));
            own_shared.worker_ends(worked.unwrap_or_else(|_| Err(Error::internal("a search thread panicked"))));
        });
        if let Err(cause) = spawned {
            result = Err(Error::input(format_args!("cannot start {threads} threads: {cause}")));
            break;
        }
    }
    let watched = result.and_then(|()| shared.watch(control));
    over.store(true, Ordering::Relaxed);
    if is_huge(shared.task()) {
        let items = shared.task().items.len();
        let fits_beside = memory::room_for_engines(items, control.settings.memory_limit).is_some_and(|room| room > 0);
        shared.wait_for_workers(if fits_beside { GRACE_PER_ITEM * items as u32 } else { Duration::MAX });
    }
    watched.map(|()| shared.outcome())
}

/// How the engines of one thread take turns.
#[derive(Clone, Copy)]
struct Turns {
    limit: Option<u64>,
    /// Whether shares are measured by the clock. A lone thread counts effort, and so repeats exactly.
    by_clock: bool,
}

/// An engine on its thread.
struct RunningEngine {
    account: Account,
    /// The effort of its next slice.
    effort: u64,
    slice: Slice,
    name: Option<&'static str>,
}

impl RunningEngine {
    fn build(spec: EngineSpec) -> Self {
        Self {
            account: Account::new(spec.share, spec.delay),
            effort: FIRST_EFFORT,
            slice: (spec.build)(),
            name: spec.name,
        }
    }
}

impl Turns {
    fn work(self, specs: Vec<EngineSpec>, shared: &SharedBounds, stop: &Stop) -> Result<()> {
        let mut engines: Vec<_> = specs.into_iter().map(RunningEngine::build).collect();
        for _ in 0..self.limit.unwrap_or(u64::MAX) {
            let Some(next) = (0..engines.len()).min_by_key(|&index| engines[index].account.charged) else { break };
            if shared.is_closed() || stop.is_due() {
                break;
            }
            let RunningEngine { account, effort, slice, name } = &mut engines[next];
            let (began, has_gained) = (Instant::now(), Cell::new(false));
            match slice(Finder::reporting(shared, &has_gained, *name), *effort, stop) {
                Ok(Flow::Retire) => drop(engines.remove(next)),
                Ok(flow) => {
                    let asked = Duration::from_micros(*effort);
                    let time = if self.by_clock { began.elapsed() } else { asked };
                    account.charge(if flow == Flow::Idle { time + asked } else { time }, flow, has_gained.get());
                    *effort = FULL_EFFORT.min(*effort + *effort / 2);
                }
                Err(error) if stop.check().is_err_and(|due| due.kind() == error.kind()) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
