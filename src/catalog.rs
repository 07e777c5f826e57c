//! Every algorithm once: its name, preconditions, guarantee and source. Help, docs and tests read this.

use peakpack_model::{Goal, Instance, Layout, Problem, Size, Task};

use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::exact::{ilp, profile, windows};
use crate::fast::{best_fit, bottom_left, greedy, list, next_fit, shapes, shelves, steinberg, widest_first};
use crate::options::{Options, named_choice};
use crate::outcome::Outcome;
use crate::simplify::Simplified;
use crate::{auto, exact, search};

named_choice! {
    /// What sort of method an algorithm is.
    AlgorithmKind {
        /// The portfolio `auto`.
        Default = "default",
        /// Proves the optimum, given time.
        Exact = "exact",
        /// Builds one answer without search.
        Fast = "fast",
        /// Improves an answer until a limit is reached.
        Search = "search",
    }
}

/// An entry of the catalog.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Algorithm {
    /// What [`Options::algorithm`] and `--algorithm` take.
    pub name: &'static str,
    /// The sort of method.
    pub kind: AlgorithmKind,
    /// The problems that it solves.
    pub problems: &'static [Problem],
    /// What an instance must satisfy besides, in words.
    pub preconditions: &'static str,
    /// What is proven about its answers, in words.
    pub guarantee: &'static str,
    /// Its running time, in words.
    pub running_time: &'static str,
    /// Where it comes from.
    pub source: &'static str,
    /// Why the task breaks the preconditions, if it does.
    objection: fn(&Task) -> Option<String>,
    /// The proven bound on objective / optimum for this task.
    pub(crate) ratio: fn(&Task, &Options) -> Option<f64>,
    pub(crate) run: fn(&Task, &Control) -> Result<Outcome>,
}

