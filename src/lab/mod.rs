//! The ratio lab: studies of many algorithms on many instances, the hunt for worst cases, and tables of records.
//!
//! Every run of a study becomes one line of `runs.jsonl`, and all tables are made from those lines.

mod experiment;
mod external;
mod hunt;
mod identity;
mod log;
mod readings;
mod receipts;
mod record;
mod records;
mod report;
mod rows_out;
mod runner;
mod shard;
mod study;
mod table;
mod tables_out;
mod trial;
mod workers;

pub use external::{External, ExternalFailure, Program, solve_external};
pub use hunt::{Coverage, Find, Hunt, Quarry, hunt};
pub use receipts::merge;
pub use records::{RecordSummary, improve_records, verify_records};
pub use runner::ratios;
pub use shard::Shard;
pub use study::Study;
pub use table::RatioTable;
