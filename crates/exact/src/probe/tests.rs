use std::sync::Arc;

use peakpack_core::opening;
use peakpack_core::outcome::Bound;
use peakpack_core::scheduler::SharedBounds;
use peakpack_core::settings::Rule;
use peakpack_model::Size;
use peakpack_testkit::{AsRectangles, Variant, cases, checked_value};
use rand::RngExt;

use super::*;

pub fn decide(task: &Task, height: u64, view: View, style: Style, rules: Rules) -> Option<Layout> {
    let rules = rules.eager();
    let mut probe =
        Plan { view, style, rules, seed: 1, memory: 1 << 22, items: Items::All }.probe(task, height, &[])?;
    for _ in 0..20_000 {
        match probe.run(task, 1000) {
            Answer::Open => {}
            Answer::Fits(layout) => return Some(layout),
            Answer::Refuted => return None,
            Answer::GaveUp => break,
        }
    }
    panic!("{view:?} {style:?} gave up on {task:?}")
}

/// On every `stride`-th case: the optimum fits, one less does not, and no relaxation refutes the optimum.
fn assert_decides(style: Style, rules: Rules, stride: usize) {
    for case in Variant::WITH_TOP.into_iter().flat_map(cases).step_by(stride) {
        let (task, optimum) = (&case.task, case.optimum as u64);
        let mut exact = vec![View::of(task.goal)];
        if task.goal == Goal::Height {
            exact.push(View::TurnedRectangles);
            for relaxed in [View::Demand, View::Parallel] {
                assert!(decide(task, optimum, relaxed, style, rules).is_some(), "{relaxed:?} {rules:?} {case:?}");
            }
        }
        for view in exact {
            let layout =
                decide(task, optimum, view, style, rules).unwrap_or_else(|| panic!("{view:?} {rules:?} {case:?}"));
            assert_eq!(checked_value(task, &layout), case.optimum, "{view:?} {rules:?} {case:?}");
            assert_eq!(decide(task, optimum - 1, view, style, rules), None, "{view:?} {rules:?} {case:?}");
        }
    }
}

#[test]
fn all_rules_together_agree_with_brute_force() {
    assert_decides(Style::Dfs, Rules::ALL, 1);
    assert_decides(Style::RestartingDfs, Rules::ALL, 1);
    assert_decides(Style::LazyDfs, Rules::ALL, 1);
    assert_decides(Style::Learn, Rules::ALL, 1);
    assert_decides(Style::Learn, Rules::only(Rule::Mirror), 1);
}

#[test]
fn each_rule_alone_agrees_with_brute_force() {
    Rule::ALL.iter().for_each(|&rule| assert_decides(Style::Dfs, Rules::only(rule), 3));
}

#[test]
fn the_rest_agree_with_brute_force_without_any_one_rule() {
    Rule::ALL.iter().for_each(|&rule| assert_decides(Style::Dfs, Rules::ALL.without(rule), 3));
}

#[test]
fn the_sweep_on_one_thread_agrees_with_brute_force() {
    for case in [Variant::Demand, Variant::Parallel, Variant::Modes].into_iter().flat_map(cases) {
        let (task, optimum, view) = (&case.task, case.optimum as u64, View::of(case.task.goal));
        for rules in [Rules::ALL, Rules::ALL.without(Rule::Wide).without(Rule::Span)] {
            let layout = decide(task, optimum, view, Style::Sweep, rules).unwrap_or_else(|| panic!("{case:?}"));
            assert_eq!(checked_value(task, &layout), case.optimum, "{case:?}");
            assert_eq!(decide(task, optimum - 1, view, Style::Sweep, rules), None, "{case:?}");
        }
    }
}

/// Bounds that begin with a quick answer, and with the `lower` bound for its value.
pub fn bounds_from(task: &Task, lower: impl Fn(u128) -> u128) -> Arc<SharedBounds> {
    let control = Control::default();
    let first = opening::shared_bounds(task, &control).layout().to_vec();
    let bound = Bound { value: lower(task.value(&first)), source: "none" };
    SharedBounds::new(task, first, bound, &control)
}

