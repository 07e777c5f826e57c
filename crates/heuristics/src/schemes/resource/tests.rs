//! The LPs and the cases of the schemes for one resource.

use peakpack_core::settings::Settings;
use peakpack_model::{ClusterTask, Problem, Spot};
use peakpack_testkit::clusters::{checked_value, generated_task, generated_witness};

use super::afptas::resource_afptas;
use super::aptas::resource_aptas;
use super::plan::Plan;
use super::three_halves::{self, resource_three_halves};
use super::{rows, windows};
use crate::schemes::caps::Caps;
use crate::schemes::classes::exceeds;
use crate::schemes::input::SchemeInput;
use crate::schemes::ladder::Scheme;
use crate::schemes::tests::on_clusters::{assert_needs_lp, guided};
use crate::schemes::tests::{on_first_rung, without_lps};

#[test]
fn the_configuration_lp_finds_the_rows_that_are_full() {
    let task = generated_task("tight-rows", |_| ());
    assert_needs_lp(resource_afptas, &task, "0.02");
    assert_needs_lp(resource_aptas, &task, "0.02");
}

#[test]
fn the_lp_over_starts_finds_the_times_that_add_up() {
    assert_needs_lp(resource_aptas, &generated_task("tight-times", |_| ()), "0.05");
}

/// The configuration LP runs both times, so only the LP over windows makes the difference.
#[test]
fn the_lp_over_windows_puts_the_narrow_jobs_beside_the_wide_ones() {
    let task = ClusterTask { machines: Some(5), ..generated_task("tight-rows", |_| ()) };
    let makespan = |input: &SchemeInput, lp_work: u64| {
        let (groups, mut plan) = (rows::geometric_groups(&task, &Vec::from_iter(0..2000), 8), Plan::new(&task));
        let wide = groups.partition_point(|group| exceeds(group.width, task.width, 4));
        let split = rows::solve(&groups, &[rows::open_bin(&task)], input, &mut plan.effort);
        let parts = windows::wide_parts(&task, &split, &groups, wide);
        let (merged, limited) =
            (windows::merged(&task, &parts, 4), SchemeInput { caps: Caps { lp_work, ..input.caps }, ..*input });
        let solved = windows::solve((&parts, &merged), (&groups, wide), &limited, &mut plan.effort);
        let rest = plan.put_windows(solved, &merged, groups, input);
        plan.put_on_top("top", &rest);
        checked_value(&task, &peakpack_core::outcome::ItemBox::layout(&plan.settled()))
    };
    on_first_rung(&task.as_one_cluster(), 30_000, |input| {
        let input = SchemeInput { clusters: Some(&task), ..*input };
        let [with, without] = [input.caps.lp_work, 0].map(|lp_work| makespan(&input, lp_work));
        assert!(with <= 30_600 && without > 30_600, "{with} and {without}");
    });
}

#[test]
fn each_case_of_the_afptas_has_its_instance() {
    for (size, case) in (1..).zip(["no-windows", "stacks-by-machines", "one-stack"]) {
        let run =
            guided(resource_afptas, &generated_task("afptas-case", |options| options.size = Some(size)), "1", |caps| {
                caps
            });
        assert_eq!((run.is_good, run.case), (true, Some(case)));
    }
}

/// The LP starts all narrow jobs of these instances, so it is switched off to leave some for the gap.
#[test]
fn the_huge_jobs_of_each_case_end_together_and_a_gap_takes_what_is_left_out() {
    for size in 1..=7 {
        let task = generated_task("three-halves-case", |options| options.size = Some(size));
        let [usual, bare] =
            [|caps| caps, without_lps].map(|adjust| guided(resource_three_halves, &task, "0.01", adjust));
        assert!(usual.is_good && usual.case == Some("common-end"), "case {size}");
        assert!(bare.is_good && bare.kinds.contains(&"gap"), "case {size}: {:?}", bare.kinds);
    }
}

