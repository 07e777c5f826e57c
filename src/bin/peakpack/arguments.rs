//! The groups of arguments that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use peakpack::{
    DateOrder, Decimal, DecimalMark, Format, IlpSolver, Input, ItemOrder, Objective, Options, Problem, ReadOptions,
    Rule, SatSolver, SetupModel, SolutionFile, Study, SumEncoding,
};

use super::failure::Failure;
use super::{signals, terminal};

#[derive(Args, Clone)]
#[command(next_help_heading = "Instance")]
pub struct Reading {
    /// strip, demand, parallel, resource or setup [default: what the file says, else strip]
    #[arg(long)]
    pub problem: Option<Problem>,
    /// The strip's width, the time horizon, the number of machines or the size of the resource, in place of the
    /// file's; for a table it may have a unit, as in 24h or 1220mm
    #[arg(long, allow_negative_numbers = true, value_parser = width)]
    width: Option<Width>,
    /// strip: let items turn by 90°
    #[arg(long)]
    rotation: bool,
    /// strip: the least gap between two rectangles
    #[arg(long, value_name = "GAP", allow_negative_numbers = true)]
    spacing: Option<Decimal>,
    /// parallel: keep each job's machines together
    #[arg(long)]
    contiguous: bool,
    /// resource: the number of machines, of which each job holds one
    #[arg(long, value_name = "COUNT")]
    machines: Option<u64>,
    /// strip, parallel, resource: the number of equal clusters; each item stays inside one [default: 1]
    #[arg(long, value_name = "COUNT")]
    clusters: Option<u64>,
    /// setup: class, splittable or preemptive [default: what the file says, else class]
    #[arg(long, value_name = "MODEL")]
    setup_model: Option<SetupModel>,
    /// demand: peak or cost
    #[arg(long)]
    objective: Option<Objective>,
    /// demand: the cost is the sum of load^alpha [default: 2]
    #[arg(long, allow_negative_numbers = true)]
    alpha: Option<Decimal>,
    /// demand: a table of times and loads, each holding until the next; negative is generation
    #[arg(long, value_name = "FILE")]
    base_load: Option<PathBuf>,
    /// Round sizes up and the width down to multiples of this, so that the answer holds for the real sizes
    #[arg(long, value_name = "STEP", allow_negative_numbers = true)]
    precision: Option<Decimal>,
    /// Leave out the rows that cannot be read or cannot be met, and list them
    #[arg(long)]
    skip_bad_rows: bool,
    /// The code page of a file that is not Unicode, such as windows-1250
    #[arg(long)]
    encoding: Option<String>,
    /// json, plain, csv, xlsx, swf, count-first, with-ids, with-copies, with-ids-and-copies, sheet-first,
    /// sheet-first-with-ids, sheet-first-with-copies, sizes, sizes-with-ids, sizes-with-copies, gcut, cgcut,
    /// value-first, 2dpacklib, 2bp, upmr or or-datasets [default: the only one that fits]
    #[arg(long)]
    format: Option<Format>,
    /// Which instance of a file that holds several, from 1
    #[arg(long = "instance", id = "instance_number", value_name = "NUMBER")]
    instance: Option<usize>,
    /// point or comma: settles numbers such as 1,234
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// dmy or mdy: settles dates such as 03/04/2026
    #[arg(long, value_name = "ORDER", help_heading = TABLES)]
    date_order: Option<DateOrder>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME", help_heading = TABLES)]
    sheet: Option<String>,
    /// The headers that peakpack does not know, such as duration=Dauer,power=Leistung; deadline= passes over one
    #[arg(long, value_name = "ROLE=HEADER", value_delimiter = ',', value_parser = pair, help_heading = TABLES)]
    columns: Vec<(String, String)>,
    /// The units that the file does not state, such as power=W,energy=kWh or duration=mm:ss
    #[arg(long, value_name = "ROLE=UNIT", value_delimiter = ',', value_parser = pair, help_heading = TABLES)]
    units: Vec<(String, String)>,
    /// The power of the jobs that state none; a duration is then energy over power
    #[arg(long, value_name = "KW", value_parser = kilowatts, allow_negative_numbers = true, help_heading = TABLES)]
    power: Option<Decimal>,
    /// Turn times into slots of this length, such as 15m
    #[arg(long, value_name = "LENGTH", help_heading = TABLES)]
    slot: Option<String>,
    /// h, min, s or slots: what a bare number in a column of times means, unless its header says
    #[arg(long, value_name = "UNIT", help_heading = TABLES)]
    time_unit: Option<String>,
    /// Keep the jobs that arrive at or after this time
    #[arg(long, value_name = "TIME", help_heading = TABLES)]
    from: Option<String>,
    /// Keep the jobs that arrive before this time
    #[arg(long, value_name = "TIME", help_heading = TABLES)]
    to: Option<String>,
}

