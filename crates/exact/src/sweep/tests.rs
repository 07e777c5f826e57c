use peakpack_core::control::{Control, Random};
use peakpack_core::presolve::DecisionProblem;
use peakpack_core::presolve::clusters::equivalent;
use peakpack_core::settings::{Rule, Settings};
use peakpack_core::{opening, scheduler};
use peakpack_model::{Item, Layout, Size};
use peakpack_testkit::clusters::{self, Form};
use peakpack_testkit::{Variant, cases, checked_value, random};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::cuts::DualCutPool;
use super::jobs::{Jobs, Set, Shape, Staging, least_large_area, members};
use super::review::Review;
use super::state::{DominanceKey, State};
use super::worker::DfsWorker;
use super::y_check::{YCheck, YVerdict};
use super::*;
use crate::algorithms;
use crate::probe::Style;
use crate::probe::tests::{decide as decide_by, planted_sizes, tight_tasks};
use crate::slices::Slices;

/// Two workers take the shortest turns, so that each goes on from the other's states.
fn decide(task: &Task, height: u64, view: View, rules: Rules) -> Option<Layout> {
    decide_while(task, height, view, rules, |_, _, _| {})
}

/// The same, with a call of `before_turn` before each.
fn decide_while(
    task: &Task,
    height: u64,
    view: View,
    rules: Rules,
    before_turn: impl FnMut(usize, &SharedSearch, &mut DfsWorker),
) -> Option<Layout> {
    settle(view.presolve(task, height, rules)?, task, rules, before_turn)
}

fn settle(
    problem: DecisionProblem,
    task: &Task,
    rules: Rules,
    mut before_turn: impl FnMut(usize, &SharedSearch, &mut DfsWorker),
) -> Option<Layout> {
    let mut search = SharedSearch::new(problem, task.goal == Goal::Height, None, rules).unwrap();
    let mut workers = [(); 2].map(|()| DfsWorker::new(&search.jobs));
    for turn in 0.. {
        before_turn(turn, &search, &mut workers[turn % 2]);
        if let Some(successor) = search.successor() {
            search = successor;
            workers.iter_mut().for_each(DfsWorker::start_over);
        }
        match search.run(&mut workers[turn % 2], 1).unwrap() {
            Verdict::Open => {}
            Verdict::Found(placed) => return Some(search.problem.restore(task, placed)),
            Verdict::Exhausted => return None,
            Verdict::GaveUp => break,
        }
    }
    panic!("it gave up on {task:?}")
}

fn views(goal: Goal) -> Vec<View> {
    if goal == Goal::Height { vec![View::Demand, View::Parallel] } else { vec![View::of(goal)] }
}

fn assert_optimum(task: &Task, optimum: u64, rules: Rules) {
    for view in views(task.goal) {
        let layout = decide(task, optimum, view, rules).unwrap_or_else(|| panic!("{view:?} {rules:?} {task:?}"));
        assert_eq!(checked_value(task, &layout), optimum.into(), "{view:?} {rules:?} {task:?}");
        assert_eq!(decide(task, optimum - 1, view, rules), None, "{view:?} {rules:?} {task:?}");
    }
}

fn assert_agrees_with_brute_force(rules: Rules, stride: usize) {
    for case in [Variant::Strip, Variant::Rotation, Variant::Demand, Variant::Parallel, Variant::Modes]
        .into_iter()
        .flat_map(cases)
        .step_by(stride)
    {
        assert_optimum(&case.task, case.optimum as u64, rules);
    }
}

#[test]
fn all_rules_together_agree_with_brute_force() {
    assert_agrees_with_brute_force(Rules::ALL, 1);
}

#[test]
fn each_rule_alone_agrees_with_brute_force() {
    Rule::ALL.iter().for_each(|&rule| assert_agrees_with_brute_force(Rules::only(rule), 3));
}

#[test]
fn the_rest_agree_with_brute_force_without_any_one_rule() {
    Rule::ALL.iter().for_each(|&rule| assert_agrees_with_brute_force(Rules::ALL.without(rule), 3));
}

