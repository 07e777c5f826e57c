//! The methods that prove optima, and all outside solvers.
//!
//! This crate is internal. Only what `peakpack` re-exports and documents is stable.

#![allow(missing_docs, reason = "items are public for the crates above, not for users")]

pub mod algorithms;
pub mod branch;
pub mod certify;
mod dominance;
pub mod ilp;
mod learn;
pub mod on_clusters;
mod outlook;
mod positions;
pub mod probe;
pub mod profile;
pub mod sat;
mod search;
mod slices;
pub mod sweep;
pub mod windows;