const TABLES: &str = "Job lists (CSV, xlsx)";

#[derive(Clone)]
enum Width {
    Bare(Decimal),
    WithUnit(String),
}

fn width(text: &str) -> Result<Width, String> {
    let has_unit = text.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.')
        && (text.ends_with(|letter: char| letter.is_alphabetic() || "\"'".contains(letter)) || text.contains(':'));
    let with_unit =
        |cause: peakpack::ParseDecimalError| has_unit.then(|| Width::WithUnit(text.into())).ok_or(cause.to_string());
    text.parse().map(Width::Bare).or_else(with_unit)
}

fn kilowatts(text: &str) -> Result<Decimal, String> {
    let power = text.to_lowercase().trim_end_matches("kw").trim().parse().ok();
    Ok(power.filter(|&power| power > Decimal::from(0)).ok_or("give a positive number of kW")?)
}

/// `NAME=VALUE`
pub fn pair(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("there is no `=` in it")?;
    Ok((name.trim().into(), value.trim().into()))
}

impl Reading {
    /// `options` with what was given on the command line.
    pub fn applied_to(&self, mut options: ReadOptions) -> ReadOptions {
        let given = self.clone();
        options.problem = given.problem.or(options.problem);
        match given.width {
            Some(Width::Bare(width)) => options.width = Some(width),
            Some(Width::WithUnit(text)) => options.width_with_unit = Some(text),
            None => {}
        }
        (options.spacing, options.precision) =
            (given.spacing.or(options.spacing), given.precision.or(options.precision));
        (options.base_load, options.skip_bad_rows) = (given.base_load, given.skip_bad_rows);
        (options.units, options.power) = (given.units, given.power);
        (options.machines, options.clusters) =
            (given.machines.or(options.machines), given.clusters.or(options.clusters));
        options.setup_model = given.setup_model.or(options.setup_model);
        options.rotation |= given.rotation;
        options.contiguous |= given.contiguous;
        (options.objective, options.alpha) = (given.objective.or(options.objective), given.alpha.or(options.alpha));
        (options.format, options.instance, options.encoding) = (given.format, given.instance, given.encoding);
        (options.decimal, options.date_order) = (given.decimal, given.date_order);
        (options.sheet, options.columns) = (given.sheet, given.columns);
        (options.slot, options.time_unit) = (given.slot, given.time_unit);
        (options.from, options.to) = (given.from, given.to);
        options
    }

    /// Every file that reading `path` may open.
    pub fn files(&self, path: &Path) -> Vec<PathBuf> {
        peakpack::files_read(path, &self.applied_to(ReadOptions::default()))
    }

    /// Reads an instance and shows the reader's notes.
    pub fn read(&self, path: &Path) -> Result<Input, Failure> {
        self.read_within(path, None)
    }

    /// [`read`](Self::read), which refuses an instance that cannot be solved in `memory_limit` bytes.
    pub fn read_within(&self, path: &Path, memory_limit: Option<u64>) -> Result<Input, Failure> {
        let mut options = self.applied_to(ReadOptions::default());
        options.memory_limit = memory_limit;
        let input = peakpack::read(path, &options)?;
        input.notes.iter().for_each(|note| terminal::note(note));
        Ok(input)
    }

