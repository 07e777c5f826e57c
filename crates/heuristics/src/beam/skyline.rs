//! The skyline of a state: level segments between two walls, which have no width and reach the top.
//!
//! A *valley* is a segment that is lower than both its neighbours, whose levels are its *rims*. A schedule
//! does not care which machines a job gets. So its segments are kept sorted by level, and it has one valley.
//!
//! Sides are at most 2²⁹, so the arithmetic of this innermost loop is written as wrapping to spare it checks.

use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) width: i32,
    pub(super) level: i32,
}

impl Segment {
    /// The area between it and `level`.
    #[inline]
    pub(super) fn area_below(self, level: i32) -> f32 {
        self.width as f32 * level.wrapping_sub(self.level) as f32
    }
}

/// What limits the items on a segment.
pub(super) trait Limits {
    /// Whether the columns may be reordered.
    fn is_schedule(&self) -> bool;

    /// The level that no item on this one may pass.
    fn ceiling(&self, level: i32) -> i32;

    /// The width of the widest shape that fits a segment of this width.
    fn widest_within(&self, width: i32) -> i32;
}

/// The index of each valley, the valley, and its lower rim.
#[inline]
pub(super) fn valleys(skyline: &[Segment]) -> impl Iterator<Item = (usize, Segment, i32)> {
    let with_rim =
        |(index, &[left, segment, right]): (usize, &[Segment; 3])| (index + 1, segment, left.level.min(right.level));
    skyline.array_windows().enumerate().map(with_rim).filter(|&(_, segment, rim)| segment.level < rim)
}

/// Restores the form of the last skyline of `segments`, which begins at `first`: no segment is empty or level
/// with a neighbour.
#[inline]
pub(super) fn normalize(segments: &mut Vec<Segment>, first: usize, is_schedule: bool) {
    let skyline = &mut segments[first..];
    let wall = skyline.len() - 1;
    if is_schedule {
        skyline[1..wall].sort_unstable_by_key(|segment| segment.level);
    }
    let mut last = 0;
    for index in 1..wall {
        let segment = skyline[index];
        if last > 0 && skyline[last].level == segment.level {
            skyline[last].width += segment.width;
        } else if segment.width > 0 {
            last += 1;
            skyline[last] = segment;
        }
    }
    skyline[last + 1] = skyline[wall];
    segments.truncate(first + last + 2);
}

/// Puts an item on the floor `y` and up to `top`, over the columns of `span` or in a schedule over the lowest
/// ones. `segments` is one skyline. Returns the area that is lost below `y`.
pub(super) fn cover(segments: &mut Vec<Segment>, is_schedule: bool, span: Range<i32>, y: i32, top: i32) -> f32 {
    let (mut x, mut lost) = (0, 0.0);
    for segment in std::mem::take(segments) {
        let [from, to] = [span.start, span.end].map(|edge| (edge - x).clamp(0, segment.width));
        let level = if is_schedule { segment.level.max(y) } else { segment.level };
        let width = if is_schedule { segment.width } else { to - from };
        lost += Segment { width, ..segment }.area_below(y).max(0.0);
        if from == to {
            segments.push(Segment { level, ..segment });
        } else {
            debug_assert!(segment.level <= y, "an item lies above those before it");
            let parts = [(from, level), (to - from, top), (segment.width - to, level)];
            segments.extend(parts.map(|(width, level)| Segment { width, level }));
        }
        x += segment.width;
    }
    normalize(segments, 0, is_schedule);
    lost
}

/// Gives up the room that is narrower or lower than every item, in the skyline that begins at `first`.
/// Returns its area.
#[inline]
pub(super) fn give_up_useless(segments: &mut Vec<Segment>, first: usize, limits: &impl Limits, least: [i32; 2]) -> f32 {
    let mut lost = 0.0;
    loop {
        let useless_up_to = |&[left, segment, right]: &[Segment; 3]| {
            let top = limits.ceiling(segment.level);
            let rim = if limits.widest_within(segment.width) < least[0] { left.level.min(right.level) } else { 0 };
            let level = if top.wrapping_sub(segment.level) < least[1] { top } else { rim };
            (level > segment.level).then_some(level)
        };
        let mut windows = segments[first..].array_windows().zip(first + 1..);
        let Some((index, level)) = windows.find_map(|(window, index)| Some((index, useless_up_to(window)?))) else {
            return lost;
        };
        lost += segments[index].area_below(level);
        segments[index].level = level;
        normalize(segments, first, limits.is_schedule());
    }
}

/// The same for a skyline and its mirror image.
#[inline]
pub(super) fn hash(skyline: &[Segment]) -> u64 {
    let mix = |hash: u64, segment: &Segment| {
        (hash.rotate_left(23) ^ ((segment.width as u64) << 32 | segment.level as u64))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    skyline.iter().fold(0, mix).min(skyline.iter().rev().fold(0, mix))
}

/// What the steps between segments cost. A step goes away once an item happens to fit it, or once it is levelled.
#[derive(Clone, Copy, Default)]
pub(super) struct StepCosts {
    pub(super) per_step: f32,
    pub(super) per_levelled_area: f32,
}

/// `f32::min` also looks for values that are no number, which takes time.
#[inline]
fn least(one: f32, other: f32) -> f32 {
    if one < other { one } else { other }
}

impl StepCosts {
    #[inline]
    pub(super) fn between(self, one: Segment, other: Segment) -> f32 {
        let rise = other.level.wrapping_sub(one.level);
        let lower_width = if rise > 0 { one.width } else { other.width };
        least(self.per_step, self.per_levelled_area * (rise as f32).abs() * lower_width as f32)
    }

    #[inline]
    pub(super) fn of_all(self, skyline: &[Segment]) -> f32 {
        skyline.array_windows().map(|&[one, other]| self.between(one, other)).sum()
    }

    /// The steps from rim to rim once a valley has become the top of an `item` and the `rest` of its floor, and
    /// whether they cost less with the item on the right.
    #[inline]
    pub(super) fn in_valley(self, [left, right]: [Segment; 2], item: Segment, rest: Segment, tie: bool) -> (f32, bool) {
        if rest.width == 0 {
            return (self.between(left, item) + self.between(item, right), false);
        }
        let on_left = self.between(left, item) + self.between(rest, right);
        let on_right = self.between(left, rest) + self.between(item, right);
        (self.between(item, rest) + least(on_left, on_right), on_right < on_left || on_right == on_left && tie)
    }

    /// The same for the valley of a schedule, where the item takes its place among the `later` segments.
    #[inline]
    pub(super) fn in_schedule(self, wall: Segment, later: &[Segment], item: Segment, rest: Segment) -> f32 {
        let place = later.iter().take_while(|segment| segment.level < item.level).count();
        let above = later[place];
        let (lowest, added) = match place.checked_sub(1).map(|place| later[place]) {
            None => (item, self.between(item, above)),
            Some(_) if above.level == item.level => (later[0], 0.0),
            Some(below) => {
                (later[0], self.between(below, item) + self.between(item, above) - self.between(below, above))
            }
        };
        added
            + if rest.width > 0 {
                self.between(wall, rest) + self.between(rest, lowest)
            } else {
                self.between(wall, lowest)
            }
    }
}
