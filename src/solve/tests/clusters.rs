//! `resource`, and every problem on several clusters.

use peakpack_model::{ClusterTask, Size};
use peakpack_testkit::clusters::{Case, Form, cases};
use peakpack_testkit::random;

use super::options;
use crate::{Algorithm, AlgorithmKind, ErrorKind, Instance, Options, Rule, Solution, Status, algorithms, solve};

fn of_kind(kind: AlgorithmKind) -> impl Iterator<Item = &'static Algorithm> {
    algorithms().iter().filter(move |algorithm| algorithm.kind == kind)
}

fn all_cases() -> impl Iterator<Item = &'static Case> {
    Form::ALL.into_iter().flat_map(cases)
}

/// The answer, if the algorithm applies. It must keep all that the algorithm promises.
fn sound_answer(case: &Case, algorithm: &Algorithm, options: &Options) -> Option<Solution> {
    if !algorithm.applies_to(&case.instance) {
        assert_eq!(solve(&case.instance, options).unwrap_err().kind(), ErrorKind::Precondition);
        return None;
    }
    let name = algorithm.name;
    let solution = solve(&case.instance, options).unwrap_or_else(|error| panic!("{name}: {error} on {case:?}"));
    let (optimum, objective) = (case.optimum as f64, solution.objective.to_f64());
    assert!(solution.lower_bound.to_f64() <= optimum && optimum <= objective, "{name} on {case:?}");
    if matches!(algorithm.kind, AlgorithmKind::Default | AlgorithmKind::Exact) {
        assert_eq!(solution.status, Status::Optimal, "{name} on {case:?}");
    }
    let ratio = algorithm.ratio_on(&case.instance, options).unwrap_or(f64::INFINITY);
    assert!(objective <= ratio * optimum + 1e-9, "{name} on {case:?}");
    Some(solution)
}

/// How many of the cases the algorithm applies to.
fn count_sound<'a>(cases: impl Iterator<Item = &'a Case>, algorithm: &Algorithm, options: &Options) -> usize {
    cases.filter_map(|case| sound_answer(case, algorithm, options)).count()
}

fn stated(is_geometric: bool, width: u64, machines: Option<u64>, clusters: u64, jobs: &[(u64, u64, usize)]) -> Case {
    let jobs = jobs.iter().flat_map(|&(width, time, count)| vec![Size::new(width, time); count]).collect();
    Case::new(ClusterTask { is_geometric, width, machines, clusters, jobs })
}

#[test]
fn cases_that_tell_the_models_apart_have_their_optima() {
    let mut table = vec![
        // Either limit alone allows less.
        (stated(false, 10, Some(3), 1, &[(9, 1, 1), (7, 1, 1), (1, 1, 4)]), 3),
        (stated(false, 4, Some(2), 1, &[(4, 2, 1), (1, 2, 3)]), 6),
        // A job of width 0 takes a machine.
        (stated(false, 4, Some(2), 1, &[(0, 2, 3)]), 4),
        (stated(false, 1, None, 3, &[(1, 1, 2)]), 1),
        // Pooled clusters would allow 1, here and in the next.
        (stated(false, 4, Some(2), 2, &[(4, 1, 1), (1, 1, 3)]), 2),
    ];
    for is_geometric in [false, true] {
        table.push((stated(is_geometric, 6, None, 2, &[(4, 1, 3)]), 2));
        table.push((stated(is_geometric, 6, None, 2, &[(3, 1, 2), (2, 1, 3)]), 1));
    }
    for (case, optimum) in &table {
        assert_eq!(case.optimum, *optimum);
        let answers =
            algorithms().iter().filter_map(|algorithm| sound_answer(case, algorithm, &options(algorithm.name)));
        assert!(answers.count() >= 6);
    }
    for cut in ["cluster-partition", "widest-first"] {
        assert_eq!(solve(&table[3].0.instance, &options(cut)).unwrap().objective, 2.into(), "{cut}");
    }
}

#[test]
fn auto_proves_the_brute_force_optimum_on_one_thread_and_on_several() {
    assert_eq!(count_sound(all_cases(), &algorithms()[0], &options("auto")), 8000);
    count_sound(all_cases().step_by(5), &algorithms()[0], &Options { threads: Some(3), ..Options::default() });
}

#[test]
fn exact_methods_prove_the_brute_force_optimum() {
    for name in ["branch-and-bound", "sweep", "learning", "sat", "ilp"] {
        let algorithm = super::catalog::find(name).unwrap();
        // The integer solvers are slow even here.
        let quick = all_cases().filter(|case| name != "ilp" || case.task.jobs.len() <= 4 || case.optimum <= 5);
        assert!(count_sound(quick, algorithm, &options(name)) >= if name == "ilp" { 400 } else { 2000 }, "{name}");
    }
}

