//! The hardness reductions, by name.

use peakpack_core::error::{Error, Result};
use peakpack_model::{Instance, Placement};
use peakpack_reductions::{Reduction, Source, reductions};

use crate::common::suggest;

/// Where the numbers of a reduction come from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbers {
    /// These numbers. An exact solver decides them.
    Given(Vec<u64>),
    /// Seeded numbers whose answer is known by construction.
    Planted {
        /// Whether they have a solution.
        solvable: bool,
        /// 3-Partition: the number of triples. Otherwise half the count of numbers.
        groups: u64,
        /// Seeds the choice of numbers.
        seed: u64,
    },
}

/// An instance that a reduction made, with the way back to its numbers.
#[derive(Debug, Clone)]
pub struct Reduced {
    reduction: &'static Reduction,
    source: Source,
    literal: bool,
    instance: Instance,
}

/// Applies the reduction with this name. `literal` asks for the sizes that its paper prints.
///
/// ```
/// use peakpack::{Numbers, Options};
///
/// let reduced = peakpack::reduce("partition-strip", &Numbers::Given(vec![3, 1, 1, 2, 2, 1]), false)?;
/// let solution = peakpack::solve(reduced.instance(), &Options::default())?;
/// let halves = reduced.lift(&solution.placements)?;
/// assert_eq!(halves[0].iter().map(|&index| reduced.numbers()[index]).sum::<u64>(), 5);
/// # Ok::<(), peakpack::Error>(())
/// ```
///
/// # Errors
///
/// Names the rule that the numbers break, or the limit that the instance would pass.
pub fn reduce(name: &str, numbers: &Numbers, literal: bool) -> Result<Reduced> {
    let unknown = || Error::input(suggest::unknown("reduction", name, reductions().iter().map(|known| known.name)));
    let reduction = reductions().iter().find(|known| known.name == name).ok_or_else(unknown)?;
    let source = match *numbers {
        Numbers::Given(ref given) => Source::new(reduction.source, given.clone()),
        Numbers::Planted { solvable, groups, seed } => {
            peakpack_generators::planted_source(reduction.source, solvable, groups, seed)
        }
    };
    let source = source.map_err(Error::input)?;
    let instance = Instance::new(reduction.build(&source, literal).map_err(Error::input)?)?;
    Ok(Reduced { reduction, source, literal, instance })
}

impl Reduced {
    /// The instance. Its `known` says what the numbers' answer means for its optimum.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The numbers that it was made from.
    pub fn numbers(&self) -> &[u64] {
        self.source.numbers()
    }

    /// The partition that a solution holds, as groups of indices into [`numbers`](Self::numbers).
    ///
    /// # Errors
    ///
    /// Fails if the placements are no solution, or are not on the good side of the reduction's gap.
    pub fn lift(&self, placements: &[Placement]) -> Result<Vec<Vec<usize>>> {
        let layout = crate::common::check::layout_of(&self.instance, placements)?;
        self.reduction.lift(&self.source, self.literal, &layout).map_err(Error::input)
    }
}