/// The bound and the best value after the engine of a search on some items has had so many slices, from no bound.
fn gap_after(task: &Task, (items, style, view): (Items, Style, View), slices: usize) -> (u128, u128) {
    let (shared, control) = (bounds_from(task, |_| 0), Control::default());
    let plan = Plan { items, rules: Rules::ALL.eager(), ..Plan::new(view, style, &control, 1) };
    let mut engine = ProbeEngine::new(plan, Direction::High, false);
    (0..slices).find(|_| engine.run(Prover::new(&shared), 1000, &Stop::never()).unwrap() == Flow::Retire);
    assert_eq!(checked_value(task, &shared.layout()), shared.gap().1);
    shared.gap()
}

/// It closes a schedule, and on a strip it must not pass the optimum.
#[test]
fn a_search_that_begins_with_some_items_agrees_with_brute_force() {
    let variants = [Variant::Demand, Variant::Parallel, Variant::Modes, Variant::Strip, Variant::Rotation];
    for case in variants.into_iter().flat_map(cases).step_by(3) {
        let is_strip = case.task.goal == Goal::Height;
        for view in [View::Demand, View::Parallel].into_iter().filter(|view| is_strip || view.goal() == case.task.goal)
        {
            for (items, style) in
                [(Items::Widest, Style::Sweep), (Items::Widest, Style::LearnCounts), (Items::Largest, Style::Learn)]
            {
                let (lower, upper) = gap_after(&case.task, (items, style, view), 1000);
                assert!(lower <= case.optimum && (is_strip || lower == upper), "{items:?} {style:?} {case:?}");
            }
        }
    }
}

/// Only two wide jobs run at once, so seven take four rounds.
#[test]
fn the_widest_items_refute_what_a_sweep_cannot_take_whole() {
    let gap = |items| {
        let narrow = (0..70).map(|index| Size::new(1 + index % 9, 3 + index));
        let task = Task::of_sizes(Goal::Makespan, 4000, narrow.chain(vec![Size::new(1700, 100); 7]));
        gap_after(&task, (items, Style::Sweep, View::Parallel), 1000)
    };
    assert_eq!(gap(Items::Widest), (400, 400));
    assert_eq!(gap(Items::All), (0, 400));
}

/// The box is too wide for a sweep, at any height.
#[test]
fn a_search_that_gives_up_waits_only_while_the_height_can_fall() {
    let sizes = (1..=40).map(|index| Size::new(1000 + 997 * index, 50_021 - 1009 * index));
    let (task, control) = (Task::of_sizes(Goal::Makespan, 100_003, sizes), Control::default());
    for (gap, flow) in [(2, Flow::Idle), (1, Flow::Retire)] {
        let shared = bounds_from(&task, |value| value - gap);
        let plan = Plan { items: Items::Widest, ..Plan::new(View::Parallel, Style::Sweep, &control, 1) };
        let mut engine = ProbeEngine::new(plan, Direction::High, false);
        assert!(engine.run(Prover::new(&shared), 1000, &Stop::never()).unwrap() == flow, "{gap}");
    }
}

/// With every side a million times longer, subset sums no longer fit a bitset.
#[test]
fn long_sides_agree_with_brute_force() {
    for case in Variant::WITH_TOP.into_iter().flat_map(cases).step_by(9) {
        let (task, optimum) = (peakpack_testkit::magnified(&case.task, 1_000_000), case.optimum as u64 * 1_000_000);
        assert!(decide(&task, optimum, View::of(task.goal), Style::Dfs, Rules::ALL).is_some(), "{case:?}");
        assert_eq!(decide(&task, optimum - 1, View::of(task.goal), Style::Dfs, Rules::ALL), None, "{case:?}");
    }
}

/// Tasks of 8 to 11 items that nearly fill a box: too many for brute force, and enough for the
/// learning search to restart and for spare room to be halved.
pub fn tight_tasks(goal: Goal) -> impl Iterator<Item = Task> {
    let mut random = peakpack_testkit::random(11);
    (0..250).map(move |round| {
        let (width, tallest) = (random.random_range(8..=16u64), random.random_range(5..=12));
        let widest = if round % 3 == 0 { width } else { width * 2 / 3 };
        let mut size = |_| Size::new(random.random_range(1..=widest), random.random_range(1..=tallest));
        Task::of_sizes(goal, width, (0..8 + round % 4).map(&mut size))
    })
}

