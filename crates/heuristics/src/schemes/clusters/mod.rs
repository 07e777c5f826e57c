//! The schemes for several clusters: chapter 8 of the thesis. Each schedules all jobs on one cluster, and then cuts.

pub mod aeptas;
pub mod partition;
mod strip;

#[cfg(test)]
mod tests;