    /// Reads an instance as the problem that `solution` is for, unless --problem says otherwise.
    pub fn read_for(&self, path: &Path, solution: Option<&SolutionFile>) -> Result<Input, Failure> {
        let Some(own) = solution.and_then(|solution| solution.problem) else { return self.read(path) };
        let mismatch = |stated| format!("the solution is for the {own} problem, and the instance states {stated}");
        if let Some(given) = self.problem {
            if given != own {
                terminal::tell("warning", &format!("the solution is for the {own} problem, and --problem is {given}"));
            }
            return self.read(path);
        }
        let input = match (Self { problem: Some(own), ..self.clone() }).read(path) {
            Ok(input) => input,
            Err(failure) => {
                let as_stated =
                    path.is_file().then(|| peakpack::read(path, &self.applied_to(ReadOptions::default())).ok());
                return match as_stated.flatten().map(|input| input.stated_problem) {
                    // In CSV, ranges of machines make a solution look like one of `parallel`.
                    Some(Problem::Resource) if own == Problem::Parallel => self.read(path),
                    Some(stated) => Err(Failure::usage(format!("{}; as {own}, {}", mismatch(stated), failure.message))),
                    None => Err(failure),
                };
            }
        };
        if input.stated_problem != own {
            let stated = input.stated_problem;
            terminal::tell(
                "warning",
                &format!("{}; it is taken as {own}, unless you give --problem {stated}", mismatch(stated)),
            );
        }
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
    /// Memory for tables and encodings, such as 512M or 4G; a bare number is MiB. An instance that cannot fit
    /// is refused [default: half of what the process may use]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub memory_limit: Option<u64>,
    /// [default: all cores]
    #[arg(long)]
    threads: Option<usize>,
    /// Seeds every random choice [default: 0]
    #[arg(long)]
    seed: Option<u64>,
    /// The accuracy of an approximation scheme, in (0, 1]; `ratios` takes several, with commas between [default: 0.1]
    #[arg(long, allow_negative_numbers = true, value_delimiter = ',')]
    epsilon: Vec<Decimal>,
    /// The order of `bottom-left`: width, height, area, input, or best for the lowest of all orders [default: width]
    #[arg(long)]
    order: Option<ItemOrder>,
    /// Improve the answer by local search for a few seconds; its guarantee stays
    #[arg(long)]
    polish: bool,
    /// The back end of `sat`: cadical or varisat [default: cadical]
    #[arg(long)]
    sat_solver: Option<SatSolver>,
    /// How `sat` encodes a load: counter, totalizer or adder [default: by the capacity]
    #[arg(long, value_name = "ENCODING")]
    sum_encoding: Option<SumEncoding>,
    /// The back end of `ilp`: cbc or microlp [default: cbc if it was built in]
    #[arg(long)]
    ilp_solver: Option<IlpSolver>,
    /// Switch off pruning rules, in every engine that has them: shrink, lift, span, wide, mirror, left-shift,
    /// subset-sums, small-rooms, weights, timetable, energy, memory, learnt-weights, heavy-shapes, small-last,
    /// longer-first, heavier-first
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    without: Vec<Rule>,
}

impl Running {
    /// `options` with what was given on the command line, and with Ctrl-C as the cancellation.
    pub fn applied_to(&self, options: Options) -> Result<Options, Failure> {
        if self.epsilon.len() > 1 {
            return Err(Failure::usage("only `ratios` takes several values of --epsilon"));
        }
        Ok(self.with_first_epsilon(options))
    }

    pub fn apply_to_study(&self, study: &mut Study) {
        study.options = self.with_first_epsilon(study.options.clone());
        if !self.epsilon.is_empty() {
            let is_new = |&(place, epsilon): &(usize, &Decimal)| !self.epsilon[..place].contains(epsilon);
            let several = self.epsilon.iter().enumerate().filter(is_new).filter(|_| self.epsilon.len() > 1);
            (study.epsilons, study.plain_names) = (several.map(|entry| *entry.1).collect(), true);
        }
    }

    fn with_first_epsilon(&self, mut options: Options) -> Options {
        options.time_limit = self.time_limit.unwrap_or(options.time_limit);
        options.iteration_limit = self.iteration_limit.or(options.iteration_limit);
        options.memory_limit = self.memory_limit.or(options.memory_limit);
        options.threads = self.threads.or(options.threads);
        options.seed = self.seed.unwrap_or(options.seed);
        options.epsilon = self.epsilon.first().copied().unwrap_or(options.epsilon);
        options.order = self.order.or(options.order);
        options.polish |= self.polish;
        options.sat_solver = self.sat_solver.unwrap_or(options.sat_solver);
        options.sum_encoding = self.sum_encoding.or(options.sum_encoding);
        options.ilp_solver = self.ilp_solver.or(options.ilp_solver);
        options.without.extend(&self.without);
        options.cancel = signals::cancel_on_interrupt();
        options
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds =
        text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0).ok_or("give a number of seconds, at least 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn bytes(text: &str) -> Result<u64, String> {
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
