//! Lists of items or jobs under a header, from CSV or from a sheet.

mod columns;
mod grid;
mod slots;

use peakpack_model::{Decimal, InstanceSpec, ItemSpec, Problem};

use self::columns::{Columns, Role};
use self::grid::{Grid, Row};
pub(super) use self::slots::Timetable;
use self::slots::{Slotter, Times};
use super::clock::Dates;
use super::numerals::{self, Numerals};
use super::{Format, ReadOptions, Stated, at_line, check_row_count, escape, json};
use crate::error::{Error, Result};

/// The columns that describe the instance, and repeat their value on every row.
const INSTANCE_ROLES: [Role; 7] =
    [Role::Format, Role::Name, Role::Problem, Role::InstanceWidth, Role::Objective, Role::Alpha, Role::Contiguous];
const NUMBER_ROLES: [Role; 9] = [
    Role::Width,
    Role::Height,
    Role::Length,
    Role::Duration,
    Role::Power,
    Role::Machines,
    Role::Count,
    Role::Release,
    Role::Deadline,
];

const TOTALS: [&str; 5] = ["total", "totals", "subtotal", "grand total", "sum"];

pub(super) fn has_header(text: &str, options: &ReadOptions) -> bool {
    Grid::find(text, &options.columns).is_some()
}

/// How the cells of one table are read.
struct Reader {
    columns: Columns,
    numerals: Numerals,
    dates: Dates,
    /// The lines that sum up others.
    totals: Vec<usize>,
    /// The value in each of [`INSTANCE_ROLES`], with its line.
    shared: [Option<(String, usize)>; INSTANCE_ROLES.len()],
}

fn truth(text: &str) -> Result<bool, String> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "y" | "1" | "1.0" | "x" => Ok(true),
        "false" | "no" | "n" | "0" | "0.0" => Ok(false),
        _ => Err(format!("`{text}` is neither true nor false")),
    }
}

impl Reader {
    /// A first pass, which learns how the file writes numbers and dates.
    fn survey(grid: &Grid, options: &ReadOptions) -> Result<Self> {
        let columns =
            Columns::new(grid.headers.clone(), &options.columns).map_err(|cause| at_line(grid.header_line, cause))?;
        let (mut numerals, mut dates) =
            (Numerals::new(options.decimal, grid.delimiter == b';'), Dates::new(options.date_order));
        let mut reader = Self { columns, numerals, dates, totals: Vec::new(), shared: Default::default() };
        let (mut rows, mut totals, mut shared) = (0, Vec::new(), reader.shared.clone());
        grid.for_each_row(|row| {
            rows += 1;
            totals.extend(reader.is_total(row).then_some(row.line));
            if reader.is_no_item(row) {
                return Ok(());
            }
            NUMBER_ROLES.iter().filter_map(|&role| reader.cell(row, role)).for_each(|cell| numerals.observe(cell));
            let moments = [Role::Release, Role::Deadline].into_iter().filter_map(|role| reader.cell(row, role));
            moments.filter(|cell| cell.contains(['/', '-', ' '])).for_each(|cell| dates.observe(cell));
            for (role, kept) in INSTANCE_ROLES.into_iter().zip(&mut shared) {
                let Some(cell) = reader.cell(row, role) else { continue };
                let (first, _) = kept.get_or_insert_with(|| (cell.to_owned(), row.line));
                if first != cell {
                    let name = role.name();
                    return Err(at_line(row.line, format_args!("the {name} is `{cell}` here and `{first}` above; to pass over the column, give --columns {name}=")));
                }
            }
            check_row_count(rows)
        })?;
        (reader.numerals, reader.dates, reader.totals, reader.shared) = (numerals, dates, totals, shared);
        Ok(reader)
    }

