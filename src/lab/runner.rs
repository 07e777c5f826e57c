//! Runs a study on all cores, and repeats no run that its log holds.

use std::collections::HashMap;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use peakpack_core::error::{Error, Result};
use peakpack_core::settings::ItemOrder;
use peakpack_model::{Instance, Problem};

use super::log::{self, Log};
use super::readings::Readings;
use super::receipts::Receipt;
use super::record::{FORMAT, FORMAT_WITH_SETUPS, Run, SOLVER, Settings, WITNESS};
use super::study::{Entry, Study};
use super::table::RatioTable;
use super::tables_out::TABLE_FILES;
use super::trial;
use super::workers::Workers;
use crate::common::options::Options;
use crate::instances::files::ensure_inputs_survive;
use crate::solve::catalog;
use crate::solve::catalog::AlgorithmKind;

/// A run, and how many stand before it in the log.
type Logged = (usize, Run);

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
    study.validate()?;
    if study.shard.is_some() && study.out.is_none() {
        return Err(Error::input("a shard needs a folder of its own to be merged from; give --out"));
    }
    if let Some(folder) = &study.out {
        let outputs = TABLE_FILES.into_iter().chain([log::FILE_NAME]).map(|name| folder.join(name));
        ensure_inputs_survive(outputs, study.entries.iter().flat_map(|entry| entry.files(&study.read)))?;
    }
    let (all, versions) =
        (study.named_apart(), Vec::from_iter(study.externals.iter().map(|external| external.version())));
    let entries: Vec<_> =
        all.iter().enumerate().filter(|entry| study.shard.is_none_or(|shard| shard.holds(entry.0))).collect();
    let (log, stored) = study.out.as_deref().map(Log::open).transpose()?.unzip();
    let mut receipt = study
        .shard
        .zip(study.out.as_deref())
        .map(|(shard, folder)| (Receipt::new(shard, study, &all, &versions), folder));
    receipt.iter().try_for_each(|(receipt, folder)| receipt.write(folder))?;
    let workers = Workers::new(&entries, &study.options);
    let mut runner = Runner {
        study,
        options: Options { start: None, at_most: None, order: None, ..workers.options.clone() },
        versions,
        stored: HashMap::new(),
        log: Mutex::new(log),
        readings: Mutex::default(),
        serial: Mutex::default(),
    };
    for logged in stored.into_iter().flatten().enumerate() {
        runner.stored.entry(logged.1.instance.clone()).or_default().push(logged);
    }
    let mut finished = workers
        .results(progress, |&(position, entry)| Ok(runner.runs_of(position, entry)?.map(|runs| (position, runs))))?;
    finished.sort_by_key(|instance| instance.0);
    let left = entries.len() - finished.len();
    if let Some((receipt, folder)) = receipt.as_mut().filter(|_| left == 0) {
        receipt.instances =
            Some(finished.iter().map(|(position, runs)| (*position, runs.iter().map(|run| run.0).collect())).collect());
        receipt.write(folder)?;
    }
    let mut table = RatioTable::new(finished.into_iter().map(|(_, runs)| runs.into_iter().map(|run| run.1).collect()));
    table.notes = runner.readings.into_inner().unwrap_or_else(PoisonError::into_inner).into_notes();
    table.gaps.extend((left > 0).then(|| format!("interrupted with {left} instances to go; the same command resumes")));
    study.out.as_deref().map(|folder| table.write(folder)).transpose()?;
    Ok(table)
}

struct Runner<'a> {
    study: &'a Study,
    /// The options of a single run.
    options: Options,
    /// One for each external algorithm.
    versions: Vec<String>,
    /// The runs of earlier calls, by the name of their instance.
    stored: HashMap<String, Vec<Logged>>,
    log: Mutex<Option<Log>>,
    readings: Mutex<Readings>,
    /// Held during a run of an algorithm that takes one call at a time.
    serial: Mutex<()>,
}

