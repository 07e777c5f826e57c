//! Reads a list of items from CSV, by its header.

use peakpack_model::{Decimal, InstanceSpec, ItemSpec, Problem};

use super::{Stated, escape, json};
use crate::error::{Error, Result};
use crate::suggest;

const COLUMNS: [&str; 7] = ["id", "width", "height", "count", "release", "deadline", "rotation"];

pub(super) fn instance(text: &str) -> Result<Stated> {
    let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).comment(Some(b'#')).from_reader(text.as_bytes());
    let header: Vec<String> = reader.headers().map_err(Error::input)?.iter().map(str::to_lowercase).collect();
    if let Some(name) = header.iter().find(|name| !COLUMNS.contains(&name.as_str())) {
        return Err(Error::input(suggest::unknown("column", name, COLUMNS)));
    }
    let mut stated = Stated { spec: InstanceSpec::new(Problem::Strip, 0, []), has_width: false, lines: Vec::new() };
    for record in reader.records() {
        let record = record.map_err(Error::input)?;
        let line = record.position().map_or(0, |position| position.line() as usize);
        let cell = |name: &str| {
            header.iter().position(|own| own == name).map(|at| &record[at]).filter(|cell| !cell.is_empty())
        };
        stated.spec.items.push(item(cell).map_err(|cause| Error::input(cause).at(format_args!("line {line}")))?);
        stated.lines.push(line);
    }
    Ok(stated)
}

fn item<'a>(cell: impl Fn(&str) -> Option<&'a str>) -> Result<ItemSpec, String> {
    let number =
        |name| cell(name).map(str::parse::<Decimal>).transpose().map_err(|cause| format!("the {name} {cause}"));
    let needed = |name| number(name)?.ok_or_else(|| format!("the {name} is missing"));
    let mut item =
        ItemSpec::new(needed("width")?, needed("height")?).copies(number("count")?.map_or(Ok(1), json::count_of)?);
    (item.release, item.deadline) = (number("release")?, number("deadline")?);
    item.rotation =
        cell("rotation").map(str::parse).transpose().map_err(|_| "the rotation is neither true nor false")?;
    item.id = cell("id").map(|id| escape::from_csv(id).to_owned());
    Ok(item)
}
