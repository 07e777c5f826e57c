//! The room above a skyline that the items are unlikely to fill.

use peakpack_core::sums::SmallSums;

use super::shapes::Shapes;
use super::skyline::{Limits, Segment, valleys};

pub(super) struct HardRoom {
    /// The area that no subset of the items can fill: in the rows of the valleys, and in the columns.
    pub(super) in_rows: f32,
    pub(super) in_columns: f32,
    /// The number of valleys that no single item is known to span.
    pub(super) unspanned: f32,
}

impl HardRoom {
    /// Only short rows and columns are tested, since long ones can nearly always be filled.
    #[inline]
    pub(super) fn of(shapes: &Shapes, skyline: &[Segment], left: &[u64]) -> Self {
        let longest_short =
            |longest: i32, length: i32| if length < SmallSums::LIMIT as i32 { longest.max(length) } else { longest };
        let mut room = Self { in_rows: 0.0, in_columns: 0.0, unspanned: 0.0 };
        let (sums, widths) =
            shapes.width_sums(left, valleys(skyline).map(|valley| valley.1.width).fold(0, longest_short));
        for (_, valley, rim) in valleys(skyline) {
            room.in_rows += Segment { width: sums.shortfall(valley.width as u64) as i32, ..valley }.area_below(rim);
            room.unspanned += f32::from(!widths.has_all(valley.width as u64, valley.width as u64));
        }
        let depth = |segment: &Segment| shapes.ceiling(segment.level) - segment.level;
        let deepest = skyline.iter().map(depth).fold(0, longest_short);
        if deepest > 0 {
            let sums = shapes.height_sums(left, deepest);
            room.in_columns = skyline
                .iter()
                .map(|segment| sums.shortfall(depth(segment) as u64) as i32 as f32 * segment.width as f32)
                .sum();
        }
        room
    }
}
