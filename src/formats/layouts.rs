//! Files of bare numbers: the plain form, and the layouts of the public benchmarks.
//!
//! The layouts collide, so every one is tried. A file is read only if all that fit give one instance.

use peakpack_model::{Decimal, InstanceSpec, ItemSpec, Problem};

use super::numerals::{self, Numerals};
use super::{Format, ReadOptions, Stated, at_line, check_row_count, json};
use crate::error::{Error, Result};

/// The most numbers that any layout has on a line.
const LONGEST_ROW: usize = 6;

struct Layout {
    format: Format,
    /// The ways in which the file may begin: `n` counts the rows, `W` is the width, and `-` is not read.
    heads: &'static [&'static str],
    row: &'static [&'static str],
}

const SHEET: &[&str] = &["nW", "nW-"];
const LAYOUTS: [Layout; 8] = [
    Layout { format: Format::Plain, heads: &["Wn"], row: &["width", "height"] },
    Layout { format: Format::CountFirst, heads: SHEET, row: &["width", "height"] },
    Layout { format: Format::WithIds, heads: SHEET, row: &["id", "width", "height"] },
    Layout { format: Format::WithCopies, heads: SHEET, row: &["width", "height", "copies"] },
    Layout { format: Format::WithIdsAndCopies, heads: SHEET, row: &["id", "width", "height", "copies"] },
    Layout { format: Format::Gcut, heads: &["n-W"], row: &["height", "width", "value"] },
    Layout { format: Format::Cgcut, heads: &["n-W"], row: &["height", "width", "copies", "value"] },
    Layout { format: Format::PackLib, heads: &["nW-"], row: &["id", "width", "height", "copies", "most", "value"] },
];

/// Whether `format` is a layout of bare numbers other than the plain form.
pub(super) fn is_foreign(format: Format) -> bool {
    LAYOUTS[1..].iter().any(|layout| layout.format == format)
}

fn without_comment(line: &str) -> &str {
    let line = line.split(['#', '%']).next().unwrap_or_default();
    line.split("//").next().unwrap_or_default().trim()
}

fn words(line: &str, at_commas: bool) -> impl Iterator<Item = &str> {
    let parts = line.split(move |letter: char| letter.is_whitespace() || letter == ';' || at_commas && letter == ',');
    parts.map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty())
}

fn begins_with_number(line: &str) -> bool {
    words(line, true).next().is_some_and(numerals::is_number)
}

/// The lines that hold something, with their numbers, after any title.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let all = (1..).zip(text.lines().map(without_comment)).filter(|line| words(line.1, true).next().is_some());
    let title_lines = all.clone().take(2).take_while(|line| !begins_with_number(line.1)).count();
    all.skip(title_lines)
}

/// Whether the text begins as a file of bare numbers does. Under a title, its head must be plain to see.
pub(super) fn fits(text: &str) -> bool {
    let has_title =
        text.lines().map(without_comment).find(|line| !line.is_empty()).is_some_and(|line| !begins_with_number(line));
    lines(text)
        .next()
        .is_some_and(|(_, line)| begins_with_number(line) && (!has_title || words(line, true).count() == 1))
}

/// The numbers of a file, and for each line its number and the index of its first.
struct Numbers {
    values: Vec<Decimal>,
    lines: Vec<(usize, usize)>,
}

impl Numbers {
    fn read(text: &str, options: &ReadOptions) -> Result<Self> {
        let at_commas = lines(text).take(50).all(|line| words(line.1, false).nth(1).is_none());
        let mut numerals = Numerals::new(options.decimal, text.contains(';'));
        let (mut rows, mut count) = (0, 0);
        for (_, line) in lines(text) {
            rows += 1;
            for word in words(line, at_commas) {
                count += 1;
                check_row_count(rows.max(count / LONGEST_ROW))?;
                numerals.observe(word);
            }
        }
        let mut numbers = Self { values: Vec::with_capacity(count), lines: Vec::with_capacity(rows) };
        for (number, line) in lines(text) {
            numbers.lines.push((number, numbers.values.len()));
            for word in words(line, at_commas) {
                numbers.values.push(numerals.read(word).map_err(|cause| at_line(number, cause))?);
            }
        }
        // A shell's `echo 10 2 3 4 5 6` puts a whole plain instance on one line.
        if let [(line, _)] = numbers.lines[..] {
            numbers.lines = (0..count).step_by(2).map(|first| (line, first)).collect();
        }
        Ok(numbers)
    }

    fn row(&self, index: usize) -> &[Decimal] {
        &self.values[self.lines[index].1..self.lines.get(index + 1).map_or(self.values.len(), |next| next.1)]
    }
}

/// A layout whose shape the file has.
struct Reading<'a> {
    layout: &'static Layout,
    numbers: &'a Numbers,
    head: &'static str,
    rows: std::ops::Range<usize>,
}

