//! Deterministic algorithms that build one answer without search.

pub(crate) mod best_fit;
pub(crate) mod bottom_left;
pub(crate) mod free_space;
pub(crate) mod gravity;
pub(crate) mod greedy;
pub(crate) mod list;
pub(crate) mod next_fit;
pub(crate) mod pools;
pub(crate) mod shapes;
pub(crate) mod shelves;
pub(crate) mod steinberg;
pub(crate) mod widest_first;

#[cfg(test)]
mod tests;
