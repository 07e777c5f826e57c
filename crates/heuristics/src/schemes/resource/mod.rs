//! The schemes for one resource and a cap on the jobs: chapters 6 and 7 of the thesis.
//!
//! Each builds a [`plan`] for one cluster, whose parts may overrun their layers as they do in the proofs, and then
//! settles it. Without a cap the same steps schedule parallel jobs (§8.3).

pub mod afptas;
pub mod aptas;
mod large;
pub(super) mod layered;
mod plan;
mod rows;
mod start_lp;
pub mod three_halves;
mod windows;

pub(super) use self::plan::machines_of;

#[cfg(test)]
mod tests;
