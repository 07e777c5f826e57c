use peakpack_core::control::Control;
use peakpack_core::settings::Rules;
use peakpack_testkit::{Variant, cases, magnified};

use super::*;
use crate::probe::Style;
use crate::probe::tests::{bounds_from, decide, tight_tasks};

/// The bound that the engine has reached from none when it retires.
fn bound(task: &Task) -> u64 {
    let shared = bounds_from(task, |_| 0);
    let mut engine = TwoSides::new(Plan::new(View::Demand, Style::LearnCounts, &Control::default(), 1));
    while engine.run(Prover::new(&shared), 1000, &Stop::never()).unwrap() != Flow::Retire {}
    shared.heights().0
}

fn jobs(machines: u64, sizes: &[(u64, u64)]) -> Task {
    Task::of_sizes(Goal::Makespan, machines, sizes.iter().map(|&(width, time)| Size::new(width, time)))
}

#[test]
fn it_never_passes_the_optimum_of_brute_force() {
    let mut reached = 0;
    for case in [Variant::Parallel, Variant::Modes].into_iter().flat_map(cases) {
        let bound = u128::from(bound(&case.task));
        assert!(bound <= case.optimum, "{case:?}");
        reached += usize::from(bound == case.optimum);
    }
    assert!(reached >= 100, "only {reached} bounds were tight");
}

#[test]
fn larger_tasks_do_not_fit_below_it() {
    for task in tight_tasks(Goal::Makespan) {
        if let Some(refuted) = bound(&task).checked_sub(1) {
            assert_eq!(decide(&task, refuted, View::Parallel, Style::Learn, Rules::ALL), None, "{task:?}");
        }
    }
}

/// If a job could change sides, these would end by 31.
#[test]
fn two_of_three_wide_jobs_share_a_side() {
    assert_eq!(bound(&jobs(10, &[(5, 20), (5, 20), (4, 20), (1, 3)])), 40);
}

#[test]
fn a_third_job_that_just_fits_beside_two_is_sliced() {
    let widths = |task: &Task| Vec::from_iter(relaxation(task).unwrap().items.iter().map(|item| item.size().width));
    assert_eq!(widths(&jobs(10, &[(3, 2), (4, 9), (3, 9)])), [4, 3, 3, 3]);
    assert_eq!(widths(&jobs(9, &[(3, 2), (4, 9), (3, 9)])), [4, 3, 3]);
}

#[test]
fn long_narrow_jobs_are_cut_short() {
    let task = magnified(&jobs(10, &[(5, 20), (5, 20), (4, 20), (1, 3)]), 1_000_000);
    assert_eq!(relaxation(&task).unwrap().items.len(), 3 + MOST_SLICES);
}

#[test]
fn it_leaves_narrow_jobs_to_the_lp() {
    assert_eq!(bound(&jobs(10, &[(2, 7); 6])), 0);
}