/// A precondition: its words, and the objection to a task that breaks it.
type Needs = (&'static str, fn(&Task) -> Option<String>);

/// A guarantee: its words, and the ratio that it gives on a task.
type Guarantee = (&'static str, fn(&Task, &Options) -> Option<f64>);

fn unless(holds: bool, objection: &str) -> Option<String> {
    (!holds).then(|| objection.to_owned())
}

fn is_cost(task: &Task) -> bool {
    matches!(task.goal, Goal::Cost(_))
}

const NOTHING: Needs = ("none", |_| None);
const NO_COST: Needs = ("demand: the peak objective", |task| unless(!is_cost(task), "does not minimise cost"));
const NO_WINDOWS: Needs = ("no windows", |task| unless(!task.has_windows(), "cannot keep releases and deadlines"));
const RECTANGLES: Needs = ("no windows; parallel: contiguous", |task| {
    NO_WINDOWS.1(task)
        .or_else(|| unless(task.goal != Goal::Makespan, "schedules parallel jobs only if they are contiguous"))
});
const SCATTERED: Needs =
    ("not contiguous", |task| unless(task.goal == Goal::Makespan, "cannot keep a job's machines contiguous"));

const ONE_SMALL_SIDE: Needs =
    (profile::PRECONDITIONS, |task| unless(profile::applies(task), &format!("needs {}", profile::PRECONDITIONS)));

const OPTIMAL: Guarantee = ("optimal, given time", |_, _| None);
const NO_GUARANTEE: Guarantee = ("none", |_, _| None);
const TWICE: Guarantee = ("2·OPT", |task, _| (!is_cost(task)).then_some(2.0));
const THRICE: Guarantee = ("2·area/W + h_max ≤ 3·OPT", |task, _| (!is_cost(task)).then_some(3.0));
/// With a choice of shapes only FFDH's bound by area carries over.
const FFDH_BOUND: Guarantee =
    ("1.7·OPT + h_max ≤ 2.7·OPT", |task, _| (!is_cost(task)).then(|| if task.is_rigid() { 2.7 } else { 3.0 }));
const WIDEST_FIRST_BOUND: Guarantee = ("3/2·OPT + p_max ≤ 2.5·OPT", |task, _| task.is_rigid().then_some(2.5));

const ALL: &[Problem] = &[Problem::Strip, Problem::Demand, Problem::Parallel];
const PACKING: &[Problem] = &[Problem::Strip, Problem::Parallel];
const DEMAND: &[Problem] = &[Problem::Demand];
const PARALLEL: &[Problem] = &[Problem::Parallel];

const fn entry(
    (name, kind): (&'static str, AlgorithmKind),
    problems: &'static [Problem],
    (preconditions, objection): Needs,
    (guarantee, ratio): Guarantee,
    running_time: &'static str,
    source: &'static str,
    run: fn(&Task, &Control) -> Result<Outcome>,
) -> Algorithm {
    Algorithm { name, kind, problems, preconditions, guarantee, running_time, source, objection, ratio, run }
}

/// Runs an algorithm for rigid items on the shapes that keep its guarantee.
fn rigid(task: &Task, algorithm: fn(u64, &[Size]) -> Layout) -> Result<Outcome> {
    Ok(algorithm(task.width, &shapes::choose(task)).into())
}

use AlgorithmKind::{Default, Exact, Fast, Search};

#[rustfmt::skip]
const CATALOG: &[Algorithm] = &[
    entry(("auto", Default), ALL, NOTHING, OPTIMAL, "anytime", "a portfolio of the exact methods and local search", auto::auto),
    entry(("branch-and-bound", Exact), ALL, NOTHING, OPTIMAL, "exponential", "Boschetti, Montaletti; Côté, Dell'Amico, Iori", exact::branch_and_bound),
    entry(("sat", Exact), ALL, NO_COST, OPTIMAL, "exponential", "Soh, Inoue, Tamura, Banbara, Nabeshima", exact::sat),
    entry(("ilp", Exact), ALL, NOTHING, OPTIMAL, "exponential", "Beasley; Pritsker, Watters, Wolfe; Chen, Lee, Shen", ilp::ilp),
    entry(("profile-dp", Exact), ALL, ONE_SMALL_SIDE, OPTIMAL, "O(n·L) for 2 rows of length L, O(n·L²) for 3", "Du, Leung", profile::profile_dp),
    entry(("windows", Exact), DEMAND, NOTHING, OPTIMAL, "O(n·m·(W_max + w_max)^m)", "Liu, Liu, Wong, §6.1.3 and §7.2", windows::windows),
    entry(("windows-plus", Exact), DEMAND, NOTHING, OPTIMAL, "O(n·m·((m + 1)·w_max)^m)", "Liu, Liu, Wong, §6.1.4", windows::windows_plus),
    entry(("slot-dp", Exact), DEMAND, NOTHING, OPTIMAL, "O(n·m²·w_max·(w_max + 2)^m)", "after Liu, Liu, Wong, §6.2", windows::slot_dp),
    entry(("nfdh", Fast), ALL, RECTANGLES, THRICE, "O(n log n)", "Coffman, Garey, Johnson, Tarjan", |task, _| rigid(task, shelves::nfdh)),
    entry(("ffdh", Fast), ALL, RECTANGLES, FFDH_BOUND, "O(n log n)", "Coffman, Garey, Johnson, Tarjan", |task, _| rigid(task, shelves::ffdh)),
    entry(("bottom-left", Fast), PACKING, RECTANGLES, THRICE, "O(n · free rectangles)", "Baker, Coffman, Rivest", |task, control| Ok(bottom_left::bottom_left(task.width, &shapes::choose(task), &control.stop)?.into())),
    entry(("steinberg", Fast), ALL, RECTANGLES, TWICE, "O(n² log n), usually O(n log² n)", "Steinberg", |task, control| Ok(steinberg::steinberg(task.width, &shapes::choose(task), &control.stop)?.into())),
    entry(("best-fit", Fast), PACKING, RECTANGLES, NO_GUARANTEE, "O(n log n)", "Burke, Kendall, Whitwell", |task, control| Ok(best_fit::best_fit(task, &control.stop)?.into())),
    entry(("next-fit", Fast), DEMAND, NO_WINDOWS, TWICE, "O(n log n)", "Gálvez, Grandoni, Jabal Ameli, Khodamoradi, §3", |task, _| rigid(task, next_fit::next_fit)),
    entry(("greedy", Fast), DEMAND, NOTHING, NO_GUARANTEE, "O(n²)", "folklore; Liu, Liu, Wong, Lemma 4", |task, control| Ok(greedy::greedy(task, &control.stop)?.into())),
    entry(("asap", Fast), DEMAND, NOTHING, NO_GUARANTEE, "O(n)", "folklore", |task, _| Ok(greedy::asap(task).into())),
    entry(("list", Fast), PARALLEL, SCATTERED, TWICE, "O(n log n)", "Garey, Graham", |task, _| rigid(task, list::list)),
    entry(("widest-first", Fast), PARALLEL, SCATTERED, WIDEST_FIRST_BOUND, "O(n log n)", "Jansen, Rau", |task, _| rigid(task, widest_first::widest_first)),
    entry(("local-search", Search), ALL, NOTHING, NO_GUARANTEE, "anytime", "Wei, Oon, Zhu, Lim; ruin and recreate", search::local_search),
];

/// Every algorithm, in the order of the manual.
pub fn algorithms() -> &'static [Algorithm] {
    CATALOG
}

pub(crate) fn find(name: &str) -> Result<&'static Algorithm> {
    CATALOG.iter().find(|algorithm| algorithm.name == name).ok_or_else(|| {
        Error::input(crate::suggest::unknown("algorithm", name, CATALOG.iter().map(|algorithm| algorithm.name)))
    })
}

impl Algorithm {
    /// Whether the algorithm accepts `instance`.
    pub fn applies_to(&self, instance: &Instance) -> bool {
        self.admit(instance.spec().problem, &self.simplify(instance.task()).task).is_ok()
    }

    fn objection(&self, problem: Problem, task: &Task) -> Option<String> {
        let foreign = || (!self.problems.contains(&problem)).then(|| format!("does not solve the {problem} problem"));
        foreign().or_else(|| (self.objection)(task))
    }

    /// Refuses a task outside the preconditions, and names an algorithm that accepts it.
    pub(crate) fn admit(&self, problem: Problem, task: &Task) -> Result<()> {
        let Some(objection) = self.objection(problem, task) else { return Ok(()) };
        let peer = CATALOG.iter().find(|other| other.kind == self.kind && other.objection(problem, task).is_none());
        let advice = peer.map_or("`auto`".into(), |peer| format!("`{}` or `auto`", peer.name));
        Err(Error::new(ErrorKind::Precondition, format_args!("`{}` {objection}; use {advice}", self.name)))
    }

    /// Whether the algorithm can improve on a given solution.
    pub(crate) fn takes_start(&self) -> bool {
        matches!(self.kind, Default | Exact | Search)
    }

    /// The task as the algorithm gets it. Units stay where the answer may depend on them.
    pub(crate) fn simplify(&self, task: &Task) -> Simplified {
        if self.kind == Fast { Simplified::solid(task) } else { Simplified::coarse(task) }
    }
}