/// Why a layout does not fit, and how far it got. The farthest is likeliest to be what the user meant.
type Misfit = (usize, Error);

impl<'a> Reading<'a> {
    fn new(layout: &'static Layout, head: &'static str, numbers: &'a Numbers) -> Result<Self, Misfit> {
        let first_row = numbers.lines.partition_point(|line| line.1 < head.len());
        if numbers.lines.get(first_row).map_or(numbers.values.len(), |line| line.1) != head.len() {
            return Err((0, Error::input(format_args!("it does not begin with {}", head_in_words(head)))));
        }
        let reading = Self { layout, numbers, head, rows: first_row..numbers.lines.len() };
        if let Some(row) = reading.rows.clone().find(|&row| numbers.row(row).len() != layout.row.len()) {
            let (expected, found) = (layout.row.join(" "), numbers.row(row).len());
            let cause =
                format!("expected `{expected}`, and the line has {found} number{}", if found == 1 { "" } else { "s" });
            return Err((1 + row - first_row, at_line(numbers.lines[row].0, cause)));
        }
        let (count, found) = (reading.in_head('n'), reading.rows.len());
        if count != Decimal::from(found as u64) {
            let line = numbers.lines[numbers.lines.partition_point(|line| Some(line.1) <= head.find('n')) - 1].0;
            return Err((1 + found, at_line(line, format_args!("{count} items are announced, and {found} follow"))));
        }
        Ok(reading)
    }

    fn in_head(&self, letter: char) -> Decimal {
        self.numbers.values[self.head.find(letter).expect("every head has `n` and `W`")]
    }

    fn cell(&self, row: usize, name: &str) -> Option<Decimal> {
        Some(self.numbers.row(row)[self.layout.row.iter().position(|&own| own == name)?])
    }

    fn sizes(&self) -> impl Iterator<Item = [Decimal; 3]> {
        let size = |row| ["width", "height", "copies"].map(|name| self.cell(row, name).unwrap_or(1.into()));
        self.rows.clone().map(size)
    }

    fn column(&self, index: usize) -> impl Iterator<Item = Option<u64>> + Clone {
        self.rows.clone().map(move |row| self.numbers.row(row)[index].to_u64())
    }

    fn counts_up(&self, index: usize, highest_start: u64) -> bool {
        let start = self.column(index).next().flatten().filter(|&start| start <= highest_start);
        start.is_some_and(|start| self.column(index).eq((start..).map(Some).take(self.rows.len())))
    }

    fn has_distinct_ids(&self) -> bool {
        let ids: Option<rustc_hash::FxHashSet<u64>> = self.column(0).collect();
        ids.is_some_and(|ids| ids.len() == self.rows.len())
    }

    /// Whether the first column can only be ids. Widths count up too in the benchmarks of
    /// consecutive squares, but there the heights keep step, or every count is the same.
    fn is_plainly_numbered(&self) -> bool {
        let last = self.layout.row.len() - 1;
        let varies = || self.column(last).min() != self.column(last).max();
        last > 1 && self.rows.len() >= 5 && self.counts_up(0, 1) && !self.counts_up(1, 3) && varies()
    }

    /// Whether the last column is the product of the first two, and so a value and no count.
    fn ends_in_areas(&self) -> bool {
        let is_area = |row| match Vec::from_iter(self.numbers.row(row).iter().map(|number| number.to_u64()))[..] {
            [Some(length), Some(width), .., Some(last)] => length.checked_mul(width) == Some(last),
            _ => false,
        };
        self.head.len() == 3 && self.rows.clone().all(is_area)
    }

    /// Whether the numbers make sense in their roles.
    fn is_consistent(&self, options: &ReadOptions) -> bool {
        let limit = options.width.unwrap_or(self.in_head('W'));
        let is_item = |[width, height, copies]: [Decimal; 3]| {
            (width <= limit || options.rotation && height <= limit) && copies.to_u64().is_some_and(|copies| copies > 0)
        };
        let ids_agree = match self.layout.row[0] {
            "id" => {
                self.counts_up(0, 1) || self.column(0).is_sorted() && self.has_distinct_ids() && !self.ends_in_areas()
            }
            _ => !self.is_plainly_numbered(),
        };
        self.sizes().all(is_item) && ids_agree && (self.layout.row.last() != Some(&"copies") || !self.ends_in_areas())
    }

    fn is_same_as(&self, other: &Self) -> bool {
        self.in_head('W') == other.in_head('W') && self.sizes().eq(other.sizes())
    }

    fn in_words(&self) -> String {
        format!("{} ({}, then `{}`)", self.layout.format, head_in_words(self.head), self.layout.row.join(" "))
    }