/// The bounds close most tiny cases, so the searches are compared on larger ones.
#[test]
fn the_searches_agree_beyond_brute_force_with_any_rule_switched_off() {
    let mut random = random(8);
    for (form, rule) in Form::ALL.into_iter().cycle().zip(Rule::ALL.iter().cycle()).take(600) {
        let instance = Instance::of_cluster_task(&form.draw(&mut random, 9));
        let optimum = |name: &str, without: Vec<Rule>| {
            let solution = solve(&instance, &Options { without, ..options(name) }).unwrap();
            assert_eq!(solution.status, Status::Optimal, "{name} on {:?}", instance.spec());
            solution.objective
        };
        let expected = optimum("learning", Vec::new());
        for name in ["branch-and-bound", "sweep", "auto"] {
            assert_eq!(optimum(name, vec![*rule]), expected, "{name} without {rule} on {:?}", instance.spec());
        }
    }
}

#[test]
fn no_bound_exceeds_the_optimum() {
    for case in all_cases() {
        let bounds = crate::bounds(&case.instance, &Options::default());
        assert!(bounds.best.to_f64() <= case.optimum as f64, "{bounds:?} on {case:?}");
    }
}

#[test]
fn fast_algorithms_and_local_search_are_valid_and_keep_their_ratios() {
    let counts =
        of_kind(AlgorithmKind::Fast).map(|fast| (fast.name, count_sound(all_cases(), fast, &options(fast.name))));
    assert_eq!(Vec::from_iter(counts.filter(|count| count.1 > 0)), [("list", 2000), ("widest-first", 2000)]);
    for search in of_kind(AlgorithmKind::Search) {
        assert_eq!(count_sound(all_cases().step_by(10), search, &options(search.name)), 800);
    }
}

fn assert_guarantee_holds(name: &str, guarantee: fn(f64, f64) -> f64) {
    let algorithm = super::catalog::find(name).unwrap();
    let epsilons = if name == "cluster-partition" { &["0.1"][..] } else { &["1", "0.25", "0.02"] };
    for epsilon in epsilons {
        let (options, mut count) = (Options { epsilon: epsilon.parse().unwrap(), ..options(name) }, 0);
        for case in all_cases().step_by(if name == "aeptas" { 4 } else { 1 }) {
            let Some(solution) = sound_answer(case, algorithm, &options) else { continue };
            let limit = guarantee(options.epsilon.to_f64(), case.optimum as f64);
            assert!(solution.guarantee.unwrap().certified && solution.objective.to_f64() <= limit + 1e-9, "{case:?}");
            count += 1;
        }
        assert!(count >= 2000);
    }
}

/// On so few jobs the climb must end with an answer that needs no additive term.
#[test]
fn resource_afptas_keeps_its_guarantee() {
    assert_guarantee_holds("resource-afptas", |epsilon, optimum| (1.0 + epsilon) * optimum);
}

#[test]
fn resource_aptas_keeps_its_guarantee() {
    assert_guarantee_holds("resource-aptas", |epsilon, optimum| (1.0 + epsilon) * optimum);
}

#[test]
fn resource_three_halves_keeps_its_guarantee() {
    assert_guarantee_holds("resource-three-halves", |epsilon, optimum| (1.5 + epsilon) * optimum);
}

#[test]
fn aeptas_keeps_its_guarantee() {
    assert_guarantee_holds("aeptas", |epsilon, optimum| (1.0 + epsilon) * optimum);
}

#[test]
fn cluster_partition_keeps_its_guarantee() {
    assert_guarantee_holds("cluster-partition", |_, optimum| 2.0 * optimum);
}

#[test]
fn empty_jobs_and_common_divisors_change_nothing() {
    let mut random = random(9);
    for form in Form::ALL.into_iter().cycle().take(200) {
        let task = form.draw(&mut random, 4);
        let doubled = task.jobs.iter().map(|job| Size::new(2 * job.width, 2 * job.height));
        let empty = [Size::new(0, 7), Size::new(2, 0), Size::new(0, 0)];
        let case =
            Case::new(ClusterTask { width: 2 * task.width + 1, ..task.with_jobs(empty.into_iter().chain(doubled)) });
        algorithms().iter().for_each(|algorithm| drop(sound_answer(&case, algorithm, &options(algorithm.name))));
    }
}

#[test]
fn a_question_about_one_makespan_is_decided() {
    for case in all_cases().step_by(7) {
        for (limit, fits) in [(case.optimum - 1, false), (case.optimum, true)] {
            let options = Options { at_most: Some((limit as u64).into()), ..options("auto") };
            assert_eq!(solve(&case.instance, &options).unwrap().fits(), Some(fits), "{case:?}");
        }
    }
}

/// Each width grows by less than its share of what the cluster gains, so the same jobs fit side by side.
#[test]
fn huge_widths_without_a_common_divisor_change_nothing() {
    const FACTOR: u64 = 1 << 50;
    for case in all_cases().step_by(40) {
        let job = |(noise, job): (u64, &Size)| Size::new(job.width * FACTOR + noise.min(job.width), job.height << 40);
        let task = ClusterTask {
            width: case.task.width * FACTOR + 99,
            ..case.task.with_jobs((1..).zip(&case.task.jobs).map(job))
        };
        let huge = Case { instance: Instance::of_cluster_task(&task), task, optimum: case.optimum << 40 };
        for algorithm in algorithms().iter().filter(|algorithm| !["sat", "ilp", "learning"].contains(&algorithm.name)) {
            sound_answer(&huge, algorithm, &options(algorithm.name));
        }
    }
}
