//! Checks a table against a copy of its instances.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};

use peakpack_core::error::{Error, Result};
use peakpack_model::Problem;

use super::benchmark::Benchmark;
use super::file;
use super::record::{Record, starts_in};
use super::selection::{benchmarks, problems};
use super::summary::{RecordSummary, listed};
use crate::common::options::Options;
use crate::lab::study::Study;
use crate::lab::workers::for_each;

/// Puts each layout in `table` of an instance of `study` through the checker. If `proves`, each bound with a checked
/// proof is proven and checked again.
///
/// `progress` is told how many instances are done, and how many there are.
///
/// # Errors
///
/// [`ErrorKind::Fault`](crate::ErrorKind::Fault) names a false record. Also fails if no instance is in the table.
pub fn verify_records(
    table: &Path,
    study: &Study,
    proves: bool,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<RecordSummary> {
    let (problems, mut summary, all) = (problems(study)?, RecordSummary::default(), file::read(table)?);
    let records = Vec::from_iter(all.iter().filter(|record| problems.contains(&record.problem)));
    let (mut known, mut unknown) = (Vec::new(), Vec::new());
    for benchmark in benchmarks(study, table, &all, &mut summary)? {
        let own = Vec::from_iter(all.iter().filter(|record| record.hash == benchmark.hash));
        match own.iter().any(|record| problems.contains(&record.problem)) {
            true => known.push((benchmark, own)),
            false => unknown.push(benchmark.name),
        }
    }
    if known.is_empty() {
        return Err(Error::input("the table has a record of none of these instances"));
    }
    let verified = Mutex::new(Vec::new());
    for_each(&known, &study.options, progress, |(benchmark, own), options| {
        verify_layouts(benchmark, own)?;
        let mut asked = Vec::from_iter(own.iter().map(|&record| record.clone()));
        if proves {
            prove_again(benchmark, &mut asked, &problems, options)?;
        }
        asked.retain(|record| problems.contains(&record.problem));
        verified.lock().unwrap_or_else(PoisonError::into_inner).extend(asked);
        Ok(())
    })?;
    let verified = verified.into_inner().unwrap_or_else(PoisonError::into_inner);
    summary.count(&verified);

    let twin = |record: &Record| verified.iter().find(|own| own.is_of(&record.hash, record.problem));
    let named = |record: &&Record| format!("{} as {}", record.instance, record.problem);
    let unchecked = Vec::from_iter(records.iter().filter(|record| twin(record).is_none()).map(named));
    let is_lost = |record: &&&Record| twin(record).is_some_and(|own| own.lower != record.lower);
    let is_cancelled = study.options.cancel.load(Ordering::Relaxed);
    let reason = if is_cancelled { "the interruption" } else { "lack of their instance" };
    summary.warn(&format!("records that are not checked, for {reason}"), &unchecked);
    summary.warn("instances without a record", &unknown);
    let lost = Vec::from_iter(records.iter().filter(is_lost).map(named));
    summary.unconfirmed = listed("no proof was found within the limits for", &lost).filter(|_| !is_cancelled);
    Ok(summary)
}

/// Each layout must reach what its record says, and a packing must not refute the bound of a schedule.
fn verify_layouts(benchmark: &Benchmark, records: &[&Record]) -> Result<()> {
    records.iter().try_for_each(|record| benchmark.verified(record).map(drop))?;
    let Some(strip) = records.iter().find(|record| record.problem == Problem::Strip) else { return Ok(()) };
    for &relaxed in records.iter().filter(|record| record.problem != Problem::Strip) {
        let upper = benchmark.checked(relaxed.problem, &starts_in(relaxed.problem, &strip.positions))?.1;
        Record { upper, ..relaxed.clone() }.ensure_consistent()?;
    }
    Ok(())
}

/// Leaves a record of `problems` its mark of a checked proof only if one is checked now.
fn prove_again(benchmark: &Benchmark, records: &mut [Record], problems: &[Problem], options: &Options) -> Result<()> {
    // A proof for a schedule holds for the strip, which may have had its bound from there.
    records.sort_by_key(|record| record.problem == Problem::Strip);
    let mut proven_on_strip = 0;
    let is_needed = |record: &Record| problems.contains(&record.problem) || problems.contains(&Problem::Strip);
    for record in records.iter_mut().filter(|record| record.lower.is_proof_checked && is_needed(record)) {
        let follows = record.problem == Problem::Strip && record.lower.value <= proven_on_strip;
        record.lower.is_proof_checked = follows || benchmark.proves(record, options)?;
        if record.lower.is_proof_checked {
            proven_on_strip = proven_on_strip.max(record.lower.value);
        }
    }
    Ok(())
}
