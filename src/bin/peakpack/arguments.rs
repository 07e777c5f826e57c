//! The groups of arguments that several commands share.

use std::path::Path;
use std::time::Duration;

use clap::Args;
use peakpack::{Decimal, IlpSolver, Input, Objective, Options, Problem, ReadOptions, SatSolver};

use crate::{Failure, terminal};

#[derive(Args, Clone)]
#[command(next_help_heading = "Instance")]
pub struct Reading {
    /// strip, demand or parallel [default: what the file says, else strip]
    #[arg(long)]
    pub problem: Option<Problem>,
    /// The strip's width, the time horizon or the number of machines, in place of the file's
    #[arg(long, allow_negative_numbers = true)]
    width: Option<Decimal>,
    /// strip: let items turn by 90°
    #[arg(long)]
    rotation: bool,
    /// parallel: keep each job's machines together
    #[arg(long)]
    contiguous: bool,
    /// demand: peak or cost
    #[arg(long)]
    objective: Option<Objective>,
    /// demand: the cost is the sum of load^alpha [default: 2]
    #[arg(long, allow_negative_numbers = true)]
    alpha: Option<Decimal>,
    /// The code page of a file that is not Unicode, such as windows-1250
    #[arg(long)]
    encoding: Option<String>,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.problem, options.width) = (self.problem, self.width);
        (options.rotation, options.contiguous) = (self.rotation, self.contiguous);
        (options.objective, options.alpha) = (self.objective, self.alpha);
        options.encoding.clone_from(&self.encoding);
        options
    }

    /// Reads an instance and shows the reader's notes.
    pub fn read(&self, path: &Path) -> Result<Input, Failure> {
        let input = peakpack::read(path, &self.options())?;
        input.notes.iter().for_each(|note| terminal::note(note));
        Ok(input)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Run")]
pub struct Running {
    /// Seconds for each run [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Slices of search for each thread; with --threads 1, a run that this ends repeats exactly
    #[arg(long, value_name = "COUNT", visible_alias = "iterations")]
    iteration_limit: Option<u64>,
    /// Memory for tables and encodings, such as 512M or 4G; a bare number is MiB [default: half the machine]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory_limit: Option<u64>,
    /// [default: all cores]
    #[arg(long)]
    threads: Option<usize>,
    /// Seeds every random choice [default: 0]
    #[arg(long)]
    seed: Option<u64>,
    /// The accuracy of an approximation scheme, in (0, 1] [default: 0.1]
    #[arg(long, allow_negative_numbers = true)]
    epsilon: Option<Decimal>,
    /// Improve the answer by local search for a few seconds; its guarantee stays
    #[arg(long)]
    polish: bool,
    /// The back end of `sat`: cadical or varisat [default: cadical]
    #[arg(long)]
    sat_solver: Option<SatSolver>,
    /// The back end of `ilp`: cbc or microlp [default: cbc if it was built in]
    #[arg(long)]
    ilp_solver: Option<IlpSolver>,
}

impl Running {
    /// `options` with what was given on the command line, and with Ctrl-C as the cancellation.
    pub fn applied_to(&self, mut options: Options) -> Options {
        options.time_limit = self.time_limit.unwrap_or(options.time_limit);
        options.iteration_limit = self.iteration_limit.or(options.iteration_limit);
        options.memory_limit = self.memory_limit.or(options.memory_limit);
        options.threads = self.threads.or(options.threads);
        options.seed = self.seed.unwrap_or(options.seed);
        options.epsilon = self.epsilon.unwrap_or(options.epsilon);
        options.polish |= self.polish;
        options.sat_solver = self.sat_solver.unwrap_or(options.sat_solver);
        options.ilp_solver = self.ilp_solver.or(options.ilp_solver);
        options.cancel = terminal::cancel_on_interrupt();
        options
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds =
        text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0).ok_or("give a number of seconds, at least 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn bytes(text: &str) -> Result<u64, String> {
    let text = text.to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.trim_end_matches("ib").trim_end_matches('b') {
        _ if unit == "b" => 0,
        "k" => 1,
        "" | "m" => 2,
        "g" => 3,
        "t" => 4,
        _ => return Err(format!("`{unit}` is no unit; use B, K, M, G or T")),
    };
    let number =
        number.trim().parse::<f64>().ok().filter(|&number| number > 0.0).ok_or("give a positive size, such as 512M")?;
    Ok((number * 1024f64.powi(power)) as u64)
}

/// What follows the last dot of a file's name, in lower case.
pub fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