fn fits_by_sat(task: &Task, height: u64) -> bool {
    use crate::sat::backend::{Backend, Cadical};
    let (mut formula, _) =
        crate::sat::encode(task, height, peakpack_core::settings::SumEncoding::Totalizer, 1 << 30, &Stop::never())
            .unwrap();
    let mut solver = Cadical::new(0, &Stop::never());
    solver.add(&formula.take());
    solver.solve(peakpack_checker::sat::Lit::TRUE, None).unwrap()
}

/// The SAT encoding shares neither presolve nor any pruning rule with the searches.
#[test]
fn larger_tight_tasks_agree_with_a_sat_solver() {
    for task in [Goal::Peak, Goal::Makespan, Goal::Height].into_iter().flat_map(tight_tasks) {
        let (view, floor) = (View::of(task.goal), task.area().div_ceil(task.width.into()) as u64);
        let optimum =
            (floor..).find(|&height| decide(&task, height, view, Style::Learn, Rules::ALL).is_some()).unwrap();
        assert!(task.items.len() > 9 || optimum == floor || !fits_by_sat(&task, optimum - 1), "{task:?}");
        for rules in [Rules::ALL, Rules::ALL.without(Rule::Lift).without(Rule::Wide)] {
            let layout = decide(&task, optimum, view, Style::Dfs, rules).unwrap_or_else(|| panic!("{task:?}"));
            assert_eq!(checked_value(&task, &layout), optimum.into(), "{task:?}");
        }
        assert!(view.is_geometric() || decide(&task, optimum - 1, view, Style::Dfs, Rules::ALL).is_none(), "{task:?}");
    }
}

/// Items that fit a width of 24 and the height given: a cut box, less a sliver for a little spare room.
pub fn planted_sizes() -> impl Iterator<Item = (Vec<Size>, u64)> {
    (0..400).map(|seed| {
        let mut sizes = peakpack_testkit::generated("perfect-pinwheel", |options| {
            (options.seed, options.items, options.width, options.height) =
                (seed, Some(12), Some(24), Some(17 + seed % 2));
        })
        .task()
        .sizes();
        sizes.iter_mut().filter(|size| size.width > 1).take(1 + seed as usize % 2).for_each(|size| size.width -= 1);
        (sizes, 17 + seed % 2)
    })
}

#[test]
fn planted_solutions_survive_every_rule() {
    for (sizes, height) in planted_sizes() {
        for view in [View::Demand, View::Parallel, View::Rectangles] {
            let task = Task::of_sizes(view.goal(), 24, sizes.iter().copied());
            for style in [Style::Dfs, Style::RestartingDfs] {
                let layout = decide(&task, height, view, style, Rules::ALL).unwrap_or_else(|| panic!("{task:?}"));
                assert!(checked_value(&task, &layout) <= height.into());
            }
        }
    }
}

#[test]
fn the_lazy_search_goes_on_where_the_untried_moves_would_fill_the_memory() {
    let turnable = |index: u64| {
        let size = Size::new(551 + index % 50, 460 + index / 50);
        peakpack_model::Item::new([size, size.turned()], 0, 1000).unwrap()
    };
    let task = Task { goal: Goal::Height, width: 1000, items: (0..600).map(turnable).collect() };
    let plan =
        |style| Plan { view: View::Rectangles, style, rules: Rules::ALL, seed: 1, memory: 1 << 20, items: Items::All };
    let [stored, lazy] =
        [Style::Dfs, Style::LazyDfs].map(|style| plan(style).probe(&task, 300_000, &[]).unwrap().run(&task, 1 << 24));
    assert!(matches!(stored, Answer::GaveUp));
    assert!(matches!(lazy, Answer::Fits(layout) if checked_value(&task, &layout) <= 300_000));
}