    fn cell<'a>(&self, row: &Row<'a>, role: Role) -> Option<&'a str> {
        row.cells.get(self.columns.of(role)?).copied().filter(|cell| !cell.is_empty())
    }

    fn is_no_item(&self, row: &Row) -> bool {
        self.is_comment(row) || self.is_total(row)
    }

    /// A table that peakpack wrote has no totals, whatever its items are called.
    fn is_total(&self, row: &Row) -> bool {
        let first = row.cells.iter().find(|cell| !cell.is_empty()).map_or("", |cell| cell.trim_end_matches(':'));
        !self.columns.has(Role::Format) && TOTALS.iter().any(|word| first.eq_ignore_ascii_case(word))
    }

    /// `# note` is a comment, and so is `#3,4` where the first column holds numbers. `#7,3,4` is an
    /// item if the first column holds labels.
    fn is_comment(&self, row: &Row) -> bool {
        let Some(rest) = row.raw.strip_prefix('#') else { return false };
        let leads_with_number = NUMBER_ROLES.iter().any(|&role| self.columns.of(role) == Some(0));
        let has_numbers = row.cells[1..].iter().any(|cell| numerals::is_number(cell));
        rest.starts_with(char::is_whitespace) || leads_with_number || !has_numbers
    }

    /// The cell of `role` as `read` takes it, with the column named in any complaint.
    fn value<T>(&self, row: &Row, role: Role, read: impl FnOnce(&str) -> Result<T, String>) -> Result<Option<T>> {
        let value = self.cell(row, role).map(read).transpose();
        value.map_err(|cause| at_line(row.line, format_args!("{}: {cause}", self.columns.header(role))))
    }

    fn needed<T>(&self, row: &Row, role: Role, read: impl FnOnce(&str) -> Result<T, String>) -> Result<T> {
        self.value(row, role, read)?
            .ok_or_else(|| at_line(row.line, format_args!("`{}` is missing", self.columns.header(role))))
    }

    /// A number in a column of times, where there are no slots.
    fn time_as_number(&self, cell: &str) -> Result<Decimal, String> {
        let is_time = || {
            self.dates.read(cell).is_ok() || cell.contains(['/', ':']) || super::clock::plain_span(cell, None).is_some()
        };
        self.numerals.read(cell).map_err(|cause| {
            if is_time() { format!("`{cell}` is a time; give the length of a slot, as in --slot 15m") } else { cause }
        })
    }

    /// The item without its sides and its window.
    fn labelled(&self, row: &Row) -> Result<ItemSpec> {
        if let Some(extra) = row.cells.iter().skip(self.columns.headers.len()).find(|cell| !cell.is_empty()) {
            let cause =
                format!("`{extra}` stands under no header; a cell with the delimiter in it needs quotation marks");
            return Err(at_line(row.line, cause));
        }
        let mut item = ItemSpec::new(0, 0);
        item.count = self.value(row, Role::Count, |cell| json::count_of(self.numerals.read(cell)?))?.unwrap_or(1);
        item.rotation = self.value(row, Role::Rotation, truth)?;
        item.id = self.cell(row, Role::Id).map(|id| escape::from_csv(id).to_owned());
        Ok(item)
    }

    fn shared<T>(&self, role: Role, read: impl FnOnce(&str) -> Result<T, String>) -> Result<Option<T>> {
        let kept = INSTANCE_ROLES.iter().position(|&own| own == role).and_then(|at| self.shared[at].as_ref());
        kept.map(|(cell, line)| read(cell).map_err(|cause| at_line(*line, format_args!("{}: {cause}", role.name()))))
            .transpose()
    }

    /// The instance without its items.
    fn frame(&self, options: &ReadOptions) -> Result<Stated> {
        let number = |role| self.shared(role, |cell| self.numerals.read(cell));
        json::check_format(number(Role::Format)?.map(json::Number), json::FORMAT)?;
        let problem = self.shared(Role::Problem, str::parse)?.or(options.problem).unwrap_or(self.columns.problem());
        let width = number(Role::InstanceWidth)?;
        let mut spec = InstanceSpec::new(problem, width.unwrap_or_default(), []);
        spec.name = self.shared(Role::Name, |name| Ok(escape::from_csv(name).to_owned()))?;
        spec.objective = self.shared(Role::Objective, str::parse)?.unwrap_or_default();
        (spec.alpha, spec.contiguous) = (number(Role::Alpha)?, self.shared(Role::Contiguous, truth)?.unwrap_or(false));
        Ok(Stated::new(Format::Csv, spec, width.is_some()))
    }
}