/// A few large items, some of them identical, and a few that are small enough for a later stage.
fn staged_tasks(goal: Goal) -> impl Iterator<Item = Task> {
    let mut random = random(12);
    (0..250).map(move |round| {
        let (width, mut sizes) = (random.random_range(12..=24u64), Vec::new());
        for index in 0..8 + round % 3 {
            let sides = if index < 5 + round % 2 { 3..=width * 2 / 3 } else { 1..=4 };
            let size = Size::new(random.random_range(sides.clone()), random.random_range(sides));
            sizes.push(sizes.last().copied().filter(|_| random.random_bool(0.2)).unwrap_or(size));
        }
        Task::of_sizes(goal, width, sizes)
    })
}

/// The learning search shares only presolve with the sweep.
fn optimum_by_learning(task: &Task) -> u64 {
    let fits = |&height: &u64| decide_by(task, height, View::of(task.goal), Style::Learn, Rules::ALL).is_some();
    (task.area().div_ceil(task.width.into()) as u64..).find(fits).unwrap()
}

#[test]
fn larger_tasks_agree_with_the_learning_search() {
    let goals = [Goal::Peak, Goal::Makespan, Goal::Height];
    for task in goals.into_iter().flat_map(|goal| tight_tasks(goal).step_by(3).chain(staged_tasks(goal))) {
        let optimum = optimum_by_learning(&task);
        assert_optimum(&task, optimum, Rules::ALL);
        assert_optimum(&task, optimum, Rules::ALL.without(Rule::Lift).without(Rule::Wide));
    }
}

/// Few different loads, so that many jobs can swap, in the direction of either view.
#[test]
fn tasks_with_equal_loads_agree_with_the_learning_search() {
    let mut random = random(21);
    for (round, goal) in [Goal::Peak, Goal::Makespan, Goal::Height].into_iter().cycle().take(900).enumerate() {
        let size =
            |random: &mut Random| Size::new([2, 2, 3, 3, 5][random.random_range(0..5)], random.random_range(1..=9));
        let is_turned = goal == Goal::Peak || goal == Goal::Height && round % 2 == 0;
        let sizes =
            Vec::from_iter((0..8).map(|_| size(&mut random)).map(|own| if is_turned { own.turned() } else { own }));
        let task = Task::of_sizes(goal, random.random_range(if is_turned { 9..=18 } else { 6..=10 }), sizes);
        let task = if round % 5 == 0 && goal != Goal::Peak { with_shapes(&task, &mut random) } else { task };
        let optimum = optimum_by_learning(&task);
        for rules in [Rules::ALL, Rules::ALL.without(Rule::SmallLast), Rules::only(Rule::LongerFirst)] {
            assert_optimum(&task, optimum, rules);
        }
    }
}

/// Two or three jobs run at once and many are equally long, so that heavier ones can take the place of others.
#[test]
fn tasks_with_heavy_jobs_agree_with_the_learning_search() {
    let (mut random, unstaged) = (random(22), Rules::ALL.without(Rule::SmallLast));
    let unpresolved =
        [Rule::Lift, Rule::Wide, Rule::Span, Rule::LearntWeights].into_iter().fold(unstaged, Rules::without);
    for round in 0..1500 {
        let (machines, longest) = (random.random_range(8..=20), [3, 5, 9][round % 3]);
        let size = |_| Size::new(random.random_range(2..=machines * 2 / 3), random.random_range(1..=longest));
        let task = Task::of_sizes(Goal::Makespan, machines, Vec::from_iter((0..9).map(size)));
        let task = if round % 5 == 0 { with_shapes(&task, &mut random) } else { task };
        let optimum = optimum_by_learning(&task);
        for rules in [Rules::ALL, unstaged, unpresolved, unpresolved.without(Rule::LeftShift)] {
            assert_optimum(&task, optimum, rules);
        }
    }
}

/// No two of the jobs fit side by side.
#[test]
fn jobs_that_run_alone_come_in_the_order_of_their_loads() {
    let orders = |sizes: [(u64, u64); 3], rules| {
        let sizes = sizes.map(|(length, load)| Size::new(length, load));
        let container = Size::new(sizes.iter().map(|size| size.width).sum(), 5);
        let jobs = Jobs::new(&rigid(sizes), container, Staging::default(), false, rules);
        let mut worker = DfsWorker::new(&jobs);
        worker.stack.push(State::root(&jobs, 0, [0; MOST_JOBS]));
        Vec::from_iter(std::iter::from_fn(|| worker.search(&jobs, u64::MAX)).map(|(ends, _)| ends[..3].to_vec()))
    };
    assert_eq!(orders([(1, 3), (2, 4), (3, 5)], Rules::NONE).len(), 6);
    assert_eq!(orders([(1, 3), (2, 4), (3, 5)], Rules::only(Rule::HeavierFirst)), [[6, 5, 3]]);
}