#[test]
fn the_early_common_end_serves_the_cases_in_which_the_lemma_takes_it() {
    let only_early = |task: &ClusterTask, settings: &Settings| Scheme {
        build: |input| three_halves::build(input, |case| case == "early-common-end"),
        ..resource_three_halves(task, settings)
    };
    for size in [3, 5, 6] {
        let task = generated_task("three-halves-case", |options| options.size = Some(size));
        assert!(guided(only_early, &task, "0.01", |caps| caps).is_good, "case {size}");
    }
}

/// Below 24 machines there is no additive term, and these jobs have medium times on every rung.
#[test]
fn the_aptas_is_certified_where_no_class_of_medium_jobs_is_light() {
    for machines in [20, 23, 40] {
        let task =
            generated_task("full-resource", |options| (options.items, options.machines) = (Some(2000), Some(machines)));
        assert!(guided(resource_aptas, &task, "0.1", |caps| caps).is_good, "{machines} machines");
    }
}

#[test]
fn three_halves_certifies_where_every_list_needs_nearly_twice_the_optimum() {
    let task = generated_task("mixed-needs", |options| options.problem = Some(Problem::Resource));
    let optimum = task.value(&generated_witness("mixed-needs", |_| ()));
    let measures: [fn(Spot) -> u128; 3] = [|job| job.height.into(), |job| job.width.into(), |job| job.size().area()];
    for measure in measures {
        let mut order = Vec::from_iter(0..task.jobs.len());
        order.sort_by_key(|&job| std::cmp::Reverse(measure(task.jobs[job].at(0, 0))));
        assert!(10 * task.value(&peakpack_core::fast::list::in_order(&task, &order)) > 16 * optimum);
    }
    assert!(guided(resource_three_halves, &task, "0.1", |caps| caps).is_good);
}

/// The case of Lemma 7.12 for a schedule in which every job is large or huge, with k = 48 and α = 1/(k·(k + 1)).
fn case_of_lemma(task: &ClusterTask, schedule: &[Spot]) -> &'static str {
    const LEFT_OUT: usize = 48;
    let (optimum, gap) = (task.value(schedule) as u64, task.width / (LEFT_OUT as u64 + 1));
    let (half, is_huge) = (optimum / 2, |job: &Spot| 2 * job.height > optimum);
    let early_past =
        |time: u64| Vec::from_iter(schedule.iter().copied().filter(|job| job.y < half && job.top() > time));
    let width = |jobs: &[Spot]| jobs.iter().map(|job| job.width).sum::<u64>();
    let large_width_past = |time: u64| width(&Vec::from_iter(early_past(time).into_iter().filter(|job| !is_huge(job))));
    let first = |from: u64, holds: &dyn Fn(u64) -> bool| (from..).find(|&time| holds(time)).unwrap();
    let tau = first(half, &|time| early_past(time).len() + LEFT_OUT <= task.most_at_once() as usize);
    let rho = first(tau, &|time| early_past(time).len() <= LEFT_OUT);
    let late = Vec::from_iter(schedule.iter().copied().filter(|job| (half..tau).contains(&job.y) && job.top() > tau));
    let is_roomy = |jobs: &[Spot]| width(jobs) + gap <= task.width;
    if is_roomy(&early_past(tau)) {
        let widest = late.iter().max_by_key(|job| job.width).filter(|_| !is_roomy(&late));
        widest.map_or("1.1", |job| if rho >= job.top() { "1.2.1" } else { "1.2.2" })
    } else if large_width_past(half) >= 2 * gap {
        let relief = first(tau, &|time| large_width_past(time) + gap <= large_width_past(half));
        if rho >= relief { "2.1.1" } else { "2.1.2" }
    } else if width(&early_past(rho)) >= gap {
        "2.2.1"
    } else {
        "2.2.2"
    }
}

#[test]
fn each_case_of_lemma_7_12_has_its_optimal_schedule() {
    for (size, case) in (1..).zip(["1.1", "1.2.1", "1.2.2", "2.1.1", "2.1.2", "2.2.1", "2.2.2"]) {
        let task = generated_task("three-halves-case", |options| options.size = Some(size));
        let witness = generated_witness("three-halves-case", |options| options.size = Some(size));
        assert_eq!((checked_value(&task, &witness), case_of_lemma(&task, &witness)), (task.longest().into(), case));
    }
}
