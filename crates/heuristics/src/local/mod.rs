//! Local search, which only finds answers.
//!
//! Each search here holds a [`Finder`](scheduler::Finder), so it cannot claim a bound. A run of
//! `local-search` can still end as optimal, in two ways. The opening computes the lower bounds, and
//! the sequence search asks [`Finder::presolve`](scheduler::Finder::presolve) for each height, which
//! raises the bound itself if presolve refutes that height. Presolve applies only the run's rules.

mod decode;
mod draft;
mod exchange;
mod filling;
mod overload;
mod relocation;
mod sequence;

use peakpack_core::control::{Control, Random};
use peakpack_core::error::Result;
use peakpack_core::outcome::{Bound, Outcome};
use peakpack_core::presolve::View;
use peakpack_core::scheduler::{Direction, EngineSpec, SharedBounds};
use peakpack_core::settings::{Rules, Settings};
use peakpack_core::{opening, scheduler};
use peakpack_model::{ClusterTask, Goal, Layout, Task};
use rand::SeedableRng;

use self::draft::Repairer;

pub fn sequence(share: u32, view: View, direction: Direction, seed: u64, rules: Rules) -> EngineSpec {
    EngineSpec::heuristic(share, move || {
        sequence::SequenceSearch::new(view, direction, rules, Random::seed_from_u64(seed))
    })
}

pub fn overload(share: u32, view: View, seed: u64, rules: Rules) -> EngineSpec {
    EngineSpec::heuristic(share, move || Repairer::<overload::Overload>::new(view, rules, Random::seed_from_u64(seed)))
}

pub fn exchange(share: u32, view: View, seed: u64, rules: Rules) -> EngineSpec {
    EngineSpec::heuristic(share, move || Repairer::<exchange::Exchange>::new(view, rules, Random::seed_from_u64(seed)))
}

pub fn filling(share: u32, seed: u64, rules: Rules) -> EngineSpec {
    EngineSpec::heuristic(share, move || filling::Filling::new(rules, Random::seed_from_u64(seed)))
}

pub fn relocation(share: u32, seed: u64) -> EngineSpec {
    EngineSpec::heuristic(share, move || relocation::Relocation::new(Random::seed_from_u64(seed)))
}

/// With more items than this, one decoding of an order takes too long.
const MOST_FOR_SEQUENCES: usize = 600;

/// `count` searches that suit the task, each with a seed of its own.
fn engines(task: &Task, &Settings { seed, rules, .. }: &Settings, count: usize) -> Vec<EngineSpec> {
    let by_start_times = task.has_windows() || matches!(task.goal, Goal::Cost(_));
    let other_view = if task.goal == Goal::Height { View::TurnedRectangles } else { View::Rectangles };
    let engine = |index: usize| {
        let seed = seed.wrapping_add((index as u64) << 32);
        if task.has_windows() && task.goal == Goal::Peak && index % 2 == 1 {
            return overload(1, View::Demand, seed, rules);
        } else if !by_start_times && task.items.len() > MOST_FOR_SEQUENCES {
            return filling(1, seed, rules);
        }
        let view = if index.is_multiple_of(2) { View::of(task.goal) } else { other_view };
        if by_start_times { relocation(1, seed) } else { sequence(1, view, Direction::High, seed, rules) }
    };
    (0..count).map(engine).collect()
}

pub fn local_search(task: &Task, control: &Control) -> Result<Outcome> {
    let mut all = vec![opening::engine()];
    all.extend(engines(task, &control.settings, control.threads().max(2)));
    scheduler::run(opening::shared_bounds(task, control), all, control)
}

/// Searches on clusters, which know their borders and their cap.
fn engines_on_clusters(task: &ClusterTask, control: &Control) -> Vec<EngineSpec> {
    let (Settings { seed, rules, .. }, view) = (control.settings, View::of(task.goal()));
    let engine = |index| sequence(1, view, Direction::High, seed.wrapping_add((index as u64) << 32), rules);
    (0..control.threads()).map(engine).collect()
}

/// [`local_search`] for jobs that all have an area.
pub fn search_on_clusters(task: &ClusterTask, control: &Control) -> Result<Outcome> {
    let mut all = vec![opening::clusters::engine()];
    all.extend(engines_on_clusters(task, control));
    scheduler::run(opening::clusters::shared_bounds(task, control), all, control)
}

/// [`polish`] for jobs that all have an area.
pub fn polish_on_clusters(task: &ClusterTask, layout: Layout, floor: Bound, control: &Control) -> Result<Outcome> {
    let mut control = control.clone();
    control.settings.iteration_limit.get_or_insert(POLISH_ITERATIONS);
    let shared = SharedBounds::on_clusters(task, layout, floor, &control);
    scheduler::run(shared, engines_on_clusters(task, &control), &control)
}

/// Slices for each thread that polishing runs unless it is told otherwise: a few seconds.
const POLISH_ITERATIONS: u64 = 300;

/// Local search from an algorithm's answer.
pub fn polish(task: &Task, layout: Layout, floor: Bound, control: &Control) -> Result<Outcome> {
    let mut control = control.clone();
    control.settings.iteration_limit.get_or_insert(POLISH_ITERATIONS);
    let mut all = engines(task, &control.settings, control.threads().max(2));
    if task.goal == Goal::Peak {
        all.insert(0, relocation(1, control.settings.seed));
    }
    scheduler::run(SharedBounds::new(task, layout, floor, &control), all, &control)
}

#[cfg(test)]
mod tests {
    use peakpack_core::control::Stop;
    use peakpack_core::scheduler::{Finder, Heuristic};
    use peakpack_core::settings::Rule;
    use peakpack_model::Size;
    use peakpack_testkit::{Variant, cases, checked_value, random};

    use super::*;

    /// The lower bound after some slices of the sequence search, from a bound of `lower`.
    fn bound_after_search(task: &Task, lower: u128, rules: Rules) -> u128 {
        let lower = Bound { value: lower, source: "test" };
        let shared = SharedBounds::new(task, opening::first_answer(task), lower, &Control::default());
        let mut search = sequence::SequenceSearch::new(View::of(task.goal), Direction::Low, rules, random(1));
        for _ in 0..8 {
            search.run(Finder::new(&shared), 20, &Stop::never()).unwrap();
        }
        assert_eq!(checked_value(task, &shared.layout()), shared.gap().1);
        shared.gap().0
    }

    #[test]
    fn rules_that_are_off_refute_nothing() {
        // The area allows a height of 4, but no two of the items lie side by side.
        let task = Task::of_sizes(Goal::Height, 5, [Size::new(3, 2); 3]);
        assert_eq!(bound_after_search(&task, 4, Rules::ALL), 6);
        assert_eq!(bound_after_search(&task, 4, Rules::NONE), 4);
    }

    #[test]
    fn presolve_never_passes_the_optimum_without_any_one_rule() {
        let variants = [Variant::Strip, Variant::Rotation, Variant::Demand, Variant::Parallel];
        for case in variants.into_iter().flat_map(cases).step_by(11) {
            for &rule in Rule::ALL.iter() {
                let bound = bound_after_search(&case.task, case.optimum - 1, Rules::ALL.without(rule));
                assert!(bound <= case.optimum, "{rule:?} {case:?}");
            }
        }
    }
}
