//! Files: one module for each format. File types stay apart from the model's.

mod csv_in;
pub(crate) mod csv_out;
pub(crate) mod escape;
pub(crate) mod json;
pub(crate) mod json_out;
pub(crate) mod output;
mod plain;
mod solution_file;
pub(crate) mod text;

use std::fmt::Display;
use std::path::Path;

use peakpack_model::{Decimal, Instance, InstanceSpec, Objective, Problem};
pub use solution_file::SolutionFile;

use crate::error::{Error, Result};
use crate::solution::Solution;

/// What to use in place of, or besides, what a file says. Start from the default and assign fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The problem to pose.
    pub problem: Option<Problem>,
    /// The strip's width, the time horizon, or the number of machines.
    pub width: Option<Decimal>,
    /// Lets items turn, unless they say otherwise.
    pub rotation: bool,
    /// Makes each job's machines neighbours.
    pub contiguous: bool,
    /// What a demand instance minimises.
    pub objective: Option<Objective>,
    /// The exponent of the cost.
    pub alpha: Option<Decimal>,
    /// The code page of a file that is neither UTF-8 nor UTF-16, such as `windows-1250`.
    pub encoding: Option<String>,
}

/// An instance that was read, and what the reader has to say about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Input {
    /// The validated instance.
    pub instance: Instance,
    /// What was assumed or left out, for the user to see.
    pub notes: Vec<String>,
}

/// What a reader found.
struct Stated {
    spec: InstanceSpec,
    has_width: bool,
    /// The line of each item, where the format has lines.
    lines: Vec<usize>,
}

/// Reads an instance from a file, or from standard input for `-`. docs/formats.md has the formats.
///
/// # Errors
///
/// Names the file, the line or item, and the cause.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
    let path = path.as_ref();
    parse(text::read_bytes(path)?, options).map_err(|error| error.at(text::name_of(path)))
}

/// [`read`] for the content of a file.
///
/// # Errors
///
/// Names the line or item, and the cause.
pub fn parse(content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Input> {
    let mut notes = Vec::new();
    let text = text::decode(content.as_ref(), options.encoding.as_deref(), &mut notes)?;
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let Stated { mut spec, has_width, lines } = match first.and_then(|line| line.chars().next()) {
        None => return Err(Error::input("the file is empty")),
        Some('{' | '[') => {
            json::instance(&text).map(|(spec, has_width)| Stated { spec, has_width, lines: Vec::new() })?
        }
        Some('0'..='9' | '-' | '+' | '.') => plain::instance(&text)?,
        Some(_) => csv_in::instance(&text)?,
    };
    if !has_width && options.width.is_none() {
        return Err(Error::input("the file does not state the instance's `width`; give --width"));
    }
    options.apply(&mut spec);
    let instance = Instance::new(spec).map_err(|invalid| match invalid.item().and_then(|item| lines.get(item)) {
        Some(line) => Error::from(invalid).at(format_args!("line {line}")),
        None => invalid.into(),
    })?;
    Ok(Input { instance, notes })
}

impl ReadOptions {
    pub(crate) fn apply(&self, spec: &mut InstanceSpec) {
        let question = |spec: &InstanceSpec| {
            (spec.problem, spec.width, spec.rotation, spec.contiguous, spec.objective, spec.alpha)
        };
        let before = question(spec);
        spec.problem = self.problem.unwrap_or(spec.problem);
        spec.width = self.width.unwrap_or(spec.width);
        spec.rotation |= self.rotation;
        spec.contiguous |= self.contiguous;
        spec.objective = self.objective.unwrap_or(spec.objective);
        spec.alpha = self.alpha.or(spec.alpha);
        // What was known is about another question now.
        spec.known = spec.known.take().filter(|_| question(spec) == before);
    }
}

/// The instance as JSON.
pub fn instance_json(instance: &Instance) -> impl Display {
    json_out::instance(instance.spec(), true)
}

impl Solution {
    /// The solution as JSON.
    pub fn json(&self) -> impl Display {
        json_out::solution(self)
    }

    /// The placements as CSV.
    pub fn csv(&self) -> impl Display {
        csv_out::solution(self)
    }
}