pub(super) fn instance(text: &str, options: &ReadOptions) -> Result<Stated> {
    let grid = Grid::find(text, &options.columns).or_else(|| Grid::guess(text));
    let grid = grid.ok_or_else(|| Error::input("the file holds nothing but comments"))?;
    let mut reader = Reader::survey(&grid, options)?;
    let mut stated = reader.frame(options)?;
    let sides = reader.columns.take_sides(stated.spec.problem).map_err(|cause| at_line(grid.header_line, cause))?;
    stated.notes.extend(reader.columns.note());
    stated.notes.extend(reader.totals.iter().map(|line| format!("line {line} is a total, and no item")));
    match &options.slot {
        Some(slot) => read_in_slots(&grid, &reader, sides, Slotter::new(slot, &reader, options)?, &mut stated)?,
        None => read_as_numbers(&grid, &reader, sides, options, &mut stated)?,
    }
    Ok(stated)
}

fn read_as_numbers(
    grid: &Grid,
    reader: &Reader,
    sides: [Role; 2],
    options: &ReadOptions,
    stated: &mut Stated,
) -> Result<()> {
    let mut units =
        [Role::Duration, Role::Release, Role::Deadline].into_iter().filter_map(|role| reader.columns.unit(role));
    if units.next().is_some_and(|first| units.any(|other| other != first)) {
        return Err(at_line(
            grid.header_line,
            "the times have different units; give the length of a slot, as in --slot 15m",
        ));
    }
    let end = |option: &str, text: &Option<String>| {
        text.as_deref()
            .map(|text| reader.time_as_number(text).map_err(|cause| Error::input(cause).at(option)))
            .transpose()
    };
    let (from, to, mut outside) = (end("--from", &options.from)?, end("--to", &options.to)?, 0);
    grid.for_each_row(|row| {
        if reader.is_no_item(row) {
            return Ok(());
        }
        let mut item = reader.labelled(row)?;
        let time = |role| reader.value(row, role, |cell| reader.time_as_number(cell));
        (item.release, item.deadline) = (time(Role::Release)?, time(Role::Deadline)?);
        let side = |role| {
            reader.needed(row, role, |cell| {
                if role == Role::Duration { reader.time_as_number(cell) } else { reader.numerals.read(cell) }
            })
        };
        item.size = Some((side(sides[0])?, side(sides[1])?));
        let release = item.release.unwrap_or_default();
        if from.is_some_and(|from| release < from) || to.is_some_and(|to| release >= to) {
            outside += 1;
        } else {
            stated.spec.items.push(item);
            stated.lines.push(row.line);
        }
        Ok(())
    })?;
    stated.notes.extend((outside > 0).then(|| format!("{outside} rows arrive outside the period")));
    let deadlines: Option<Vec<Decimal>> = stated.spec.items.iter().map(|item| item.deadline).collect();
    if let Some(last) = deadlines.filter(|_| !stated.has_width && reader.columns.has(Role::Deadline)) {
        (stated.spec.width, stated.has_width) = (last.into_iter().max().unwrap_or_default(), true);
    }
    Ok(())
}

fn read_in_slots(
    grid: &Grid,
    reader: &Reader,
    sides: [Role; 2],
    mut slotter: Slotter,
    stated: &mut Stated,
) -> Result<()> {
    let [time, load] = if stated.spec.problem == Problem::Demand { sides } else { [sides[1], sides[0]] };
    grid.for_each_row(|row| {
        if reader.is_no_item(row) {
            return Ok(());
        }
        let mut moment = |role| reader.value(row, role, |cell| slotter.moment(cell, reader.columns.unit(role)));
        let (release, deadline) = (moment(Role::Release)?, moment(Role::Deadline)?);
        if slotter.is_in_period(release) {
            let duration = reader.needed(row, time, |cell| slotter.duration(cell, reader.columns.unit(time)))?;
            let mut item = reader.labelled(row)?;
            let load = reader.needed(row, load, |cell| reader.numerals.read(cell))?;
            item.size = Some((load, load));
            slotter.add(Times { release, deadline, duration }, reader.cell(row, time).unwrap_or_default()).map_err(
                |cause| {
                    at_line(
                        row.line,
                        format_args!(
                            "{}{cause}",
                            item.id.as_ref().map(|id| format!("job {id:?}: ")).unwrap_or_default()
                        ),
                    )
                },
            )?;
            stated.spec.items.push(item);
            stated.lines.push(row.line);
        }
        Ok(())
    })?;
    slotter.finish([time, load].map(|role| reader.columns.header(role).to_owned()), stated)
}
