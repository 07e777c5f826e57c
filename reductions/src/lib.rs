//! Hardness reductions: from Partition, Balanced Partition and 3-Partition to the problems of peakpack.
//!
//! Each reduction builds an instance from a list of numbers, builds a witness from a solution of
//! the source problem, and lifts any solution on the good side of its gap back to one.
//!
//! This crate is internal. Only what `peakpack` re-exports and documents is stable.

mod clusters;
mod construction;
mod decide;
mod four_machines;
mod partition_cost;
mod partition_rows;
mod source;
mod squares;
mod unit_jobs;

use construction::Construction;
use peakpack_model::{Instance, InstanceSpec, Known, Problem, Spot};
pub use source::{Groups, Source, SourceProblem, Verdict};

/// A reduction from a partition problem.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Reduction {
    /// What `reduce` takes.
    pub name: &'static str,
    /// The problem that it poses.
    pub problem: Problem,
    /// The source problem, the gap between yes and no, and where the reduction comes from.
    pub summary: &'static str,
    #[doc(hidden)]
    pub source: SourceProblem,
    construct: fn(&Source, Problem, bool) -> Result<Construction, String>,
    has_literal_form: bool,
}

const fn reduction(
    name: &'static str,
    source: SourceProblem,
    problem: Problem,
    summary: &'static str,
    construct: fn(&Source, Problem, bool) -> Result<Construction, String>,
) -> Reduction {
    Reduction { name, problem, summary, source, construct, has_literal_form: false }
}

const fn with_tokens(reduction: Reduction) -> Reduction {
    Reduction { has_literal_form: true, ..reduction }
}

use SourceProblem::{BalancedPartition, Partition, ThreePartition};

#[rustfmt::skip]
const REDUCTIONS: &[Reduction] = &[
    with_tokens(reduction("3partition-strip", ThreePartition, Problem::Strip, "3-Partition: height 4 against 5 (Henning, Jansen, Rau, Schmarje)", four_machines::strip)),
    with_tokens(reduction("3partition-p4", ThreePartition, Problem::Parallel, "3-Partition: four machines without idle time, or with (Henning, Jansen, Rau, Schmarje)", four_machines::schedule)),
    with_tokens(reduction("3partition-moldable", ThreePartition, Problem::Parallel, "3-Partition: contiguous moldable jobs, makespan 4 against 5 (Henning, Jansen, Rau, Schmarje)", four_machines::moldable)),
    reduction("3partition-machines", ThreePartition, Problem::Parallel, "3-Partition: unit jobs, makespan z against z + 1 (Jansen, Thöle, §1.2)", unit_jobs::construct),
    reduction("partition-strip", Partition, Problem::Strip, "Partition: height 2 against 3", partition_rows::construct),
    reduction("partition-demand", Partition, Problem::Demand, "Partition: peak 2 against 3", partition_rows::construct),
    reduction("partition-cost", Partition, Problem::Demand, "Partition: two slots with equal loads, or not (Liu, Liu, Wong, §6.3)", partition_cost::construct),
    reduction("balanced-partition-squares", BalancedPartition, Problem::Demand, "Balanced Partition: squares two deep against three deep (Gálvez et al., App. A)", squares::construct),
    reduction("partition-resource", Partition, Problem::Resource, "Partition: makespan 2 against 3 (Rau, §6.1)", clusters::partition_resource),
    reduction("3partition-resource", ThreePartition, Problem::Resource, "3-Partition: three machines, makespan z against z + 1 (Rau, chapter 6)", clusters::three_partition_resource),
    reduction("partition-clusters", Partition, Problem::Parallel, "Partition: two clusters, makespan 1 against 2 (Rau, §8.1)", clusters::partition_clusters),
];

/// Every reduction, in the order of the manual.
pub fn reductions() -> &'static [Reduction] {
    REDUCTIONS
}

impl Reduction {
    fn construction(&self, source: &Source, literal: bool) -> Result<(Construction, Instance), String> {
        if literal && !self.has_literal_form {
            return Err("--literal is for the reductions to four machines; this one has no other form".into());
        }
        let construction = (self.construct)(source, self.problem, literal)?;
        let instance = Instance::new(construction.spec.clone())
            .map_err(|invalid| format!("the numbers are too large: {invalid}"))?;
        Ok((construction, instance))
    }

    /// The instance for `source`, with what the source's verdict says about its optimum.
    #[doc(hidden)]
    pub fn build(&self, source: &Source, literal: bool) -> Result<InstanceSpec, String> {
        let (Construction { mut spec, floor, threshold, ceiling, witness, .. }, instance) =
            self.construction(source, literal)?;
        let numbers = format!("{} on {}", self.source, source.listed());
        let (answer, known) = match &source.verdict {
            Verdict::Yes(groups) => {
                ("yes", Known::witnessed(&instance, &witness(groups), floor, &format!("{numbers} has a solution")))
            }
            Verdict::No(why) => {
                ("no", Known::between(&instance, threshold, ceiling, &format!("{numbers} has no solution: {why}")))
            }
            Verdict::Open => {
                ("open", Known::between(&instance, floor, ceiling, &format!("{numbers} was too hard to decide")))
            }
        };
        (spec.name, spec.known) = (Some(format!("{}-{answer}-n{}", self.name, source.numbers.len())), Some(known));
        Ok(spec)
    }

    /// The solution of `source` that `layout`, a checked solution of its instance, holds.
    #[doc(hidden)]
    pub fn lift(&self, source: &Source, literal: bool, layout: &[Spot]) -> Result<Groups, String> {
        let (construction, instance) = self.construction(source, literal)?;
        let value = instance.scaled_value(layout);
        if value >= construction.threshold {
            let (value, threshold) = (instance.sizes().value(value), instance.sizes().value(construction.threshold));
            return Err(format!(
                "the solution has objective {value}, and only one below {threshold} holds a partition"
            ));
        }
        let groups = (construction.lift)(&layout[layout.len() - source.numbers.len()..]);
        if source.is_solved_by(&groups) {
            Ok(groups)
        } else {
            Err("the solution is good enough but holds no partition, which is a bug".into())
        }
    }
}
