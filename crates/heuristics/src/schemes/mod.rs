//! Approximation schemes: a folder or file for each paper, beside what they share.
//!
//! With the printed constants every item of a real instance would be "large", and the papers'
//! programs would never run. So each scheme climbs a ladder of thresholds, from coarse ones to the
//! paper's own regime, and its guarantee is certified against a lower bound, not assumed.
//! docs/schemes.md maps the papers' steps to functions.

mod box_dp;
mod caps;
mod classes;
pub mod clusters;
mod containers;
pub mod deppert;
pub mod galvez;
mod input;
pub mod jansen_rau;
pub mod jansen_thoele;
pub mod kenyon_remila;
mod ladder;
mod last_rung;
mod layers;
mod levels;
mod partial_packing;
pub mod resource;
mod rounding;
mod shape_choice;
mod start_lp;
mod start_points;
mod tail;

pub use self::ladder::{Scheme, climb, climb_on_clusters};

#[cfg(test)]
mod tests;
