//! One thread's work on the search for one height, and a search that has only one thread.

use peakpack_core::presolve::DecisionProblem;
use peakpack_core::settings::Rules;

use super::review::{Advice, Review};
use super::shared_search::SharedSearch;
use super::worker::DfsWorker;
use crate::search::{Search, Verdict, WORK_PER_EFFORT};

pub(super) struct Participant {
    pub(super) worker: DfsWorker,
    /// The review that it is making.
    review: Option<Review>,
}

impl Participant {
    pub(super) fn new(search: &SharedSearch) -> Self {
        Self { worker: DfsWorker::new(&search.jobs), review: None }
    }

    /// For the successor of its search.
    pub(super) fn start_over(&mut self) {
        self.worker.start_over();
    }

    /// As [`SharedSearch::run`], unless a review is due.
    pub(super) fn run(&mut self, search: &SharedSearch, effort: u64) -> Option<Verdict> {
        self.review = self.review.take().or_else(|| search.claim_review().map(|tried| Review::new(search, &tried)));
        let quota = self.worker.work + effort * WORK_PER_EFFORT;
        while let Some(review) = &mut self.review {
            if let Some(Advice { work_left, better }) = review.step(search, &mut self.worker, quota) {
                search.advise(work_left, better);
                self.review = None;
            }
            if self.review.is_none() || self.worker.work >= quota {
                return Some(Verdict::Open);
            }
        }
        search.run(&mut self.worker, effort)
    }
}

/// The sweep of one schedule, with no other thread taking part.
pub(crate) struct SingleSweep {
    search: SharedSearch,
    participant: Participant,
}

impl SingleSweep {
    /// `None` unless the problem suits a sweep. Time runs along its x.
    pub(crate) fn new(problem: &DecisionProblem, rules: Rules) -> Option<Self> {
        let search = SharedSearch::new(problem.clone(), false, None, rules)?;
        Some(Self { participant: Participant::new(&search), search })
    }
}

impl Search for SingleSweep {
    fn run(&mut self, effort: u64) -> Verdict {
        if let Some(successor) = self.search.successor() {
            self.search = successor;
            self.participant.start_over();
        }
        self.participant.run(&self.search, effort).unwrap_or(Verdict::GaveUp)
    }

    fn progress(&self) -> Option<f64> {
        self.search.progress()
    }
}
