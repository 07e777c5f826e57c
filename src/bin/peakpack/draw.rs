//! `peakpack draw`

use std::path::PathBuf;

use clap::Args;
use peakpack::SolutionFile;

use crate::arguments::Reading;
use crate::{Failure, terminal};

/// Draw a solution as SVG: a packing, a load profile or a machine chart
#[derive(Args)]
#[command(after_help = "Example:\n  peakpack draw items.txt solution.json -o packing.svg")]
pub struct Draw {
    /// The instance, or - for standard input
    instance: PathBuf,
    /// Solution JSON from any program [default: the witness in the instance's `known`]
    solution: Option<PathBuf>,
    /// [default: standard output]
    #[arg(short, long, value_name = "FILE", visible_alias = "svg")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Draw {
    pub fn run(mut self) -> Result<(), Failure> {
        let solution = self.solution.map(SolutionFile::read).transpose()?;
        self.reading.problem = self.reading.problem.or(solution.as_ref().and_then(|solution| solution.problem));
        let instance = self.reading.read(&self.instance)?.instance;
        let witness = instance.spec().known.as_ref().and_then(|known| known.placements.as_deref());
        let picture = match (solution, witness) {
            (Some(solution), _) => solution.svg(&instance)?,
            (None, Some(witness)) => peakpack::draw(&instance, witness)?,
            (None, None) => {
                return Err(Failure::usage("the instance has no witness; give a solution, or use `solve --svg`"));
            }
        };
        terminal::deliver(self.output.as_deref(), picture)
    }
}
