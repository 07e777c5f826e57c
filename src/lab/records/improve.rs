//! Gives each record that is open, or has no checked proof, a run that is longer than any it has had.
//!
//! A packing is a schedule of both kinds, and a bound on either schedule holds for the strip. So the three records of an
//! instance share what they have after each step.

use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use peakpack_core::error::Result;
use peakpack_model::Problem;

use super::benchmark::{Benchmark, whole};
use super::file;
use super::record::{LowerBound, Record, enter, starts_in};
use super::selection::{benchmarks, problems};
use super::summary::RecordSummary;
use crate::common::options::Options;
use crate::common::solution::Solution;
use crate::lab::study::Study;
use crate::lab::workers::for_each;
use crate::solve::solve_with_progress;

/// During a search, the table is written at most this often.
const SAVING_INTERVAL: Duration = Duration::from_secs(1);
/// A search keeps some time back to check its answer, so this part of its limit counts as all.
const FULL_RUN: f64 = 0.9;

/// Improves the records in `table` of the instances of `study`, and adds those that it lacks.
///
/// `progress` is told how many instances are done, and how many need a run.
///
/// # Errors
///
/// Fails if the table cannot be read or written, or if a record of these instances is false.
pub fn improve_records(table: &Path, study: &Study, progress: impl Fn(usize, usize) + Sync) -> Result<RecordSummary> {
    let (problems, mut summary, stored) = (problems(study)?, RecordSummary::default(), file::read_to_improve(table)?);
    let benchmarks = benchmarks(study, table, &stored, &mut summary)?;
    let mut due = Vec::new();
    for benchmark in &benchmarks {
        let own = Vec::from_iter(stored.iter().filter(|record| record.hash == benchmark.hash).cloned());
        own.iter().try_for_each(|record| benchmark.verified(record).map(drop))?;
        due.extend(problems.iter().any(|&problem| is_due(&own, problem, &study.options)).then_some(benchmark));
    }
    for_each(&due, &study.options, progress, |benchmark, options| {
        let improver = Improver { table, benchmark, options };
        problems.iter().try_for_each(|&problem| improver.improve(problem))
    })?;
    let records = file::update(table, &[])?;
    let is_asked = |record: &&Record| {
        problems.contains(&record.problem) && benchmarks.iter().any(|benchmark| benchmark.hash == record.hash)
    };
    summary.count(records.iter().filter(is_asked));
    if study.options.cancel.load(Ordering::Relaxed) {
        summary.warnings.push("interrupted; the same command resumes".into());
    } else if due.is_empty() && !records.iter().filter(is_asked).all(is_settled) {
        summary.notes.push("each record has had a run of this length; raise --time-limit to go on".into());
    }
    Ok(summary)
}

fn is_settled(record: &Record) -> bool {
    record.is_optimal() && record.lower.is_proof_checked
}

/// Whether `problem` needs a run, given the `records` of one instance.
fn is_due(records: &[Record], problem: Problem, options: &Options) -> bool {
    let own = records.iter().find(|record| record.problem == problem);
    own.is_none_or(|record| !is_settled(record) && record.time_limit < options.time_limit.as_secs_f64())
}

struct Improver<'a> {
    table: &'a Path,
    benchmark: &'a Benchmark,
    options: &'a Options,
}

impl Improver<'_> {
    fn is_cancelled(&self) -> bool {
        self.options.cancel.load(Ordering::Relaxed)
    }

    /// The records of the instance, once `found` is in the table.
    fn store(&self, found: &[Record]) -> Result<Vec<Record>> {
        let mut records = file::update(self.table, found)?;
        records.retain(|record| record.hash == self.benchmark.hash);
        let shared = self.shared(records.clone())?;
        if shared == records { Ok(records) } else { self.store(&shared) }
    }

    /// `records` after the strip has had their bounds, and they its layout.
    fn shared(&self, mut records: Vec<Record>) -> Result<Vec<Record>> {
        let Some(mut strip) = records.iter().find(|record| record.problem == Problem::Strip).cloned() else {
            return Ok(records);
        };
        for relaxed in records.iter_mut().filter(|record| record.problem != Problem::Strip) {
            let starts = starts_in(relaxed.problem, &strip.positions);
            relaxed.absorb(self.benchmark.record(relaxed.problem, starts, relaxed.lower.clone())?)?;
            strip.raise(relaxed.bound_on_strip())?;
        }
        enter(&mut records, strip).map(|()| records)
    }

    /// The record of `problem`, once `found` is in the table.
    fn joined(&self, found: Record) -> Result<Record> {
        let problem = found.problem;
        let records = self.store(&[found])?;
        Ok(records.into_iter().find(|record| record.problem == problem).expect("it was just entered"))
    }

    fn improve(&self, problem: Problem) -> Result<()> {
        let records = self.store(&[])?;
        if self.is_cancelled() || !is_due(&records, problem, self.options) {
            return Ok(());
        }
        let find = |problem| records.iter().find(|record| record.problem == problem);
        let began = Instant::now();
        let mut record = match (find(problem), find(Problem::Strip)) {
            (Some(own), _) if own.is_optimal() => own.clone(),
            (Some(own), _) => self.search(problem, Some(&own.positions), own.lower.value)?,
            (None, strip) => self.search(problem, strip.map(|own| starts_in(problem, &own.positions)).as_deref(), 0)?,
        };
        // Another limit may end a search early, and it then must not keep a full one from running.
        let has_had_its_time = record.is_optimal() || began.elapsed() >= self.options.time_limit.mul_f64(FULL_RUN);
        if !record.lower.is_proof_checked && !self.is_cancelled() {
            record.lower =
                LowerBound { is_proof_checked: self.benchmark.proves(&record, self.options)?, ..record.lower };
        }
        if has_had_its_time && !self.is_cancelled() {
            record.time_limit = self.options.time_limit.as_secs_f64();
        }
        self.store(&[record]).map(drop)
    }

    /// Runs `auto` from `start`, until its time is up or it has a layout at the bound `floor`.
    fn search(&self, problem: Problem, start: Option<&[u64]>, floor: u64) -> Result<Record> {
        let start = start.map(|positions| self.benchmark.checked(problem, positions)).transpose()?;
        let cancel = Arc::new(AtomicBool::new(false));
        let options = Options { start: start.map(|start| start.0), cancel, ..self.options.clone() };
        let (saved, next_save) = (Cell::new(None), Cell::new(Instant::now() + SAVING_INTERVAL));
        let save = |solution: Solution| self.joined(self.benchmark.record_of(&solution)?);
        let solution = solve_with_progress(&self.benchmark.posed(problem)?, &options, |progress| {
            let standing = Some((progress.objective, progress.lower_bound));
            if self.is_cancelled() || whole(progress.objective) <= floor {
                options.cancel.store(true, Ordering::Relaxed);
            } else if saved.get() != standing && Instant::now() >= next_save.get() {
                // A failure here comes again at the end, where it is reported.
                let _ = progress.solution().and_then(save);
                saved.set(standing);
                next_save.set(Instant::now() + SAVING_INTERVAL);
            }
        })?;
        save(solution)
    }
}
