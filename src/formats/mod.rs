//! Files: one module for each format. File types stay apart from the model's.

mod clock;
mod convert;
pub(crate) mod csv_out;
pub(crate) mod escape;
pub(crate) mod json;
pub(crate) mod json_out;
mod layouts;
mod numerals;
mod options;
mod or_datasets;
pub(crate) mod output;
mod solution_file;
mod swf;
mod table;
pub(crate) mod text;
mod workbook;

use std::fmt::Display;
use std::path::{Path, PathBuf};

pub use convert::convert;
pub use options::{DateOrder, DecimalMark, Format, ReadOptions};
use peakpack_model::{Decimal, Instance, InstanceSpec, MAX_ITEMS};
pub use solution_file::SolutionFile;

use self::table::Timetable;
use crate::error::{Error, Result};
use crate::solution::Solution;

/// An instance that was read, and what the reader has to say about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Input {
    /// The validated instance.
    pub instance: Instance,
    /// The form that the file was read in.
    pub format: Format,
    /// What was assumed or left out, for the user to see.
    pub notes: Vec<String>,
    timetable: Option<Timetable>,
}

/// What a reader found.
struct Stated {
    spec: InstanceSpec,
    format: Format,
    has_width: bool,
    /// The line of each item, where the format has lines.
    lines: Vec<usize>,
    notes: Vec<String>,
    timetable: Option<Timetable>,
}

impl Stated {
    fn new(format: Format, spec: InstanceSpec, has_width: bool) -> Self {
        Self { spec, format, has_width, lines: Vec::new(), notes: Vec::new(), timetable: None }
    }
}

fn at_line(line: usize, cause: impl Display) -> Error {
    Error::input(cause).at(format_args!("line {line}"))
}

/// Lets a reader refuse a file before it stores anything for each of its `rows`.
fn check_row_count(rows: usize) -> Result<()> {
    const HEADER_ROWS: usize = 3;
    if rows > MAX_ITEMS as usize + HEADER_ROWS {
        return Err(Error::input("the file passes the limit of 10^7 items"));
    }
    Ok(())
}

/// Reads an instance from a file, or from standard input for `-`. docs/formats.md has the formats.
///
/// # Errors
///
/// Names the file, the line or item, and the cause.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
    let path = path.as_ref();
    let Some((items, bins)) = items_and_bins(path) else {
        return parse(text::read_bytes(path)?, options).map_err(|error| error.at(text::name_of(path)));
    };
    let width = options.width.map_or_else(|| bin_width(&bins), Ok)?;
    let options = ReadOptions { width: Some(width), ..options.clone() };
    let mut input = parse(text::read_bytes(&items)?, &options).map_err(|error| error.at(items.display()))?;
    input.notes.push(format!("read as PackingSolver's pair of {} and {}", items.display(), bins.display()));
    Ok(input)
}

/// The two files of an instance of PackingSolver, if `path` is one of them.
pub(crate) fn items_and_bins(path: &Path) -> Option<(PathBuf, PathBuf)> {
    let name = path.file_name()?.to_str()?;
    let stem = name.strip_suffix("items.csv").or_else(|| name.strip_suffix("bins.csv"))?;
    let [items, bins] = ["items", "bins"].map(|part| path.with_file_name(format!("{stem}{part}.csv")));
    (items.is_file() && bins.is_file()).then_some((items, bins))
}

fn bin_width(bins: &Path) -> Result<Decimal> {
    let listed = stated(&text::read_bytes(bins)?, &ReadOptions::default()).map_err(|error| error.at(bins.display()))?;
    match Vec::from_iter(listed.spec.items.iter().filter_map(|bin| bin.size))[..] {
        [(width, _)] => Ok(width),
        _ => Err(Error::input("it does not list exactly one bin; give --width").at(bins.display())),
    }
}

/// How many instances the file at `path` holds, if it is one of those that hold several.
pub(crate) fn instance_count(path: &Path, options: &ReadOptions) -> Option<usize> {
    let is_named_so = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("2bp"));
    if !is_named_so && options.format != Some(Format::Classes) || options.instance.is_some() {
        return None;
    }
    layouts::class_instance_count(&text::decode(&text::read_bytes(path).ok()?, None, &mut Vec::new()).ok()?)
}

/// [`read`] for the content of a file.
///
/// # Errors
///
/// Names the line or item, and the cause.
pub fn parse(content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Input> {
    let Stated { mut spec, format, has_width, lines, notes, timetable } = stated(content.as_ref(), options)?;
    if let Some(option) = options.unused_by(format) {
        return Err(Error::input(format_args!("{option} has no meaning for a file in the format `{format}`")));
    }
    if !has_width && options.width.is_none() {
        return Err(Error::input(
            "the file does not state the instance's `width` (of the strip, the horizon or the machines); give --width",
        ));
    }
    options.apply(&mut spec);
    let instance = Instance::new(spec).map_err(|invalid| {
        let line = invalid.item().and_then(|item| lines.get(item));
        let error = line.map_or_else(|| invalid.clone().into(), |&line| at_line(line, &invalid));
        if layouts::is_foreign(format) { error.at(format_args!("read as `{format}`")) } else { error }
    })?;
    Ok(Input { instance, format, notes, timetable })
}

fn stated(bytes: &[u8], options: &ReadOptions) -> Result<Stated> {
    if workbook::is_workbook(bytes)? || options.format == Some(Format::Xlsx) {
        return workbook::instance(bytes, options);
    }
    let mut notes = Vec::new();
    let text = text::decode(bytes, options.encoding.as_deref(), &mut notes)?;
    let first = text.lines().map(str::trim).find(|line| !line.is_empty()).ok_or(Error::input("the file is empty"))?;
    let opens_late = text.lines().take(4).any(|line| line.starts_with('{'));
    let is_json =
        first.starts_with('{') || (first.starts_with('[') || opens_late) && !table::has_header(&text, options);
    let mut stated = match options.format {
        Some(Format::Json) => json::instance(&text),
        Some(Format::OrDatasets) => or_datasets::instance(&text),
        Some(Format::Swf) => swf::instance(&text, options),
        Some(Format::Csv) => table::instance(&text, options),
        Some(_) => layouts::instance(&text, options),
        None if is_json && or_datasets::fits(&text) => or_datasets::instance(&text),
        None if is_json => json::instance(&text),
        None if swf::fits(&text) => swf::instance(&text, options),
        None if layouts::fits(&text) && !table::has_header(&text, options) => layouts::instance(&text, options),
        None => table::instance(&text, options),
    }?;
    stated.notes.append(&mut notes);
    Ok(stated)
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
}

impl Input {
    /// A solution of this instance as CSV. Where times became slots, they are clock times again.
    pub fn solution_csv(&self, solution: &Solution) -> impl Display {
        std::fmt::from_fn(move |out| match &self.timetable {
            Some(timetable) => timetable.write(&self.instance, &solution.placements, out),
            None => csv_out::solution(solution).fmt(out),
        })
    }
}

#[cfg(test)]
mod tests;