/// Counts the solutions below `state`, and compares the count with that of any state with the same key and time.
fn solutions_below(
    state: &State,
    (jobs, worker): (&Jobs, &mut DfsWorker),
    counts: &mut FxHashMap<(DominanceKey, u32), usize>,
) -> usize {
    if state.left == 0 {
        return 1;
    }
    worker.sample(jobs, state);
    let children = std::mem::take(&mut worker.stack);
    let count = children.iter().map(|child| solutions_below(child, (jobs, worker), counts)).sum();
    if let Some(key) = state.dominance_key(jobs) {
        assert_eq!(*counts.entry((key, state.time)).or_insert(count), count, "{:?} {:?}", jobs.lengths, jobs.loads);
    }
    count
}

/// A key that missed what a swap rule depends on would only seldom lose the last solution, but would often change a count.
#[test]
fn states_with_the_same_key_have_the_same_future() {
    let (mut random, mut solutions) = (random(23), 0);
    for round in 0..1500 {
        let size = |_| Size::new(random.random_range(1..=4), random.random_range(1..=7));
        let mut sizes = Vec::from_iter((0..7).map(size));
        sizes.sort_unstable();
        let container = Size::new(sizes.iter().map(|size| size.area() as u64).sum::<u64>() / 9 + 4, 9);
        let rules = if round % 2 == 0 { Rules::ALL } else { Rules::ALL.without(Rule::LeftShift) };
        let jobs = Jobs::new(&rigid(sizes), container, Staging::default(), false, rules);
        let root = State::root(&jobs, 0, [0; MOST_JOBS]);
        solutions += solutions_below(&root, (&jobs, &mut DfsWorker::new(&jobs)), &mut FxHashMap::default());
    }
    assert!(solutions > 10_000, "only {solutions} solutions");
}

/// A cap and borders, where the bounds would close most cases before a sweep began.
#[test]
fn a_cap_and_borders_agree_with_brute_force_under_any_rules() {
    let rules = Rule::ALL.iter().flat_map(|&rule| [Rules::ALL, Rules::only(rule), Rules::ALL.without(rule)]);
    for (case, rules) in Form::ALL.into_iter().flat_map(clusters::cases).zip(rules.cycle()) {
        let (task, optimum) = (equivalent(&case.task), case.optimum as u64);
        for &view in crate::on_clusters::sweep_views(&task) {
            let decide =
                |height| settle(view.presolve_clusters(&task, height, rules)?, &task.pooled(), rules, |_, _, _| {});
            let layout = decide(optimum).unwrap_or_else(|| panic!("{view:?} {rules:?} {case:?}"));
            assert_eq!(clusters::checked_value(&task, &layout), case.optimum, "{view:?} {rules:?} {case:?}");
            assert_eq!(decide(optimum - 1), None, "{view:?} {rules:?} {case:?}");
        }
    }
}

/// The first items of a task, of which most may turn, or take half the width at about twice the height.
fn with_shapes(task: &Task, random: &mut Random) -> Task {
    let has_modes = task.goal == Goal::Makespan || random.random_bool(0.3);
    let salt = random.random_range(0..5);
    let reshaped = |item: &Item| {
        let size = item.size();
        let other =
            if has_modes { Size::new(size.width.div_ceil(2), 2 * size.height - size.width % 2) } else { size.turned() };
        // Identical items stay identical.
        let is_kept = other.width <= task.width && !(size.width + size.height + salt).is_multiple_of(5);
        Item::new([size, if is_kept { other } else { size }], 0, task.width).unwrap()
    };
    Task { items: task.items.iter().take(8).map(reshaped).collect(), ..*task }
}

