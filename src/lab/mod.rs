//! Ratio studies: many algorithms on many instances, against proven optima.
//!
//! Every run becomes one line of `runs.jsonl`, and all tables are made from those lines.

mod log;
mod record;
mod runner;
mod study;
mod table;
mod tables_out;

pub use runner::ratios;
pub use study::Study;
pub use table::RatioTable;
