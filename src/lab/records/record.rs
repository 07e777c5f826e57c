//! One row of the table, and how two that speak of one question are joined.

use peakpack_core::error::{Error, ErrorKind, Result};
use peakpack_model::Problem;

use crate::lab::study::free_name;

/// In the order of the table. The strip comes first, since its layout serves the other two.
pub(super) const PROBLEMS: [Problem; 3] = [Problem::Strip, Problem::Demand, Problem::Parallel];

/// No solution is better than `value`.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct LowerBound {
    pub(super) value: u64,
    pub(super) source: String,
    /// Whether the independent checker has accepted a proof of it.
    pub(super) is_proof_checked: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Record {
    pub(super) instance: String,
    pub(super) hash: String,
    pub(super) problem: Problem,
    pub(super) lower: LowerBound,
    pub(super) upper: u64,
    /// For each item in sorted order: x and y on a strip, and otherwise the start.
    pub(super) positions: Vec<u64>,
    /// The seconds of the longest run that has come to its end.
    pub(super) time_limit: f64,
}

/// The starts that the `positions` of a strip give in a relaxation.
pub(super) fn starts_in(relaxation: Problem, positions: &[u64]) -> Vec<u64> {
    positions.iter().skip(usize::from(relaxation == Problem::Parallel)).step_by(2).copied().collect()
}

impl Record {
    pub(super) fn is_of(&self, hash: &str, problem: Problem) -> bool {
        self.hash == hash && self.problem == problem
    }

    pub(super) fn is_optimal(&self) -> bool {
        self.lower.value == self.upper
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Fault, format_args!("{} as {}: {cause}", self.instance, self.problem))
    }

    /// Fails if its layout refutes its bound.
    pub(super) fn ensure_consistent(&self) -> Result<()> {
        let (LowerBound { value, source, .. }, upper) = (&self.lower, self.upper);
        match *value <= upper {
            true => Ok(()),
            false => Err(self.fault(format_args!("the lower bound {value} ({source}) is above a layout of {upper}"))),
        }
    }

    /// Takes `bound` if it is higher, or as high and checked.
    pub(super) fn raise(&mut self, bound: LowerBound) -> Result<()> {
        if (bound.value, bound.is_proof_checked) > (self.lower.value, self.lower.is_proof_checked) {
            self.lower = bound;
        }
        self.ensure_consistent()
    }

    /// Keeps the better of each part.
    pub(super) fn absorb(&mut self, other: Self) -> Result<()> {
        if other.upper < self.upper {
            (self.upper, self.positions) = (other.upper, other.positions);
        }
        self.time_limit = self.time_limit.max(other.time_limit);
        self.raise(other.lower)
    }

    /// Its bound as one on the strip that it relaxes.
    pub(super) fn bound_on_strip(&self) -> LowerBound {
        LowerBound { source: format!("{}: {}", self.problem, self.lower.source), ..self.lower.clone() }
    }
}

/// Joins `record` with the one of `records` that has its question, or puts it after the others of its instance.
/// A new instance gets a number after its name if that is taken.
pub(super) fn enter(records: &mut Vec<Record>, record: Record) -> Result<()> {
    if let Some(own) = records.iter_mut().find(|own| own.is_of(&record.hash, record.problem)) {
        return own.absorb(record);
    }
    let (place, instance) = match records.iter().rposition(|own| own.hash == record.hash) {
        Some(last) => (last + 1, records[last].instance.clone()),
        None => (records.len(), free_name(&record.instance, |name| records.iter().all(|own| own.instance != name))),
    };
    records.insert(place, Record { instance, ..record });
    Ok(())
}
