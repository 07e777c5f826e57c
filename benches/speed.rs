//! Times of the library's calls: `cargo bench`, or `cargo bench -- fast` for one group.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion};
use peakpack::{Format, GenerateOptions, Instance, Options, Problem, ReadOptions};

fn generated(family: &str, problem: Problem, items: u64, size: Option<u64>) -> Instance {
    let mut options = GenerateOptions::default();
    (options.problem, options.items, options.size) = (Some(problem), Some(items), size);
    peakpack::generate(family, &options).expect("the family takes these options")
}

/// One group, in which each case is an algorithm and an instance.
fn solving(criterion: &mut Criterion, name: &str, cases: impl IntoIterator<Item = (&'static str, Instance)>) {
    let mut group = criterion.benchmark_group(name);
    for (algorithm, instance) in cases {
        let mut options = Options::default();
        options.algorithm = algorithm.into();
        let label = BenchmarkId::new(format!("{algorithm} {}", instance.spec().problem), instance.item_count());
        group.bench_function(label, |bencher| {
            bencher.iter(|| peakpack::solve(&instance, &options).expect("it applies"));
        });
    }
}

fn main() {
    let quick = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300));
    let mut criterion = quick.measurement_time(Duration::from_secs(1)).configure_from_args();
    let (strip, demand, parallel) = (Problem::Strip, Problem::Demand, Problem::Parallel);

    let fast = [
        ("nfdh", strip),
        ("ffdh", strip),
        ("best-fit", strip),
        ("steinberg", strip),
        ("next-fit", demand),
        ("list", parallel),
        ("widest-first", parallel),
    ];
    let sized = fast
        .into_iter()
        .flat_map(|(name, problem)| [30_000, 300_000].map(|items| (name, generated("uniform", problem, items, None))));
    solving(&mut criterion, "fast", sized);

    let exact = [strip, demand, parallel]
        .into_iter()
        .flat_map(|problem| [6, 12].map(|items| ("auto", generated("class3", problem, items, None))));
    solving(&mut criterion, "exact", exact);

    let windows = ["windows", "windows-plus", "slot-dp"].map(|name| (name, generated("clique", demand, 300, Some(6))));
    solving(&mut criterion, "windows", windows);

    let schemes = [("jansen-rau", strip), ("jansen-thoele", strip), ("galvez", demand), ("deppert", demand)];
    solving(&mut criterion, "schemes", schemes.map(|(name, problem)| (name, generated("skewed", problem, 2000, None))));

    let instance = generated("uniform", strip, 100_000, None);
    for format in [Format::Json, Format::Csv, Format::Plain] {
        let text = peakpack::convert(&instance, format).expect("the format holds it").to_string();
        criterion.bench_function(&format!("read/{format}"), |bencher| {
            bencher.iter(|| peakpack::parse(&text, &ReadOptions::default()).expect("it reads"));
        });
    }
    criterion.final_summary();
}
