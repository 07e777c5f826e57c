//! The layout of the public instances for parallel machines with a resource (Fanjul-Peyro, Perea and Ruiz, "Models
//! and matheuristics for the unrelated parallel machine scheduling problem with additional resources").
//!
//! It gives each job a time and a need on each machine. peakpack's machines are identical, so it takes those of
//! machine 0, as the studies of identical machines do.

use peakpack_core::error::{Error, Result};
use peakpack_model::{Decimal, InstanceSpec, ItemSpec, Problem};

use super::stated::{Stated, at_line, check_room};
use super::{Format, ReadOptions};

const HEADING: &str = "Resources";

/// The lines that are not empty, each with its number.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// Whether `text` is meant as such a file. One that is cut short before its heading is known by its pairs.
pub(super) fn fits(text: &str) -> bool {
    let numbers = |line: &str| line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<u64>>>();
    let head = Vec::from_iter(lines(text).take(3).map(|line| numbers(line.1)));
    let [Some(first), second, third] = &head[..] else { return false };
    let has_pairs = |machines: u64| {
        let labels = third.iter().flatten().step_by(2).copied();
        machines > 2 && second.as_deref() == Some(&[machines]) && labels.eq(0..machines)
    };
    first.len() == 3 && (has_pairs(first[1]) || lines(text).any(|line| line.1.eq_ignore_ascii_case(HEADING)))
}

struct Reader<'a, Lines: Iterator<Item = (usize, &'a str)>> {
    lines: Lines,
    /// Whether some job's figure differs between the machines.
    is_unrelated: bool,
}

impl<'a, Lines: Iterator<Item = (usize, &'a str)>> Reader<'a, Lines> {
    fn line(&mut self, expected: &str) -> Result<(usize, &'a str)> {
        self.lines.next().ok_or_else(|| Error::input(format_args!("the file ends before {expected}")))
    }

    fn numbers(&mut self, count: u64, expected: &str) -> Result<(usize, Vec<Decimal>)> {
        let (line, text) = self.line(expected)?;
        let numbers: Option<Vec<_>> = text.split_whitespace().map(|word| word.parse().ok()).collect();
        let numbers = numbers.filter(|numbers| numbers.len() as u64 == count);
        Ok((line, numbers.ok_or_else(|| at_line(line, format_args!("expected {expected}")))?))
    }

    fn counts<const COUNT: usize>(&mut self, expected: &str) -> Result<(usize, [u64; COUNT])> {
        let (line, numbers) = self.numbers(COUNT as u64, expected)?;
        let counts: Option<Vec<_>> = numbers.iter().map(|number| number.to_u64()).collect();
        let counts = counts.and_then(|counts| counts.try_into().ok());
        Ok((line, counts.ok_or_else(|| at_line(line, format_args!("expected {expected}, as whole numbers")))?))
    }

    /// The `figure` on machine 0 of each job, with its line.
    fn table(&mut self, jobs: u64, machines: u64, figure: &str) -> Result<Vec<(usize, Decimal)>> {
        let row = |job| {
            let expected = format!("{machines} pairs `machine {figure}` for job {job} of {jobs}");
            let (line, numbers) = self.numbers(machines.saturating_mul(2), &expected)?;
            let mut pairs = Vec::from_iter(numbers.chunks(2).map(|pair| (pair[0], pair[1])));
            pairs.sort_unstable();
            if !pairs.iter().map(|pair| pair.0).eq((0..machines).map(Decimal::from)) {
                return Err(at_line(line, format_args!("the machines must be 0 to {}, each once", machines - 1)));
            }
            self.is_unrelated |= pairs.iter().any(|pair| pair.1 != pairs[0].1);
            Ok((line, pairs[0].1))
        };
        (1..=jobs).map(row).collect()
    }
}

pub(super) fn instance(text: &str, options: &ReadOptions) -> Result<Stated> {
    let mut reader = Reader { lines: lines(text), is_unrelated: false };
    let (line, [jobs, machines, stages]) = reader.counts("the numbers of jobs, machines and stages")?;
    if stages != 1 || machines == 0 {
        return Err(at_line(line, "there must be one stage, and at least one machine"));
    }
    check_room(usize::try_from(jobs).unwrap_or(usize::MAX), options)?;
    let (line, [repeated]) = reader.counts("the number of machines again")?;
    if repeated != machines {
        return Err(at_line(line, format_args!("there are {repeated} machines here, and {machines} above")));
    }
    let times = reader.table(jobs, machines, "time")?;
    let (line, heading) = reader.line("the word `Resources`")?;
    if !heading.eq_ignore_ascii_case(HEADING) {
        return Err(at_line(line, format_args!("expected the word `Resources` after {jobs} jobs")));
    }
    let (line, [resources]) = reader.counts("the number of resources")?;
    if resources != 1 {
        return Err(at_line(line, format_args!("there are {resources} resources, and the resource problem has one")));
    }
    reader.line("the name of the resource")?;
    let limit = reader.numbers(1, "the size of the resource")?.1[0];
    let needs = reader.table(jobs, machines, "need")?;
    if let Some((line, _)) = reader.lines.next() {
        return Err(at_line(line, format_args!("the file goes on after the needs of its {jobs} jobs")));
    }

    let mut spec = InstanceSpec::new(Problem::Resource, limit, []);
    spec.machines = Some(machines);
    let mut stated = Stated::new(Format::Upmr, spec, true);
    for ((time_line, time), (need_line, need)) in times.into_iter().zip(needs) {
        stated.push(if time.is_negative() { time_line } else { need_line }, ItemSpec::new(need, time));
    }
    stated.notes.layout.push("read as --format upmr".into());
    if reader.is_unrelated {
        let note = "the times and needs differ between the machines; those of machine 0 are taken for all";
        stated.notes.changes.push(note.into());
    }
    Ok(stated)
}