impl Runner<'_> {
    /// All runs of one instance, or `None` if the study was cancelled before their end.
    fn runs_of(&self, position: usize, entry: &Entry) -> Result<Option<Vec<Logged>>> {
        let blank = Run {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            instance: entry.name.clone(),
            family: entry.family.clone(),
            instance_hash: String::new(),
            problem: String::new(),
            items: 0,
            algorithm: String::new(),
            label: None,
            settings: Settings::of(&Options { order: None, ..self.study.options.clone() }),
            studied: true,
            status: "unreadable".into(),
            objective: None,
            lower_bound: None,
            exact_objective: None,
            exact_lower_bound: None,
            guarantee: None,
            certified: None,
            seconds: 0.0,
            reason: None,
            external: None,
            layout: None,
            placements: None,
            instance_json: None,
        };
        let mut runs = Vec::new();
        match entry.load(&self.study.read) {
            Ok((instance, notes)) => {
                self.readings.lock().unwrap_or_else(PoisonError::into_inner).add(position, &entry.name, notes);
                let (problem, instance_hash) =
                    (instance.settings().problem.to_string(), crate::common::fingerprint::of(&instance));
                let format = if instance.settings().problem == Problem::Setup { FORMAT_WITH_SETUPS } else { FORMAT };
                self.run_all(
                    entry,
                    &instance,
                    &Run { format, instance_hash, problem, items: instance.item_count(), ..blank },
                    &mut runs,
                )?;
            }
            Err(error) => runs.push(self.recorded(Run { reason: Some(error.to_string()), ..blank }, |run| run)?),
        }
        Ok(runs.into_iter().collect())
    }

    fn run_all(&self, entry: &Entry, instance: &Instance, blank: &Run, runs: &mut Vec<Option<Logged>>) -> Result<()> {
        let named = |algorithm: &str, studied| Run { algorithm: algorithm.into(), studied, ..blank.clone() };
        let studied = self.algorithms_for(entry, instance);
        let mut needs_solver = true;
        if let Some(placements) = instance.settings().known.as_ref().and_then(|known| known.placements.as_ref()) {
            let verdict = trial::witness(
                instance,
                placements,
                Run { instance_json: trial::embedded(instance), ..named(WITNESS, false) },
            );
            let run = self.recorded(verdict, |run| trial::bounded(instance, &self.options, run))?;
            needs_solver = run.as_ref().is_some_and(|run| run.1.status != "optimal");
            runs.push(run);
        }
        let helper = (needs_solver && !studied.contains(&SOLVER)).then_some(SOLVER);
        for name in helper.into_iter().chain(studied) {
            let algorithm = catalog::find(name)?;
            let is_scheme = algorithm.kind == AlgorithmKind::Scheme;
            let order = self.study.options.order.filter(|_| algorithm.takes_order());
            let epsilons = Some(&self.study.epsilons[..]).filter(|epsilons| is_scheme && !epsilons.is_empty());
            let epsilons = epsilons.unwrap_or(std::slice::from_ref(&self.options.epsilon));
            for &epsilon in epsilons {
                let label = (epsilons.len() > 1).then(|| format!("{name} ε={epsilon}"));
                let ordered =
                    order.filter(|&order| order != ItemOrder::Width).map(|order| format!("{name} order={order}"));
                let shown = label.as_deref().filter(|_| !self.study.plain_names).or(ordered.as_deref()).unwrap_or(name);
                let settings = Settings::of(&Options { epsilon, order, ..self.study.options.clone() });
                let options = Options { algorithm: name.into(), epsilon, order, ..self.options.clone() };
                let blank = Run { settings, ..named(shown, Some(name) != helper) };
                runs.push(self.recorded(
                    Run { label: label.filter(|_| self.study.plain_names), ..blank },
                    |blank| {
                        let instance_json = (name == SOLVER).then(|| trial::embedded(instance)).flatten();
                        trial::built_in(instance, &options, Run { instance_json, ..blank })
                    },
                )?);
            }
        }
        for (external, version) in self.study.externals.iter().zip(&self.versions) {
            let blank = Run { external: Some(version.clone()), ..named(external.name(), true) };
            let _turn = external.is_serial().then(|| self.serial.lock());
            runs.push(
                self.recorded(blank, |blank| trial::external(external.as_ref(), instance, &self.options, blank))?,
            );
        }
        Ok(())
    }

    /// The built-in algorithms to study, each once.
    fn algorithms_for<'a>(&'a self, entry: &'a Entry, instance: &Instance) -> Vec<&'a str> {
        let named = if entry.algorithms.is_empty() { &self.study.algorithms } else { &entry.algorithms };
        if named.is_empty() && self.study.externals.is_empty() {
            let fast = catalog::algorithms().iter().filter(|algorithm| algorithm.kind == AlgorithmKind::Fast);
            return fast.filter(|algorithm| algorithm.applies_to(instance)).map(|algorithm| algorithm.name).collect();
        }
        let firsts = named.iter().enumerate().filter(|&(index, name)| !named[..index].contains(name));
        firsts.map(|(_, name)| name.as_str()).filter(|name| catalog::find(name).is_ok()).collect()
    }

    /// The stored run that `blank` describes, or else the one that `make` makes, which is then stored.
    /// A run that a cancellation may have cut short is no result, and gives `None`.
    fn recorded(&self, blank: Run, make: impl FnOnce(Run) -> Run) -> Result<Option<Logged>> {
        let same = |(_, run): &&Logged| {
            (&run.instance_hash, &run.algorithm, &run.external, &run.settings, &run.version)
                == (&blank.instance_hash, &blank.algorithm, &blank.external, &blank.settings, &blank.version)
                && (blank.reason.is_none() || run.reason == blank.reason)
                && (blank.objective.is_none() || run.objective == blank.objective)
        };
        let is_cancelled = || self.options.cancel.load(Ordering::Relaxed);
        let run = match self.stored.get(&blank.instance).and_then(|runs| runs.iter().rfind(same)) {
            Some(logged @ (_, run))
                if (&run.family, &run.label, run.studied) == (&blank.family, &blank.label, blank.studied) =>
            {
                return Ok(Some(logged.clone()));
            }
            Some((_, run)) => Run { family: blank.family, label: blank.label, studied: blank.studied, ..run.clone() },
            None if is_cancelled() => return Ok(None),
            None => {
                let (began, run) = (Instant::now(), make(blank));
                if is_cancelled() {
                    return Ok(None);
                }
                Run { seconds: began.elapsed().as_micros() as f64 / 1e6, ..run }
            }
        };
        let position =
            self.log.lock().unwrap_or_else(PoisonError::into_inner).as_mut().map(|log| log.append(&run)).transpose()?;
        Ok(Some((position.unwrap_or(0), run)))
    }
}