#[test]
fn larger_tasks_with_shapes_agree_with_the_learning_search() {
    let (mut random, goals) = (random(15), [Goal::Makespan, Goal::Height]);
    for task in goals.into_iter().flat_map(|goal| tight_tasks(goal).step_by(3).chain(staged_tasks(goal))) {
        let task = with_shapes(&task, &mut random);
        let optimum = optimum_by_learning(&task);
        assert_optimum(&task, optimum, Rules::ALL);
        assert_optimum(&task, optimum, Rules::ALL.without(Rule::Lift).without(Rule::Wide));
    }
}

/// A review samples with the worker that then searches on, and the search begins again in a staging drawn at random.
#[test]
fn reviews_and_other_stagings_change_no_verdict() {
    let (mut random, goals) = (random(17), [Goal::Peak, Goal::Makespan, Goal::Height]);
    for (round, task) in goals.into_iter().flat_map(|goal| staged_tasks(goal).step_by(2)).enumerate() {
        let task = if round % 3 == 0 && task.goal != Goal::Peak { with_shapes(&task, &mut random) } else { task };
        let optimum = optimum_by_learning(&task);
        let mut restage = |turn: usize, search: &SharedSearch, worker: &mut DfsWorker| {
            if turn == 1 {
                let mut review = Review::new(search, &[(Staging::default(), 1000)]);
                while review.step(search, worker, 0).is_none() {}
            } else if turn < 4 {
                search.advise(0.0, search.other_stagings().choose(&mut random).copied());
            }
        };
        for view in views(task.goal) {
            let layout =
                decide_while(&task, optimum, view, Rules::ALL, &mut restage).unwrap_or_else(|| panic!("{task:?}"));
            assert_eq!(checked_value(&task, &layout), optimum.into(), "{view:?} {task:?}");
            assert_eq!(decide_while(&task, optimum - 1, view, Rules::ALL, &mut restage), None, "{view:?} {task:?}");
        }
    }
}

#[test]
fn planted_solutions_are_found_when_items_have_been_turned() {
    for (sizes, height) in planted_sizes().step_by(4) {
        let items = sizes.iter().map(|&size| Item::new([size.turned(), size], 0, 24).unwrap()).collect();
        let task = Task { goal: Goal::Height, width: 24, items };
        for view in views(task.goal) {
            let layout = decide(&task, height, view, Rules::ALL).unwrap_or_else(|| panic!("{view:?} {task:?}"));
            assert!(checked_value(&task, &layout) <= height.into());
        }
    }
}

/// Each depends on a safeguard that fewer than one random task in a thousand needs.
#[test]
fn rare_tasks_agree_with_the_learning_search() {
    let assert_agrees = |goal, width, sizes: &[(u64, u64)]| {
        let task = Task::of_sizes(goal, width, sizes.iter().map(|&(width, height)| Size::new(width, height)));
        assert_optimum(&task, optimum_by_learning(&task), Rules::ALL.without(Rule::Lift).without(Rule::Wide));
    };
    let assert_packs = |width, sizes| assert_agrees(Goal::Height, width, sizes);
    // The dominance table drops solutions of the first stage that a later one needs.
    assert_agrees(Goal::Peak, 8, &[(3, 12), (2, 11), (7, 2), (2, 10), (1, 9), (5, 7), (6, 1)]);
    assert_packs(12, &[(2, 1), (1, 10), (4, 9), (2, 12), (7, 11), (5, 5), (6, 7)]);
    // No optimal packing is a schedule pushed to the left: in a later stage, and in the first.
    assert_packs(12, &[(1, 3), (2, 11), (5, 9), (7, 10), (4, 2), (6, 7), (3, 16), (7, 19), (3, 14)]);
    assert_packs(30, &[(16, 7), (18, 2), (8, 8), (7, 5), (2, 11), (10, 7), (10, 1), (5, 9), (17, 4)]);
    // A dominance key comes again, at an earlier time.
    assert_packs(16, &[(2, 3), (2, 1), (5, 8), (5, 8), (1, 9), (6, 1), (3, 5), (2, 5), (5, 8)]);
    // A dominance key comes again after the search has started over.
    assert_packs(20, &[(4, 1), (2, 1), (11, 5), (12, 5), (8, 1), (2, 3), (11, 5), (5, 2), (6, 2)]);
}

