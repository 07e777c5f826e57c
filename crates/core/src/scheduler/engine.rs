//! An engine: a search that works in short slices, so that several can take turns on a thread.

use std::time::Duration;

use super::handles::{Finder, Prover};
use crate::control::Stop;
use crate::error::Result;

/// What an engine asks of the scheduler after a slice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Continue,
    /// The same, and the slice counts for less against the engine's share.
    RaisePriority,
    /// The same, and the slice counts for more.
    LowerPriority,
    /// The engine has to wait for another thread, and gives up its turn.
    Idle,
    /// The engine has nothing more to give.
    Retire,
}

/// An engine that only finds solutions.
pub trait Heuristic {
    /// Searches for about `effort` microseconds, counted in work and not by the clock.
    fn run(&mut self, shared: Finder, effort: u64, stop: &Stop) -> Result<Flow>;
}

/// An engine that also proves lower bounds.
pub trait ExactEngine {
    /// As [`Heuristic::run`].
    fn run(&mut self, shared: Prover, effort: u64, stop: &Stop) -> Result<Flow>;
}

impl<F: FnMut(Prover, u64, &Stop) -> Result<Flow>> ExactEngine for F {
    fn run(&mut self, shared: Prover, effort: u64, stop: &Stop) -> Result<Flow> {
        self(shared, effort, stop)
    }
}

/// Runs one slice of a heuristic or an exact engine.
pub(super) type Slice = Box<dyn FnMut(Finder, u64, &Stop) -> Result<Flow>>;

/// An engine that is yet to be built, on the thread that will run it.
pub struct EngineSpec {
    pub(super) build: Box<dyn FnOnce() -> Slice + Send>,
    /// Its share of the thread's time.
    pub(super) share: u32,
    /// The time that it counts as having had before it begins.
    pub(super) delay: Duration,
    /// The name under which its gains are noted, if they are.
    pub(super) name: Option<&'static str>,
}

impl EngineSpec {
    pub fn heuristic<E: Heuristic + 'static>(share: u32, build: impl FnOnce() -> E + Send + 'static) -> Self {
        let build = || -> Slice {
            let mut engine = build();
            Box::new(move |shared, effort, stop| engine.run(shared, effort, stop))
        };
        Self { build: Box::new(build), share, delay: Duration::ZERO, name: None }
    }

    pub fn exact<E: ExactEngine + 'static>(share: u32, build: impl FnOnce() -> E + Send + 'static) -> Self {
        let build = || -> Slice {
            let mut engine = build();
            Box::new(move |shared, effort, stop| engine.run(Prover::of(shared), effort, stop))
        };
        Self { build: Box::new(build), share, delay: Duration::ZERO, name: None }
    }

    /// An engine that retires at once.
    pub fn retired() -> Self {
        Self { build: Box::new(|| Box::new(|_, _, _| Ok(Flow::Retire))), share: 1, delay: Duration::ZERO, name: None }
    }

    /// For an engine that takes long to set up: it begins once the others have had as long, share for share.
    pub fn delayed(self, delay: Duration) -> Self {
        Self { delay, ..self }
    }

    /// For measurements: the details `answer_by` and `bound_by` get this name when the engine improves either.
    pub fn credited_as(self, name: &'static str) -> Self {
        Self { name: Some(name), ..self }
    }
}
