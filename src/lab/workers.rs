//! Works on several instances at once.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use peakpack_core::control::on_threads;
use peakpack_core::error::Result;

use crate::common::options::Options;

/// Threads that each take one task at a time.
pub(super) struct Workers<'a, T> {
    tasks: &'a [T],
    count: usize,
    /// With one worker's share of the threads and the memory.
    pub(super) options: Options,
}

impl<'a, T: Sync> Workers<'a, T> {
    pub(super) fn new(tasks: &'a [T], options: &Options) -> Self {
        let control = options.control();
        let count = control.threads().min(tasks.len()).max(1);
        let (threads, memory_limit) = (Some(control.threads() / count), Some(control.memory() / count as u64));
        Self { tasks, count, options: Options { threads, memory_limit, ..options.clone() } }
    }

    /// The results of `work`, in any order. A worker ends at its first `None`, and all end once a task has failed.
    pub(super) fn results<R: Send>(
        &self,
        progress: impl Fn(usize, usize) + Sync,
        work: impl Fn(&T) -> Result<Option<R>> + Sync,
    ) -> Result<Vec<R>> {
        let (next, done, has_failed) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
        let take =
            || self.tasks.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !has_failed.load(Ordering::Relaxed));
        progress(0, self.tasks.len());
        let shares = on_threads(self.count, |_| {
            let mut results = Vec::new();
            while let Some(task) = take() {
                let Some(result) = work(task).inspect_err(|_| has_failed.store(true, Ordering::Relaxed))? else {
                    break;
                };
                results.push(result);
                progress(done.fetch_add(1, Ordering::Relaxed) + 1, self.tasks.len());
            }
            Ok(results)
        })?;
        Ok(shares.into_iter().flatten().collect())
    }
}

/// Shares the threads and the memory of `options` among `tasks`, until one fails or the run is cancelled.
pub(super) fn for_each<T: Sync>(
    tasks: &[T],
    options: &Options,
    progress: impl Fn(usize, usize) + Sync,
    work: impl Fn(&T, &Options) -> Result<()> + Sync,
) -> Result<()> {
    let workers = Workers::new(tasks, options);
    let unless_cancelled =
        |task: &T| (!options.cancel.load(Ordering::Relaxed)).then(|| work(task, &workers.options)).transpose();
    workers.results(progress, unless_cancelled).map(drop)
}