    fn stated(&self) -> Result<Stated> {
        let lines: Vec<usize> = self.rows.clone().map(|row| self.numbers.lines[row].0).collect();
        let item = |([width, height, copies], &line): ([Decimal; 3], &usize)| {
            Ok(ItemSpec::new(width, height).copies(json::count_of(copies).map_err(|cause| at_line(line, cause))?))
        };
        let items = self.sizes().zip(&lines).map(item).collect::<Result<Vec<_>>>()?;
        let notes =
            Vec::from_iter(is_foreign(self.layout.format).then(|| format!("read as --format {}", self.in_words())));
        Ok(Stated {
            lines,
            notes,
            ..Stated::new(self.layout.format, InstanceSpec::new(Problem::Strip, self.in_head('W'), items), true)
        })
    }
}

fn head_in_words(head: &str) -> String {
    let word = |letter| match letter {
        'n' => "count",
        'W' => "width",
        _ => "height",
    };
    format!("`{}`", Vec::from_iter(head.chars().map(word)).join(" "))
}

pub(super) fn instance(text: &str, options: &ReadOptions) -> Result<Stated> {
    if options.format == Some(Format::Classes) || options.format.is_none() && class_instance_count(text).is_some() {
        return class_instance(text, options);
    }
    let numbers = Numbers::read(text, options)?;
    let (mut readings, mut farthest) = (Vec::new(), None::<Misfit>);
    for layout in LAYOUTS.iter().filter(|layout| options.format.is_none_or(|format| format == layout.format)) {
        for head in layout.heads {
            match Reading::new(layout, head, &numbers) {
                Ok(reading) => readings.push(reading),
                Err((reach, error)) if farthest.as_ref().is_none_or(|best| reach > best.0) => {
                    farthest = Some((reach, error.at(format_args!("read as `{}`", layout.format))));
                }
                Err(_) => {}
            }
        }
    }
    if readings.len() > 1 && readings.iter().any(|reading| reading.is_consistent(options)) {
        readings.retain(|reading| reading.is_consistent(options));
    }
    match &readings[..] {
        [] => Err(farthest.map_or_else(|| Error::input("this is no file of bare numbers"), |misfit| misfit.1)),
        [first, others @ ..] if others.iter().all(|other| other.is_same_as(first)) => first.stated(),
        _ => {
            let choices = Vec::from_iter(readings.iter().map(|reading| format!("--format {}", reading.in_words())));
            Err(Error::input(format_args!("the layout is ambiguous; give {}", choices.join(" or "))))
        }
    }
}

/// Goes through a file of the ten classes. An instance is its class, its count, two serial numbers,
/// and then `height width` for the bin and for each item. Words after the numbers are comments.
/// `visit` gets the serial number in the file, and each line with its width and height.
fn walk_classes(text: &str, mut visit: impl FnMut(usize, usize, u64, u64)) -> Result<usize> {
    let mut rows = lines(text).peekable();
    let mut count = 0;
    while let Some(&(first, _)) = rows.peek() {
        count += 1;
        let mut next = |length: usize| {
            let (line, row) =
                rows.next().ok_or_else(|| at_line(first, "the instance that begins here is cut short"))?;
            let numbers: Vec<u64> = words(row, false).map_while(|word| word.parse().ok()).take(3).collect();
            let is_whole = numbers.len() == length;
            is_whole.then_some((line, numbers)).ok_or_else(|| at_line(line, format_args!("expected {length} numbers")))
        };
        let (_, items, _) = (next(1)?, next(1)?.1[0], next(2)?);
        for row in 0..=items {
            check_row_count(row as usize)?;
            let (line, size) = next(2)?;
            visit(count, line, size[1], size[0]);
        }
    }
    Ok(count)
}

/// How many instances `text` holds, if it is a file of the ten classes and can be nothing else.
pub(super) fn class_instance_count(text: &str) -> Option<usize> {
    let is_labelled = lines(text).next().is_some_and(|line| line.1.contains(char::is_alphabetic));
    walk_classes(text, |_, _, _, _| {}).ok().filter(|&count| count > 1 || is_labelled)
}

fn class_instance(text: &str, options: &ReadOptions) -> Result<Stated> {
    let (wanted, mut rows) = (options.instance.unwrap_or(1), Vec::new());
    let count = walk_classes(text, |number, line, width, height| {
        rows.extend((number == wanted).then_some((line, width, height)));
    })?;
    let Some(((_, width, _), items)) = rows.split_first().filter(|_| count == 1 || options.instance.is_some()) else {
        return Err(Error::input(format_args!(
            "the file holds {count} instances in the format `2bp`; give --instance 1 to {count}"
        )));
    };
    let spec =
        InstanceSpec::new(Problem::Strip, *width, items.iter().map(|&(_, width, height)| ItemSpec::new(width, height)));
    let notes = vec![format!("read as --format 2bp (`height width`), instance {wanted} of {count}")];
    Ok(Stated { lines: items.iter().map(|row| row.0).collect(), notes, ..Stated::new(Format::Classes, spec, true) })
}
