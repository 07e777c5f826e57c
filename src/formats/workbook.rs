//! Excel workbooks. A sheet is turned into comma-separated text, and read as any other table.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use super::clock::{self, DAY, Nanos, SECOND};
use super::text::MAX_BYTES;
use super::{Format, ReadOptions, Stated, numerals, table};
use crate::error::{Error, Result};
use crate::suggest;

const MOST_COLUMNS: u32 = 1000;
/// Excel's own limit.
const MOST_ROWS: u32 = 1 << 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Fails on the containers that peakpack can name but not read.
pub(super) fn is_workbook(bytes: &[u8]) -> Result<bool> {
    match bytes {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Err(Error::input("this is an old or encrypted Excel file; save it as .xlsx or .csv"))
        }
        [0x1f, 0x8b, ..] => Err(Error::input("this file is compressed; unpack it with gunzip")),
        _ => Ok(bytes.starts_with(b"PK\x03\x04")),
    }
}

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::input(format_args!("this is no readable .xlsx workbook: {cause}"))
}

fn oversized() -> Error {
    Error::input("unpacked, the workbook is larger than the limit of 1 GiB")
}

/// Believes the archive's directory if it says that the content is too large, and otherwise counts.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    if archive.decompressed_size().is_some_and(|size| size > MAX_BYTES.into()) {
        return Err(oversized());
    }
    let mut room = MAX_BYTES;
    for index in 0..archive.len() {
        let size =
            io::copy(&mut archive.by_index(index).map_err(broken)?.take(room + 1), &mut io::sink()).map_err(broken)?;
        room = room.checked_sub(size).ok_or_else(oversized)?;
    }
    Ok(())
}

fn cell_text(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => {
            // Excel shows 15 digits, so 0.1 + 0.2 is 0.3 to its user.
            let shown = format!("{number:.14e}").parse::<f64>().unwrap_or(*number).to_string();
            if numerals::is_ambiguous(&shown) { shown + "0" } else { shown }
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(time) if !(0.0..3e6).contains(&time.as_f64()) => "#DATE!".into(),
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 366.0 => {
            clock::hours_and_minutes((time.as_f64() * (DAY / SECOND) as f64).round() as Nanos * SECOND)
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let fraction = if milli == 0 { String::new() } else { format!(".{milli:03}") };
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}{fraction}")
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

/// The sheet with a line for each row. Cells are streamed, so a stray one far away costs little.
fn sheet_text(workbook: &mut Workbook, name: &str) -> Result<String> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(broken)?;
    let (mut text, mut at) = (String::new(), (0, 0));
    while let Some(cell) = cells.next_cell().map_err(broken)? {
        let ((row, column), value) = (cell.get_position(), cell_text(cell.get_value()));
        if value.is_empty() {
            continue;
        }
        if row >= MOST_ROWS || column >= MOST_COLUMNS {
            let limit = format!("{MOST_ROWS} rows and {MOST_COLUMNS} columns");
            return Err(Error::input(format_args!(
                "the cell in row {}, column {} is past the limit of {limit}",
                u64::from(row) + 1,
                u64::from(column) + 1
            )));
        }
        if (row, column) <= at && !text.is_empty() {
            return Err(broken("its cells are out of order"));
        }
        text.extend(std::iter::repeat_n('\n', (row - at.0) as usize));
        text.extend(std::iter::repeat_n(',', (column - if row == at.0 { at.1 } else { 0 }) as usize));
        text +=
            &if value.contains([',', '"', '\n', '\r']) { format!("\"{}\"", value.replace('"', "\"\"")) } else { value };
        at = (row, column);
        if text.len() as u64 > MAX_BYTES {
            return Err(oversized());
        }
    }
    Ok(text)
}

pub(super) fn instance(bytes: &[u8], options: &ReadOptions) -> Result<Stated> {
    check_unpacked_size(bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(broken)?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let mut names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    if let Some(wanted) = &options.sheet {
        let found = names.iter().find(|name| name.eq_ignore_ascii_case(wanted.trim())).cloned();
        names = vec![
            found.ok_or_else(|| Error::input(suggest::unknown("sheet", wanted, names.iter().map(String::as_str))))?,
        ];
    }
    let mut chosen: Option<(&str, String)> = None;
    for name in &names {
        let text = sheet_text(&mut workbook, name).map_err(|error| error.at(format_args!("sheet `{name}`")))?;
        match &chosen {
            Some((earlier, kept)) if table::has_header(kept, options) => {
                if table::has_header(&text, options) {
                    return Err(Error::input(format_args!(
                        "the sheets `{earlier}` and `{name}` both list items; give --sheet"
                    )));
                }
            }
            Some(_) if !table::has_header(&text, options) => {}
            _ => chosen = Some((name, text)),
        }
    }
    let (name, text) = chosen.ok_or_else(|| broken("it has no sheet"))?;
    let mut stated = table::instance(&text, options).map_err(|error| error.at(format_args!("sheet `{name}`")))?;
    stated.notes.extend((names.len() > 1).then(|| format!("read the sheet `{name}`")));
    Ok(Stated { format: Format::Xlsx, ..stated })
}