#[test]
fn planted_solutions_are_found() {
    for (sizes, height) in planted_sizes() {
        for goal in [Goal::Peak, Goal::Makespan, Goal::Height] {
            let task = Task::of_sizes(goal, 24, sizes.iter().copied());
            for view in views(goal) {
                let layout = decide(&task, height, view, Rules::ALL).unwrap_or_else(|| panic!("{view:?} {task:?}"));
                assert!(checked_value(&task, &layout) <= height.into());
            }
        }
    }
}

#[test]
fn threads_that_share_a_sweep_prove_the_optimum() {
    let settings = Settings { threads: Some(3), ..Settings::default() };
    for task in [Goal::Peak, Goal::Makespan, Goal::Height].into_iter().flat_map(|goal| staged_tasks(goal).step_by(4)) {
        let (control, optimum) = (Control::new(settings, Stop::never()), optimum_by_learning(&task));
        let view = views(task.goal).into_iter().cycle().nth(optimum as usize + 1).unwrap();
        let sweep = Sweep::new(view, Rules::ALL);
        let engines = Vec::from_iter((0..3).map(|_| sweep.engine(1)));
        let shared = opening::shared_bounds(&task, &control);
        scheduler::run(Arc::clone(&shared), engines, &control).unwrap();
        assert_eq!(shared.heights(), (optimum, optimum), "{task:?}");
        assert_eq!(checked_value(&task, &shared.layout()), optimum.into());
    }
}

#[test]
fn a_climbing_sweep_leaves_only_the_last_height_open() {
    let (settings, mut climbs) = (Settings { threads: Some(2), ..Settings::default() }, 0);
    for case in [Variant::Strip, Variant::Rotation, Variant::Demand, Variant::Parallel].into_iter().flat_map(cases) {
        let (control, task, optimum) = (Control::new(settings, Stop::never()), &case.task, case.optimum as u64);
        for view in views(task.goal) {
            let (sweep, shared) = (Sweep::new(view, Rules::ALL).climbing(), opening::shared_bounds(task, &control));
            let first = shared.heights().0;
            scheduler::run(Arc::clone(&shared), vec![sweep.engine(1), sweep.engine(1)], &control).unwrap();
            let (lower, upper) = shared.heights();
            assert!(lower <= optimum && upper <= lower + 1, "{lower} {upper} {view:?} {case:?}");
            assert_eq!(checked_value(task, &shared.layout()), upper.into());
            climbs += usize::from(lower > first);
        }
    }
    assert!(climbs > 20, "{climbs}");
}

#[test]
fn a_box_suits_up_to_64_shapes() {
    let suits = |count, shapes: &[Size]| {
        let side = shapes[0].width;
        let items = vec![Item::new(shapes.iter().copied(), 0, 8 * side).unwrap(); count];
        Sweep::suits(&Task { goal: Goal::Height, width: 8 * side, items }, 8 * side, Rules::NONE)
    };
    let square = |count, side| suits(count, &[Size::new(side, side / 2)]);
    assert_eq!([square(64, 2), square(65, 2), square(64, 512), square(64, 513)], [true, false, true, false]);
    assert_eq!([32, 33].map(|count| suits(count, &[Size::new(2, 1), Size::new(1, 2)])), [true, false]);

    let rigid = Task::of_sizes(Goal::Height, 4096, std::iter::repeat_n(Size::new(512, 512), 64));
    let turning = Item::new([Size::new(512, 1024), Size::new(1024, 512)], 0, 4096).unwrap();
    for largest in [Task { items: vec![turning; 32], ..rigid }, rigid] {
        assert_optimum(&largest, 4096, Rules::ALL);
    }
}

fn rigid(sizes: impl IntoIterator<Item = Size>) -> Vec<Shape> {
    sizes.into_iter().enumerate().map(|(type_index, size)| Shape { size, type_index, copy: 0 }).collect()
}

fn no_alternatives() -> [Set; MOST_JOBS] {
    std::array::from_fn(|job| 1 << job)
}

fn slices((length, count): (u32, u32)) -> Slices<u32> {
    Slices { length, count }
}

