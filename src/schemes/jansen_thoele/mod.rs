//! The schemes of Jansen and Thöle, "Approximation algorithms for scheduling parallel jobs".
//!
//! Guarantee: (3/2 + ε)·OPT for strips and contiguous jobs (§4), and (1 + ε)·OPT for other parallel
//! jobs (§5), both also with modes (§6).
//! Idea: cut the height into slots of δ²·T and round the tall items up to whole slots. Dynamic
//! programs place those. The low items go into the room that is left by the method of Kenyon and
//! Rémila, and the few items in the gap between tall and low come last.

mod contiguous;
mod scattered;

use peakpack_model::{Goal, Size, Task};

use super::guarantee::Promise;
use super::ladder::{Scheme, Try, climb};
use super::structure::{Classes, exceeds};
use crate::control::Control;
use crate::error::Result;
use crate::options::Options;
use crate::outcome::Outcome;

pub(crate) fn promise(task: &Task, options: &Options) -> Promise {
    if task.goal == Goal::Makespan { Promise::new(1, 1, options.epsilon) } else { Promise::new(3, 2, options.epsilon) }
}

pub(crate) fn jansen_thoele(task: &Task, control: &Control) -> Result<Outcome> {
    let build = if task.goal == Goal::Makespan { scattered::build } else { contiguous::build };
    climb(&Scheme { promise: promise(task, control.options), first_delta: 4, refines: false, build }, task, control)
}

/// The height of a slot (Lemmas 6 and 12).
fn slot_height(attempt: &Try, guess: u64) -> u64 {
    (guess / attempt.rung.delta.pow(2)).max(1)
}

/// §4.1.2 and §5.1.2. μ stands for the paper's γ.
fn classify(attempt: &Try, guess: u64, sizes: &[Size]) -> Classes<5> {
    let (width, rung) = (attempt.task.width, attempt.rung);
    Classes::new(["above-half", "tall", "low-wide", "low-narrow", "middle"], sizes, |size| match size {
        _ if 2 * size.height > guess + guess / rung.delta => "above-half",
        _ if exceeds(size.height, guess, rung.delta) => "tall",
        _ if exceeds(size.height, guess, rung.mu) => "middle",
        _ if exceeds(size.width, width, rung.delta) => "low-wide",
        _ if exceeds(size.width, width, rung.mu) => "middle",
        _ => "low-narrow",
    })
}
