//! Random rectangles.

use peakpack_model::{InstanceSpec, ItemSpec};

use crate::request::Request;

pub(crate) fn uniform(request: &mut Request) -> Result<InstanceSpec, String> {
    let (count, width) = (request.items(20, 0)?, request.width(100, 1)?);
    let tallest = request.height(100)?;
    Ok(request.drawn(width, count, |dice| ItemSpec::new(dice.between(1, width), dice.between(1, tallest))))
}
