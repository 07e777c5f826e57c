//! The plain form: the width, the number of items, and one `width height` a line.

use peakpack_model::{Decimal, InstanceSpec, ItemSpec, Problem};

use super::Stated;
use crate::error::{Error, Result};

pub(super) fn instance(text: &str) -> Result<Stated> {
    let mut numbers: Vec<(usize, Decimal)> = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        for word in line.split('#').next().unwrap_or_default().split_whitespace() {
            numbers
                .push((number, word.parse().map_err(|cause| Error::input(cause).at(format_args!("line {number}")))?));
        }
    }
    let [(_, width), (line, count), sizes @ ..] = &numbers[..] else {
        return Err(Error::input("expected the width and the number of items"));
    };
    if !sizes.len().is_multiple_of(2) || *count != Decimal::from(sizes.len() as u64 / 2) {
        return Err(Error::input(format_args!(
            "line {line}: {count} items are announced, and {} numbers follow",
            sizes.len()
        )));
    }
    let spec =
        InstanceSpec::new(Problem::Strip, *width, sizes.chunks(2).map(|pair| ItemSpec::new(pair[0].1, pair[1].1)));
    Ok(Stated { spec, has_width: true, lines: sizes.chunks(2).map(|pair| pair[0].0).collect() })
}
