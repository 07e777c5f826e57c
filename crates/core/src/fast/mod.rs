//! Deterministic algorithms that build one answer without search.

pub mod best_fit;
pub mod best_order;
pub mod bottom_left;
pub mod cuts;
pub mod free_space;
pub mod gravity;
pub mod greedy;
pub mod list;
pub mod next_fit;
pub(crate) mod pools;
pub mod settle;
pub mod shapes;
pub mod shelves;
pub mod steinberg;
pub mod widest_first;

#[cfg(test)]
mod tests;
