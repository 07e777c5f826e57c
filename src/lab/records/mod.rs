//! A table of records: for each instance as `strip`, `demand` and `parallel`, the best bound and the best layout.
//!
//! The table holds no instance. It knows each by a hash of its width and its sorted sizes, and lists positions in that
//! order. So any copy of the data serves, whatever its format, its file names and the order of its items.

mod benchmark;
mod file;
mod improve;
mod record;
mod selection;
mod summary;
mod verify;

pub use self::improve::improve_records;
pub use self::summary::RecordSummary;
pub use self::verify::verify_records;
