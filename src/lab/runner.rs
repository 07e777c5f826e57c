//! Runs a study on all cores.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use peakpack_model::Instance;

use super::log::Log;
use super::record::{FORMAT, Figure, Run, SOLVER, Settings};
use super::study::{Entry, Study};
use super::table::RatioTable;
use crate::catalog::{self, AlgorithmKind};
use crate::control::{Control, thread_count};
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::simplify::Simplified;

/// Runs `study`, writes its files if it has an `out` folder, and returns its table.
///
/// `progress` is told how many instances are done, and how many there are. A cancelled study
/// returns the table of the instances that it finished.
///
/// # Errors
///
/// Fails on an unknown algorithm, a bad option, or a folder that cannot be written. A bad instance
/// or a failed run is a row with its reason, not an error.
pub fn ratios(study: &Study, progress: impl Fn(usize, usize) + Sync) -> Result<RatioTable> {
    study.options.validate()?;
    study.algorithms.iter().try_for_each(|name| catalog::find(name).map(drop))?;
    let entries = study.named_apart();
    if entries.is_empty() {
        return Err(Error::input("there are no instances to study"));
    }
    let (log, stored) = study.out.as_deref().map(Log::open).transpose()?.unzip();
    let cores = thread_count(&study.options);
    let workers = cores.min(entries.len());
    let memory_limit = Some(Control::new(&study.options).memory() / workers as u64);
    let runner = Runner {
        study,
        options: Options { threads: Some(cores / workers), memory_limit, start: None, ..study.options.clone() },
        stored: stored.into_iter().flatten().fold(HashMap::new(), |mut by_name, run| {
            by_name.entry(run.instance.clone()).or_insert_with(Vec::new).push(run);
            by_name
        }),
        log: Mutex::new(log),
    };
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    progress(0, entries.len());
    let work = || -> Result<Vec<(usize, Vec<Run>)>> {
        let mut finished = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(entry) = entries.get(index) else { return Ok(finished) };
            let Some(runs) = runner.runs_of(entry)? else { return Ok(finished) };
            finished.push((index, runs));
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, entries.len());
        }
    };
    let shares: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|_| Err(Error::internal("a study thread panicked"))))
            .collect()
    });
    let mut finished: Vec<_> = shares.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    finished.sort_by_key(|share| share.0);
    let table = RatioTable::new(finished.into_iter().map(|share| share.1));
    study.out.as_deref().map(|folder| table.write(folder)).transpose()?;
    Ok(table)
}

struct Runner<'a> {
    study: &'a Study,
    /// The options of a single run.
    options: Options,
    /// The runs of earlier calls, by the name of their instance.
    stored: HashMap<String, Vec<Run>>,
    log: Mutex<Option<Log>>,
}

impl Runner<'_> {
    /// All runs of one instance, or `None` if the study was cancelled before their end.
    fn runs_of(&self, entry: &Entry) -> Result<Option<Vec<Run>>> {
        let blank = Run {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            instance: entry.name.clone(),
            family: entry.family.clone(),
            instance_hash: String::new(),
            problem: String::new(),
            items: 0,
            algorithm: String::new(),
            settings: Settings::of(&self.study.options),
            studied: true,
            status: "unreadable".into(),
            objective: None,
            lower_bound: None,
            guarantee: None,
            seconds: 0.0,
            reason: None,
        };
        let instance = match entry.load(&self.study.read) {
            Ok(instance) => instance,
            Err(error) => {
                return Ok(self.recorded(Run { reason: Some(error.to_string()), ..blank }, Some)?.map(|run| vec![run]));
            }
        };
        let problem = instance.spec().problem.to_string();
        let blank =
            Run { instance_hash: crate::fingerprint::of(&instance), problem, items: instance.item_count(), ..blank };
        let studied = self.algorithms_for(&instance);
        let helper = (!studied.contains(&SOLVER)).then_some(SOLVER);
        let run = |&name: &&str| {
            let blank = Run { algorithm: name.into(), studied: Some(name) != helper, ..blank.clone() };
            self.recorded(blank, |blank| self.run(&instance, blank))
        };
        helper.iter().chain(&studied).map(run).collect::<Result<Option<Vec<Run>>>>()
    }

    fn algorithms_for(&self, instance: &Instance) -> Vec<&str> {
        let named = &self.study.algorithms;
        if named.is_empty() {
            let fast = catalog::algorithms().iter().filter(|algorithm| algorithm.kind == AlgorithmKind::Fast);
            return fast.filter(|algorithm| algorithm.applies_to(instance)).map(|algorithm| algorithm.name).collect();
        }
        named
            .iter()
            .enumerate()
            .filter(|&(index, name)| !named[..index].contains(name))
            .map(|(_, name)| name.as_str())
            .collect()
    }

    /// The stored run that `blank` describes, or else the one that `make` makes, which is then stored.
    fn recorded(&self, blank: Run, make: impl FnOnce(Run) -> Option<Run>) -> Result<Option<Run>> {
        let same = |run: &&Run| {
            (&run.instance_hash, &run.algorithm, &run.settings, &run.version)
                == (&blank.instance_hash, &blank.algorithm, &blank.settings, &blank.version)
                && (blank.reason.is_none() || run.reason == blank.reason)
        };
        if let Some(run) = self.stored.get(&blank.instance).and_then(|runs| runs.iter().rfind(same)) {
            return Ok(Some(Run { family: blank.family, studied: blank.studied, ..run.clone() }));
        }
        let Some(run) = make(blank) else { return Ok(None) };
        self.log.lock().unwrap_or_else(PoisonError::into_inner).as_mut().map(|log| log.append(&run)).transpose()?;
        Ok(Some(run))
    }

    /// A run that a cancellation cut short is no result, and is dropped.
    fn run(&self, instance: &Instance, blank: Run) -> Option<Run> {
        let is_cancelled = || self.options.cancel.load(Ordering::Relaxed);
        if is_cancelled() {
            return None;
        }
        let (options, began) = (Options { algorithm: blank.algorithm.clone(), ..self.options.clone() }, Instant::now());
        let run = match crate::solve::solve(instance, &options) {
            Ok(solution) => Run {
                status: solution.status.to_string(),
                objective: Figure::of(solution.objective),
                lower_bound: Figure::of(solution.lower_bound),
                guarantee: catalog::find(&blank.algorithm)
                    .ok()
                    .and_then(|found| (found.ratio)(&Simplified::solid(instance.task()).task, &options)),
                ..blank
            },
            Err(error) => {
                let status = match error.kind() {
                    ErrorKind::Precondition => "inapplicable",
                    ErrorKind::Limit => "limit",
                    _ => "error",
                };
                Run { status: status.into(), reason: Some(error.to_string()), ..blank }
            }
        };
        (!is_cancelled()).then(|| Run { seconds: began.elapsed().as_micros() as f64 / 1e6, ..run })
    }
}