/// The example in the header of `sweep`.
#[test]
fn three_jobs_pass_through_two_stages() {
    let (sizes, container) = ([Size::new(1, 1), Size::new(2, 2), Size::new(3, 2)], Size::new(5, 3));
    let least_large = least_large_area(sizes.map(Size::area).to_vec(), container);
    // The starts of the scheduled jobs, in every solution of the last of so many stages.
    let solutions = |rules, stages| {
        let mut jobs = Jobs::new(&rigid(sizes), container, Staging { least_large, halves_spare: None }, false, rules);
        assert_eq!(Vec::from_iter(jobs.stages.iter().map(|stage| stage.jobs)), [0b110, 0b111]);
        jobs.stages.truncate(stages);
        let mut worker = DfsWorker::new(&jobs);
        worker.stack.push(State::root(&jobs, 0, [0; MOST_JOBS]));
        let starts = |(ends, _): ([u16; MOST_JOBS], _)| {
            Vec::from_iter(members(jobs.stages[stages - 1].jobs).map(|job| u32::from(ends[job]) - jobs.lengths[job]))
        };
        let mut found = Vec::from_iter(std::iter::from_fn(|| worker.search(&jobs, u64::MAX)).map(starts));
        found.sort();
        found
    };
    assert_eq!(solutions(Rules::ALL.without(Rule::Mirror).without(Rule::LongerFirst), 1), [[0, 2], [3, 0]]);
    assert_eq!(solutions(Rules::ALL.without(Rule::Mirror), 1), [[3, 0]]);
    assert_eq!(solutions(Rules::ALL, 1), [[3, 0]]);
    assert_eq!(solutions(Rules::ALL, 2), [[0, 3, 0]]);
}

/// The example in the header of `cuts`.
#[test]
fn a_lifted_cut_refutes_three_jobs_in_two_rows() {
    let whole = slices((5, 2));
    let mut pool = DualCutPool::new([(3, 1); 3], no_alternatives(), whole);
    let may_hold = |pool: &mut DualCutPool, jobs| pool.may_hold(&pool.weigh(jobs), 0, [whole].into_iter());
    assert!(may_hold(&mut pool, 0b111));
    assert!(pool.separate(0b110, &[(2, 1), (5, 1)].map(slices)).0);
    assert!(!may_hold(&mut pool, 0b111));
    assert!([0b011, 0b101, 0b110].into_iter().all(|jobs| may_hold(&mut pool, jobs)));
}

/// The bound and the value with which the algorithm `sweep` ends on jobs of these sizes.
fn swept_alone(width: u64, sizes: &[(u64, u64)]) -> (u128, u128) {
    let task = Task::of_sizes(Goal::Peak, width, sizes.iter().map(|&(width, height)| Size::new(width, height)));
    assert_eq!(algorithms::sweep_objection(&task), None);
    assert!(task.value(&opening::first_answer(&task)) > (LONGEST_SIDE + 1).into());
    let outcome = algorithms::sweep(&task, &Control::new(Settings::default(), Stop::never())).unwrap();
    (outcome.bound.unwrap().value, checked_value(&task, &outcome.layout))
}

#[test]
fn alone_it_looks_below_a_first_answer_that_is_too_high() {
    assert_eq!(swept_alone(2, &[(1, 4001), (1, 2000), (1, 1999)]), (4001, 4001));
}

#[test]
fn alone_it_ends_with_a_gap_if_the_optimum_is_too_high() {
    assert_eq!(swept_alone(2, &[(1, 2501), (1, 2500), (1, 2499)]), (4097, 5000));
}

#[test]
fn a_y_check_that_gives_up_proves_nothing_and_ends_only_a_sweep_that_is_alone() {
    let task = Task::of_sizes(Goal::Height, 5, [Size::new(2, 3); 3]);
    for (sweep, has_skipped, flow, lower) in [
        (Sweep::alone(View::Demand, Rules::NONE), false, Flow::Continue, 6),
        (Sweep::alone(View::Demand, Rules::NONE), true, Flow::Retire, 4),
        (Sweep::new(View::Demand, Rules::NONE), true, Flow::Idle, 4),
    ] {
        let shared = opening::shared_bounds(&task, &Control::new(Settings::default(), Stop::never()));
        let target = sweep.target(Prover::new(&shared)).unwrap();
        let mut participant = Participant::new(&target.search);
        participant.worker.has_skipped = has_skipped;
        let mut engine = SweepEngine { sweep, part: Some((target, participant)) };
        assert_eq!(engine.run(Prover::new(&shared), 1000, &Stop::never()).unwrap(), flow);
        assert_eq!(shared.heights(), (lower, 6));
    }
}

