//! Delimited text as rows of cells: finds the header and the delimiter, and numbers the lines.

use csv::StringRecord;

use super::super::at_line;
use super::columns::is_header;
use crate::error::{Error, Result};

const DELIMITERS: [u8; 5] = *b",;\t| ";
/// A title and notes above the header may take this many lines.
const MOST_LINES_ABOVE: usize = 200;
const LONGEST_HEADER: usize = 1 << 16;

pub(super) struct Grid<'a> {
    pub(super) headers: Vec<String>,
    pub(super) header_line: usize,
    pub(super) delimiter: u8,
    /// The text from the header on.
    body: &'a str,
}

pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) cells: Vec<&'a str>,
    /// The row as it stands in the file.
    pub(super) raw: &'a str,
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn cells(record: &StringRecord, delimiter: u8) -> Vec<&str> {
    fn unpadded(cell: &str) -> &str {
        let bare =
            cell.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}'));
        // After a space, the CSV reader takes quotes for text.
        bare.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|_| cell.starts_with(' ')).unwrap_or(bare)
    }
    record.iter().map(unpadded).filter(|cell| delimiter != b' ' || !cell.is_empty()).collect()
}

impl<'a> Grid<'a> {
    fn at(body: &'a str, header_line: usize, delimiter: u8) -> Self {
        let mut record = StringRecord::new();
        let read = reader(&body[..body.floor_char_boundary(LONGEST_HEADER)], delimiter).read_record(&mut record);
        let headers =
            if read.is_ok() { cells(&record, delimiter).into_iter().map(str::to_owned).collect() } else { Vec::new() };
        Self { headers, header_line, delimiter, body }
    }

    /// The first lines that could be a header, each with the text from there on.
    fn candidates(text: &'a str) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        let starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
        let lines = (1..).zip(starts.map(|start| &text[start..])).filter(|line| !line.1.starts_with(['\r', '\n']));
        lines.take(MOST_LINES_ABOVE)
    }

    /// The table under the first row that names two sizes. A header in a comment, or with spaces
    /// for a delimiter, may be mere prose, so those come last.
    pub(super) fn find(text: &'a str, chosen: &[(String, String)]) -> Option<Self> {
        // Trying each line and delimiter takes milliseconds, which a file of bare numbers need not pay.
        if chosen.is_empty() && !text.contains(char::is_alphabetic) {
            return None;
        }
        let lines = |in_comment| Self::candidates(text).filter(move |line| line.1.starts_with('#') == in_comment);
        let attempts = [(false, &DELIMITERS[..4]), (true, &DELIMITERS[..4]), (false, &DELIMITERS[4..])];
        let mut grids = attempts.into_iter().flat_map(|(in_comment, delimiters)| {
            lines(in_comment)
                .flat_map(move |(line, body)| delimiters.iter().map(move |&delimiter| Self::at(body, line, delimiter)))
        });
        grids.find(|grid| is_header(&grid.headers, chosen) && grid.has_a_row_to_match())
    }

    /// Tells a header from a comment that lists the columns of a plain file.
    fn has_a_row_to_match(&self) -> bool {
        let is_doubtful = self.body.starts_with('#') || self.delimiter == b' ';
        let mut rows = reader(self.body, self.delimiter).into_records().skip(1);
        !is_doubtful
            || rows
                .next()
                .is_some_and(|row| row.is_ok_and(|row| cells(&row, self.delimiter).len() == self.headers.len()))
    }

    /// The likeliest header of a table in which [`find`](Self::find) sees none, for the message.
    pub(super) fn guess(text: &'a str) -> Option<Self> {
        let lines = Self::candidates(text).filter(|line| !line.1.starts_with('#')).take(5);
        let grids = lines
            .flat_map(|(line, body)| DELIMITERS[..4].iter().map(move |&delimiter| Self::at(body, line, delimiter)));
        grids.min_by_key(|grid| std::cmp::Reverse(grid.headers.iter().filter(|header| !header.is_empty()).count()))
    }

    /// Calls `visit` with each row under the header that holds something.
    pub(super) fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let (mut reader, mut record) = (reader(self.body, self.delimiter), StringRecord::new());
        let (mut start, mut line) = (0, self.header_line);
        let breaks = |text: &str| text.bytes().filter(|&byte| byte == b'\n').count();
        while reader.read_record(&mut record).map_err(Error::input)? {
            let taken = &self.body[start..reader.position().byte() as usize];
            let raw = taken.trim_start_matches(['\r', '\n']);
            let own_line = line + breaks(&taken[..taken.len() - raw.len()]);
            if raw.trim_end().contains('\n') && raw.matches('"').count() % 2 == 1 {
                return Err(at_line(own_line, "a quotation mark is never closed"));
            }
            if record.len() > LONGEST_HEADER {
                return Err(at_line(own_line, "the row has more cells than any header"));
            }
            let row = Row { line: own_line, cells: cells(&record, self.delimiter), raw };
            let repeats_header = row.cells == self.headers;
            if start > 0 && !repeats_header && row.cells.iter().any(|cell| !cell.is_empty()) {
                visit(&row)?;
            }
            (start, line) = (start + taken.len(), line + breaks(taken));
        }
        Ok(())
    }
}
