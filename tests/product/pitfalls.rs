//! What users of other solvers trip over, on every algorithm that applies.

use std::time::Duration;

use peakpack::{
    Algorithm, AlgorithmKind, Decimal, ErrorKind, Instance, InstanceSpec, ItemSpec, Options, Problem, Solution, Status,
    algorithms, solve,
};

const PROBLEMS: [Problem; 3] = [Problem::Strip, Problem::Demand, Problem::Parallel];

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn options(algorithm: &Algorithm) -> Options {
    let mut options = Options::default();
    (options.algorithm, options.threads) = (algorithm.name.into(), Some(1));
    options.iteration_limit = (algorithm.kind == AlgorithmKind::Search).then_some(10);
    options
}

fn applying(instance: &Instance) -> impl Iterator<Item = &'static Algorithm> {
    algorithms().iter().filter(|algorithm| algorithm.applies_to(instance))
}

fn answers(spec: InstanceSpec) -> Vec<(&'static Algorithm, Solution)> {
    let instance = Instance::new(spec).unwrap();
    let run = |algorithm| {
        (algorithm, solve(&instance, &options(algorithm)).unwrap_or_else(|error| panic!("{algorithm:?}: {error}")))
    };
    applying(&instance).map(run).collect()
}

#[test]
fn a_tenth_and_two_tenths_fill_three_tenths() {
    for problem in [Problem::Strip, Problem::Demand] {
        let items = ["0.1", "0.2"].map(|width| ItemSpec::new(number(width), 1));
        // These start jobs early, or align them, by their definition.
        let may_stack = |algorithm: &Algorithm| {
            algorithm.kind == AlgorithmKind::Online
                || ["asap", "next-fit", "steinberg", "cluster-partition"].contains(&algorithm.name)
        };
        for (algorithm, solution) in answers(InstanceSpec::new(problem, number("0.3"), items)) {
            let is_scheme_within_bound =
                solution.guarantee.is_some_and(|guarantee| guarantee.certified && guarantee.additive > 0.into());
            assert_eq!(solution.lower_bound, 1.into());
            assert!(
                solution.objective == 1.into() || may_stack(algorithm) || is_scheme_within_bound,
                "{}",
                algorithm.name
            );
        }
    }
}

#[test]
fn an_item_that_fits_nowhere_is_named() {
    let mut long = ItemSpec::new(4, 1);
    long.id = Some("dryer".into());
    for (problem, width, item) in PROBLEMS.map(|problem| (problem, 3, long.clone())).into_iter().chain([(
        Problem::Demand,
        9,
        long.clone().window(2, 5),
    )]) {
        let refusal = Instance::new(InstanceSpec::new(problem, width, [ItemSpec::new(1, 1), item])).unwrap_err();
        assert!(refusal.to_string().starts_with("item 2 (\"dryer\")"), "{refusal}");
    }
}

#[test]
fn empty_lists_and_zero_sizes_have_optimum_zero() {
    for problem in PROBLEMS {
        for (width, items) in [(5, vec![]), (0, vec![]), (5, vec![ItemSpec::new(0, 3), ItemSpec::new(2, 0)])] {
            for (algorithm, solution) in answers(InstanceSpec::new(problem, width, items)) {
                assert_eq!((solution.status, solution.objective), (Status::Optimal, 0.into()), "{}", algorithm.name);
            }
        }
    }
}

fn scaled(problem: Problem, across: u64, along: u64, extra: u64) -> InstanceSpec {
    let items = [(2, 3), (2, 3), (4, 1), (3, 2), (1, 2)].map(|(width, height)| {
        ItemSpec::new(width * across + extra * (width % 2), height * along + extra * (height % 2))
    });
    InstanceSpec::new(problem, 7 * across + 3 * extra, items)
}

#[test]
fn a_million_times_the_sizes_give_a_million_times_the_answer() {
    for problem in PROBLEMS {
        let (small, large) = (answers(scaled(problem, 1, 1, 0)), answers(scaled(problem, 1_000_000, 1_000_000, 0)));
        for (algorithm, solution) in large {
            let (_, original) = small.iter().find(|other| other.0.name == algorithm.name).unwrap();
            // Online algorithms align to powers of two, and the others round halves and thirds.
            let may_differ =
                algorithm.kind == AlgorithmKind::Online || ["steinberg", "next-fit"].contains(&algorithm.name);
            assert!(
                may_differ || solution.objective.to_f64() == 1e6 * original.objective.to_f64(),
                "{}",
                algorithm.name
            );
            assert_eq!(solution.lower_bound.to_f64(), 1e6 * original.lower_bound.to_f64(), "{}", algorithm.name);
        }
    }
}

#[test]
fn sizes_at_the_limit_never_wrap() {
    for problem in PROBLEMS {
        let instance = Instance::new(scaled(problem, ((1 << 62) - 4) / 7, ((1 << 62) - 4) / 11, 1)).unwrap();
        let optimum = solve(&instance, &Options::default()).unwrap();
        assert_eq!(optimum.status, Status::Optimal);
        for algorithm in applying(&instance) {
            let mut options = options(algorithm);
            (options.memory_limit, options.time_limit) = (Some(16 << 20), Duration::from_secs(1));
            match solve(&instance, &options) {
                Ok(solution) => assert!(
                    solution.lower_bound <= optimum.objective && optimum.objective <= solution.objective,
                    "{}",
                    algorithm.name
                ),
                Err(error) => assert!(
                    matches!(error.kind(), ErrorKind::Limit | ErrorKind::Precondition),
                    "{}: {error}",
                    algorithm.name
                ),
            }
        }
    }
    let refusal =
        Instance::new(InstanceSpec::new(Problem::Strip, 1, [ItemSpec::new(1, 1 << 61).copies(2)])).unwrap_err();
    assert!(refusal.to_string().contains("2^62"));
}

#[test]
fn rotation_never_makes_the_optimum_worse() {
    for seed in 0..60 {
        let mut request = peakpack::GenerateOptions::default();
        (request.seed, request.items) = (seed, Some(8));
        let mut spec = peakpack::generate("class3", &request).unwrap().spec().clone();
        let [fixed, turning] = [false, true].map(|rotation| {
            spec.rotation = rotation;
            solve(&Instance::new(spec.clone()).unwrap(), &Options::default()).unwrap()
        });
        assert!(turning.status == Status::Optimal && turning.objective <= fixed.objective, "{seed}");
    }
}

/// How closely the limit is kept is a matter for `benches/scaling.py`. Here no algorithm may run on for good.
#[test]
fn every_algorithm_ends_at_a_limit_on_many_items() {
    for (family, problem) in
        PROBLEMS.map(|problem| ("uniform", problem)).into_iter().chain([("charging", Problem::Demand)])
    {
        let mut request = peakpack::GenerateOptions::default();
        (request.items, request.problem) = (Some(100_000), Some(problem));
        let instance = peakpack::generate(family, &request).unwrap();
        for algorithm in applying(&instance) {
            let mut options = options(algorithm);
            options.time_limit = Duration::from_millis(200);
            let ending = solve(&instance, &options).map(drop).map_err(|error| error.kind());
            assert!(
                ending.is_ok() || ending == Err(ErrorKind::Limit) && algorithm.name != "auto",
                "{}: {ending:?}",
                algorithm.name
            );
        }
        let mut options = Options::default();
        options.time_limit = Duration::ZERO;
        assert!(peakpack::bounds(&instance, &options).best > 0.into());
    }
}
