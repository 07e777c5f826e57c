use peakpack_core::settings::Rules;
use peakpack_model::{Goal, Size, Task};
use peakpack_testkit::{AsRectangles, Variant, cases, checked_value, generated, random};
use rand::RngExt;

use super::features::logarithm;
use super::jobs::members;
use super::state::State;
use super::*;
use crate::beam::partial::Placement;

fn trial(task: &Task, height: u64, has_weights: bool) -> Option<(DecisionProblem, Trial)> {
    let view = View::of(task.goal);
    let problem = view.presolve(task, height, Rules::NONE)?;
    Trial::new(&problem, view, has_weights).map(|trial| (problem, trial))
}

/// The placements of a pass that goes on from `kept` in short slices, once the checker has accepted them.
fn found(task: &Task, height: u64, has_weights: bool, width: f32, kept: &[Placement]) -> Option<Vec<Placement>> {
    let ((problem, Trial { shapes, jobs }), mut pass) = (trial(task, height, has_weights)?, FittedPass::default());
    pass.begin(&shapes, &jobs, width, kept, &mut random(1));
    let placements = loop {
        match pass.run(&shapes, &jobs, 10_000, &mut ()).0 {
            Progress::Paused => {}
            Progress::Failed { .. } => return None,
            Progress::Found(placements) => break placements,
        }
    };
    let spots = placements.iter().map(|&Placement { shape, x, y }| shapes.spot(&problem, shape, x, y));
    assert!(checked_value(task, &problem.restore(task, spots)) <= height.into());
    Some(placements)
}

/// So none of the tests that drop a state is too strict.
#[test]
fn a_wide_pass_reaches_the_optima_of_brute_force() {
    let mut count = 0;
    for case in [Variant::Demand, Variant::Parallel].into_iter().flat_map(cases) {
        let (task, optimum) = (&case.task, case.optimum as u64);
        for has_weights in [false, true].into_iter().filter(|_| trial(task, optimum, false).is_some()) {
            assert!(found(task, optimum, has_weights, 1000.0, &[]).is_some(), "{task:?}");
            assert!(found(task, optimum - 1, has_weights, 1000.0, &[]).is_none(), "{task:?}");
            count += 1;
        }
    }
    assert!(count > 1000, "{count}");
}

/// These seeds played no part in the fitting.
#[test]
fn a_narrow_pass_comes_near_the_area() {
    for goal in [Goal::Makespan, Goal::Peak] {
        let is_filled = |seed: &u64| {
            let instance = generated("class6", |options| (options.seed, options.items) = (*seed, Some(100)));
            let task = Task { goal, ..instance.task().clone() };
            let area: u128 = task.items.iter().map(|item| item.size().area()).sum();
            found(&task, area.div_ceil(task.width.into()) as u64 + 3, false, 100.0, &[]).is_some()
        };
        assert!((0..100).filter(is_filled).count() >= 85, "{goal:?}");
    }
}

#[test]
fn a_pass_goes_on_from_any_first_part_of_a_schedule() {
    let instance = generated("class5", |options| options.items = Some(30));
    let task = Task { goal: Goal::Makespan, ..instance.task().clone() };
    let (height, whole) = (1..).find_map(|height| Some((height, found(&task, height, true, 10.0, &[])?))).unwrap();
    let starts = |placements: &[Placement]| Vec::from_iter(placements.iter().map(|own| (own.shape, own.y)));
    for count in 0..whole.len() {
        let again = found(&task, height + 20, true, 100.0, &whole[..count]).unwrap();
        assert_eq!(starts(&again[..count]), starts(&whole[..count]));
    }
}

#[test]
fn it_takes_boxes_up_to_each_limit() {
    let is_filled = |width, height, count, size| {
        let task = Task::of_sizes(Goal::Makespan, width, vec![size; count]);
        let is_taken = trial(&task, height, false).is_some();
        assert_eq!(found(&task, height, false, 2.0, &[]).is_some(), is_taken);
        is_taken
    };
    for (past, expected) in [(0, true), (1, false)] {
        assert_eq!(is_filled(200, 1, 128 + past as usize, Size::new(1, 1)), expected);
        assert_eq!(is_filled(5000, 3, 3, Size::new(4096 + past, 1)), expected);
        assert_eq!(is_filled(3, 5000, 3, Size::new(1, 4096 + past)), expected);
        assert_eq!(is_filled(32_768 + past, 32_768, 64, Size::new(4096, 4096)), expected);
        assert_eq!(is_filled(32_768, 32_768 + past, 64, Size::new(4096, 4096)), expected);
    }
}

#[test]
fn a_state_has_the_sums_of_the_jobs_that_are_left() {
    let mut random = random(2);
    for longest in [3, 20, 100, 200] {
        let sizes = Vec::from_iter((0..60).map(|_| [(); 2].map(|()| random.random_range(1..=longest))));
        let task =
            Task::of_sizes(Goal::Makespan, 20_000, sizes.iter().map(|&[width, height]| Size::new(width, height)));
        let (Trial { shapes, jobs }, mut steps) = (trial(&task, 200, false).unwrap().1, Vec::new());
        let mut state = State::empty(&shapes, &jobs, &mut steps);
        while state.left != 0 {
            let job = members(state.left).nth(random.random_range(0..state.left.count_ones() as usize)).unwrap();
            state.start(&jobs, job, &std::mem::take(&mut steps), &mut steps);
            let left = || members(state.left).map(|job| jobs.all[job]);
            let expected = left().fold([peakpack_core::sums::SmallSums::ZERO; 2], |[widths, heights], job| {
                [widths.with(job.width as u64), heights.with(job.height as u64)]
            });
            assert_eq!(state.sums, expected);
            assert_eq!(state.area, left().map(|job| job.width * job.height).sum::<i32>());
        }
    }
}

#[test]
fn the_logarithm_has_five_digits() {
    for number in (-200..700).map(|power| 1.03f32.powi(power)) {
        assert!((logarithm(number) - number.ln()).abs() < 1e-5, "{number}");
    }
}
