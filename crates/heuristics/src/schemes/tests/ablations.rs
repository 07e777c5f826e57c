//! For each dynamic program and each LP, an instance that the guided rungs certify with it and not without it.

use peakpack_core::bounds;
use peakpack_core::control::{Control, Stop};
use peakpack_core::outcome::Bound;
use peakpack_core::settings::Settings;
use peakpack_model::{Goal, Problem, Size, Task};
use peakpack_testkit::{AsRectangles, GenerateOptions, checked_value, generated};

use super::{without_lps, without_programs};
use crate::schemes::caps::Caps;
use crate::schemes::deppert::asymptotic::deppert_asymptotic;
use crate::schemes::galvez::short_tasks::short_tasks;
use crate::schemes::jansen_rau::jansen_rau;
use crate::schemes::jansen_thoele::jansen_thoele;
use crate::schemes::kenyon_remila::kenyon_remila;
use crate::schemes::ladder::{Climb, Scheme};

type Named = fn(&Task, &Settings) -> Scheme;

fn certifies(scheme: Named, task: &Task, epsilon: &str, adjust: fn(Caps) -> Caps) -> bool {
    let control = Control::new(Settings { epsilon: epsilon.parse().unwrap(), ..Settings::default() }, Stop::never());
    let scheme = Scheme { refines_to: None, ..scheme(task, &control.settings) };
    let mut climb = Climb::new(&scheme, task, &control);
    climb.guided_rungs(adjust);
    climb.best.iter().for_each(|best| assert_eq!(checked_value(task, &best.built.layout()), best.value));
    climb.is_certified()
}

#[track_caller]
fn assert_decides(without: fn(Caps) -> Caps, scheme: Named, task: &Task, epsilon: &str) {
    let verdicts = [|caps| caps, without].map(|adjust| certifies(scheme, task, epsilon, adjust));
    assert_eq!(verdicts, [true, false]);
}

fn family(name: &str, problem: Problem, items: u64, choose: impl FnOnce(&mut GenerateOptions)) -> Task {
    let instance = generated(name, |options| {
        (options.problem, options.items) = (Some(problem), Some(items));
        choose(options);
    });
    instance.task().clone()
}

fn copies(goal: Goal, width: u64, items: &[(u64, u64, usize)]) -> Task {
    Task::of_sizes(goal, width, items.iter().flat_map(|&(width, height, count)| vec![Size::new(width, height); count]))
}

fn rows(problem: Problem, count: u64, items: u64) -> Task {
    family("uneven-rows", problem, items, |options| (options.size, options.width) = (Some(count), Some(100_000)))
}

#[test]
fn the_program_on_two_and_on_three_shelves() {
    assert_decides(without_programs, jansen_rau, &rows(Problem::Strip, 2, 40), "0.1");
    assert_decides(without_programs, jansen_rau, &rows(Problem::Strip, 3, 60), "0.02");
}

/// No bitset is long enough for these widths.
#[test]
fn the_program_over_whole_vectors() {
    let task =
        family("uneven-rows", Problem::Strip, 24, |options| (options.size, options.width) = (Some(3), Some(1 << 40)));
    assert_decides(|caps| Caps { dp_work: 0, thorough_dp_work: 0, ..caps }, jansen_rau, &task, "0.02");
}

#[test]
fn the_program_over_slots() {
    assert_decides(without_programs, jansen_thoele, &rows(Problem::Parallel, 2, 40), "0.1");
    assert_decides(without_programs, jansen_thoele, &rows(Problem::Parallel, 5, 100), "0.1");
}

/// The jobs are low, so only the columns of the LP's layers are filled by a program.
#[test]
fn the_program_for_one_box() {
    let lengths = rows(Problem::Strip, 2, 40).sizes().into_iter().map(|size| size.width);
    let task = Task::of_sizes(Goal::Makespan, 2, lengths.map(|length| Size::new(1, length)));
    assert_decides(without_programs, jansen_thoele, &task, "0.000001");
}

#[test]
fn the_lp_that_chooses_shapes() {
    let task = family("wasteful-modes", Problem::Parallel, 24, |_| {});
    assert_decides(without_lps, jansen_thoele, &task, "0.1");
    assert_decides(without_lps, jansen_rau, &Task { goal: Goal::Height, ..task }, "0.1");
}

/// Next fit by height puts the narrower items in rows of their own.
#[test]
fn the_configuration_lp_for_wide_items() {
    let task = copies(Goal::Height, 100, &[(51, 101, 8000), (49, 100, 8000)]);
    assert_decides(without_lps, jansen_rau, &task, "0.1");
    assert_decides(without_lps, kenyon_remila, &task, "0.3");
}

/// The narrow items must stand beside the large one.
#[test]
fn the_lp_over_snapshots_and_the_configuration_lp_for_vertical_jobs() {
    let items = [(2400, 100, 1), (1, 50, 2 * 5800)];
    assert_decides(without_lps, jansen_thoele, &copies(Goal::Height, 8200, &items), "0.1");
    let items = [(4200, 300, 3), (1, 300, 3 * 4000)];
    assert_decides(without_lps, deppert_asymptotic, &copies(Goal::Peak, 8200, &items), "0.1");
}

/// First fit starts all long tasks at once, and then only one short task fits behind each.
#[test]
fn the_lp_over_start_points() {
    let task = |count: usize| copies(Goal::Peak, 1000, &[(500, 1, 2 * count), (333, 1, 3 * count)]);
    assert_decides(without_lps, short_tasks, &task(600), "0.05");
    assert_decides(without_lps, deppert_asymptotic, &task(2400), "0.05");
}

/// Without it, the bounds could certify no schedule at all.
#[test]
fn the_lp_that_refutes_guesses() {
    let task = family("two-widths", Problem::Parallel, 600, |_| {});
    assert!(certifies(jansen_thoele, &task, "0.02", |caps| caps));
    let (grouped, others): (Vec<Bound>, Vec<Bound>) =
        bounds::each(&task, &Stop::never()).into_iter().partition(|bound| bound.source.starts_with("lp-groups"));
    assert!(
        others
            .iter()
            .filter(|bound| bound.source != "height-sums")
            .all(|bound| 102 * bound.value < 100 * grouped[0].value)
    );
}
