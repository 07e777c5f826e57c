//! `peakpack check`

use std::path::PathBuf;

use clap::Args;
use peakpack::SolutionFile;

use crate::arguments::Reading;
use crate::{Failure, terminal};

/// Verify a solution from any program, and name its first fault
#[derive(Args)]
#[command(
    after_help = "Give the instance options that the solution was made with. --problem defaults to the solution's own.

Example:
  peakpack check items.txt solution.json --rotation"
)]
pub struct Check {
    /// The instance, or - for standard input
    instance: PathBuf,
    /// Solution JSON, of which only `placements` is needed
    solution: PathBuf,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Check {
    pub fn run(mut self) -> Result<(), Failure> {
        let solution = SolutionFile::read(&self.solution)?;
        self.reading.problem = self.reading.problem.or(solution.problem);
        let instance = self.reading.read(&self.instance)?.instance;
        let verdict = solution.check(&instance);
        let problem = instance.spec().problem;
        match (&verdict, self.json) {
            (Ok(value), true) => terminal::print(format_args!(
                "{{\"valid\": true, \"problem\": \"{problem}\", \"objective\": {value}}}\n"
            ))?,
            (Ok(value), false) => terminal::print(format_args!("valid {problem} solution, objective {value}\n"))?,
            (Err(fault), true) => {
                terminal::print(format_args!("{}\n", serde_json::json!({"valid": false, "fault": fault.to_string()})))?
            }
            (Err(_), false) => {}
        }
        Ok(verdict.map(drop)?)
    }
}
