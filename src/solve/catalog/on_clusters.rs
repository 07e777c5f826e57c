//! What the entries of the catalog do under a cap on the jobs, or on several clusters.

use peakpack_core::control::Control;
use peakpack_core::error::Result;
use peakpack_core::fast::{cuts, list, widest_first};
use peakpack_core::outcome::Outcome;
use peakpack_core::presolve::clusters::equivalent;
use peakpack_core::settings::Settings;
use peakpack_exact::{algorithms, on_clusters as exact};
use peakpack_heuristics::local;
use peakpack_heuristics::schemes::clusters::{aeptas, partition};
use peakpack_heuristics::schemes::resource::{afptas, aptas, three_halves};
use peakpack_heuristics::schemes::{self, Scheme};
use peakpack_model::ClusterTask;

use super::algorithm::{OnClusters, unless};
use crate::solve::portfolio;

type Objection = fn(&ClusterTask) -> Option<String>;

const NOTHING: Objection = |_| None;
pub(super) const ONE_CLUSTER: Objection = |task| unless(task.clusters == 1, "does not take several clusters");

/// A search gets the equivalent task, in which every job has an area.
const fn search(objection: Objection, run: fn(&ClusterTask, &Control) -> Result<Outcome>) -> OnClusters {
    OnClusters { objection, ratio: |_, _| None, run }
}

pub(super) const AUTO: OnClusters = search(NOTHING, portfolio::auto_on_clusters);
pub(super) const BRANCH_AND_BOUND: OnClusters = search(NOTHING, exact::branch_and_bound);
pub(super) const SAT: OnClusters = search(ONE_CLUSTER, exact::sat);
pub(super) const ILP: OnClusters = search(ONE_CLUSTER, exact::ilp);
pub(super) const SWEEP: OnClusters = search(|task| exact::sweep_objection(&equivalent(task)), exact::sweep);
pub(super) const LEARNING: OnClusters =
    search(|task| algorithms::learning_objection(&task.as_one_cluster()), exact::learning);
pub(super) const LOCAL_SEARCH: OnClusters = search(NOTHING, local::search_on_clusters);

pub(super) const LIST: OnClusters = OnClusters {
    objection: ONE_CLUSTER,
    ratio: |task, _| Some((3.0 - 3.0 / task.most_at_once() as f64).max(1.0)),
    run: |task, _| Ok(list::in_order(task, &Vec::from_iter(0..task.jobs.len())).into()),
};

pub(super) const WIDEST_FIRST: OnClusters = OnClusters {
    objection: |task| unless(!task.is_geometric, "cannot keep a job's machines contiguous"),
    ratio: |task, _| Some(cuts::widest_first_ratio(task.clusters)).map(|ratio| ratio.0 as f64 / ratio.1 as f64),
    run: |task, _| Ok(widest_first::on_clusters(task).into()),
};

fn climb(scheme: fn(&ClusterTask, &Settings) -> Scheme, task: &ClusterTask, control: &Control) -> Result<Outcome> {
    schemes::climb_on_clusters(&scheme(task, &control.settings), task, control, portfolio::exact_engines)
}

pub(super) const AFPTAS: OnClusters = OnClusters {
    objection: ONE_CLUSTER,
    ratio: |_, _| None,
    run: |task, control| climb(afptas::resource_afptas, task, control),
};

pub(super) const APTAS: OnClusters = OnClusters {
    objection: ONE_CLUSTER,
    ratio: |task, settings| Some(1.0 + f64::from(aptas::has_additive_term(task)) + settings.epsilon.to_f64()),
    run: |task, control| climb(aptas::resource_aptas, task, control),
};

pub(super) const THREE_HALVES: OnClusters = OnClusters {
    objection: ONE_CLUSTER,
    ratio: |_, settings| Some(1.5 + settings.epsilon.to_f64()),
    run: |task, control| climb(three_halves::resource_three_halves, task, control),
};

pub(super) const AEPTAS: OnClusters = OnClusters {
    objection: NOTHING,
    ratio: |_, settings| Some(2.0 + settings.epsilon.to_f64()),
    run: |task, control| climb(aeptas::aeptas, task, control),
};

pub(super) const PARTITION: OnClusters = OnClusters {
    objection: |task| {
        unless(task.machines.is_none() || task.clusters >= 3, "needs at least 3 clusters for the resource problem")
    },
    ratio: |_, _| Some(2.0),
    run: |task, control| climb(partition::cluster_partition, task, control),
};
