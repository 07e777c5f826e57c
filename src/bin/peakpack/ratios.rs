//! `peakpack ratios`

use std::path::PathBuf;

use clap::Args;
use peakpack::Study;

use crate::arguments::{Reading, Running};
use crate::{Failure, terminal};

/// Compare algorithms with the proven optimum on many instances
#[derive(Args)]
#[command(after_help = "Example:\n  peakpack ratios instances/ --algorithms nfdh,ffdh --time-limit 10 --out study/")]
pub struct Ratios {
    /// Instance files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Names with commas between [default: the fast algorithms that apply]
    #[arg(long, value_delimiter = ',')]
    algorithms: Vec<String>,
    /// The folder for runs.jsonl and the tables; finished runs in it are not repeated
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    running: Running,
}

impl Ratios {
    pub fn run(self) -> Result<(), Failure> {
        let mut study = Study::default();
        self.paths.iter().try_for_each(|path| study.add_path(path))?;
        (study.algorithms, study.out, study.read) = (self.algorithms, self.out, self.reading.options());
        study.options = self.running.applied_to(study.options);
        let bar = terminal::progress("{bar:40} {pos}/{len} instances, {elapsed}");
        let table = peakpack::ratios(&study, |done, all| {
            bar.set_length(all as u64);
            bar.set_position(done as u64);
        })?;
        drop(bar);
        terminal::print(&table)?;
        table.warnings().iter().for_each(|warning| terminal::tell("warning", warning));
        Ok(())
    }
}
