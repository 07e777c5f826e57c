//! The LPs and the cases of the schemes for several clusters.

use peakpack_model::Problem;
use peakpack_testkit::clusters::generated_task;

use super::aeptas::aeptas;
use super::partition::cluster_partition;
use crate::schemes::tests::on_clusters::{assert_needs_lp, guided};

const PROBLEMS: [Problem; 3] = [Problem::Resource, Problem::Parallel, Problem::Strip];

#[test]
fn aeptas_needs_its_configuration_lp_for_each_problem_on_any_number_of_clusters() {
    for (problem, clusters) in PROBLEMS.into_iter().flat_map(|problem| [(problem, 1), (problem, 3)]) {
        let task = generated_task("tight-rows", |options| {
            (options.problem, options.clusters) = (Some(problem), Some(clusters));
        });
        assert_needs_lp(aeptas, &task, "0.02");
    }
}

/// On a strip, the LP for the vertical items does that work.
#[test]
fn aeptas_needs_its_lp_over_starts_for_each_problem() {
    for problem in PROBLEMS {
        assert_needs_lp(aeptas, &generated_task("tight-times", |options| options.problem = Some(problem)), "0.05");
    }
}

#[test]
fn cluster_partition_calls_aeptas_where_a_list_is_too_high_to_be_cut() {
    for (problem, clusters) in PROBLEMS.into_iter().flat_map(|problem| [2, 3, 4, 5].map(|clusters| (problem, clusters)))
    {
        let task = generated_task("rising-widths", |options| {
            (options.problem, options.clusters) = (Some(problem), Some(clusters));
        });
        if problem != Problem::Resource || clusters > 2 {
            let run = guided(cluster_partition, &task, "0.1", |caps| caps);
            assert!(run.is_good && run.lp_columns > 0, "{problem} on {clusters}");
        }
    }
}

#[test]
fn each_case_of_cluster_partition_has_its_instance() {
    for (size, case) in (1..).zip(["one-cluster", "short", "light-end", "heavy-ends", "3i", "3i+1", "3i+2"]) {
        let task = generated_task("cluster-partition-case", |options| options.size = Some(size));
        let run = guided(cluster_partition, &task, "0.1", |caps| caps);
        assert_eq!((run.is_good, run.case), (true, Some(case)));
    }
}

/// With five jobs for each machine, one that overhangs its slice is a large part of the optimum.
#[test]
fn the_tail_is_placed_anew_where_the_cut_alone_needs_the_additive_term() {
    for problem in [Problem::Parallel, Problem::Strip] {
        let task = generated_task("uniform", |options| {
            (options.problem, options.width, options.items, options.clusters) =
                (Some(problem), Some(1), Some(500), Some(100));
        });
        let run = guided(aeptas, &task, "0.1", |caps| caps);
        assert!(run.is_good && run.kinds.contains(&"tail"), "{problem}");
    }
}