/// Whatever states its cuts came from, a pool never refutes jobs that were dealt to slices of the room.
#[test]
fn learnt_weights_refute_only_what_does_not_fit() {
    let (mut random, mut cuts) = (random(13), 0);
    for round in 0..300 {
        let (length, lines) = if round % 10 == 0 { (4096, 4096) } else { (30, 12) };
        let draw = |_| (random.random_range(length / 8..=length * 2 / 3), random.random_range(1..=lines / 2));
        let sides = Vec::from_iter((0..12).map(draw));
        let mut pool = DualCutPool::new(sides.clone(), no_alternatives(), Slices { length, count: lines });
        for _ in 0..10 {
            let (left, short) = (random.random_range(1..1 << 12), random.random_range(0..lines));
            let room = [(random.random_range(0..length), short), (length, lines - short)].map(slices);
            if pool.separate(left, &room).0 {
                cuts += 1;
            }
            let (mut used, mut dealt) = (vec![0; lines as usize], 0);
            for job in members(random.random_range(1..1 << 12)) {
                used.sort_unstable();
                let (side, crossed) = (sides[job].0, &mut used[..sides[job].1 as usize]);
                if crossed.iter().all(|used| used + side <= length) {
                    crossed.iter_mut().for_each(|used| *used += side);
                    dealt |= 1 << job;
                }
            }
            assert!(pool.may_hold(&pool.weigh(dealt), 0, used.into_iter().map(|used| slices((used, 1)))), "{sides:?}");
        }
    }
    assert!(cuts > 300, "only {cuts} rounds found a cut");
}

/// Whether `spots` can be given heights, by trying every one for each.
fn can_stack(spots: &mut [peakpack_model::Spot], placed: usize, capacity: u64) -> bool {
    let Some(&spot) = spots.get(placed) else { return true };
    (0..=capacity - spot.height).any(|y| {
        spots[placed].y = y;
        let is_clear = |other: &peakpack_model::Spot| {
            spot.right() <= other.x || other.right() <= spot.x || y + spot.height <= other.y || other.top() <= y
        };
        spots[..placed].iter().all(is_clear) && can_stack(spots, placed + 1, capacity)
    })
}

#[test]
fn the_y_check_agrees_with_brute_force() {
    let (mut random, mut impossible) = (random(14), 0);
    for _ in 0..20_000 {
        let (container, mut spots) = (Size::new(8, random.random_range(4..=6)), Vec::new());
        let mut loads = [0; 8];
        for _ in 0..60 {
            let size = Size::new(random.random_range(1..=3), random.random_range(1..=3));
            let spot = size.at(random.random_range(0..=container.width - size.width), 0);
            let crossed = &mut loads[spot.x as usize..spot.right() as usize];
            if crossed.iter().all(|load| load + size.height <= container.height) {
                crossed.iter_mut().for_each(|load| *load += size.height);
                spots.push(spot);
            }
        }
        // An item of width 1 and height 1 can always be put in last.
        spots.retain(|spot| spot.size().area() > 1);
        spots.sort_by_key(|spot| spot.size());
        let jobs =
            Jobs::new(&rigid(spots.iter().map(|spot| spot.size())), container, Staging::default(), true, Rules::ALL);
        let ends: [u16; MOST_JOBS] = std::array::from_fn(|job| spots.get(job).map_or(0, |spot| spot.right() as u16));
        match YCheck::run(&jobs, jobs.stages[0].jobs, &ends, u64::MAX).0 {
            YVerdict::Packing(levels) => {
                spots.iter_mut().zip(levels).for_each(|(spot, level)| spot.y = level.into());
                let task = Task::of_sizes(Goal::Height, container.width, spots.iter().map(|spot| spot.size()));
                assert!(checked_value(&task, &spots) <= container.height.into());
            }
            YVerdict::Impossible => {
                impossible += 1;
                spots.sort_by_key(|spot| spot.x);
                assert!(!can_stack(&mut spots, 0, container.height), "{spots:?}");
            }
            YVerdict::Unknown => panic!("{spots:?}"),
        }
    }
    assert!(impossible >= 5, "only {impossible} schedules were no packing");
}
