//! Bottom-left by decreasing width.
//!
//! Source: Baker, Coffman and Rivest, "Orthogonal packings in two dimensions".
//! Guarantee: height ≤ 2·area/W + h_max ≤ 3·OPT.
//! Idea: each item takes the lowest place where it fits, holes included, and there the leftmost.
//! That place is the corner of a maximal free rectangle, so those are kept.

use std::cmp::Reverse;

use peakpack_model::{Layout, Size, Spot};

use crate::control::Stop;
use crate::error::Result;

pub(crate) fn bottom_left(width: u64, sizes: &[Size], stop: &Stop) -> Result<Layout> {
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by_key(|&index| Reverse(sizes[index].width));
    let least = |side: fn(&Size) -> u64| sizes.iter().map(side).min().unwrap_or(0);
    let mut space =
        FreeSpace::new(Size::new(width, u64::MAX), Size::new(least(|size| size.width), least(|size| size.height)));
    let mut layout = vec![Spot::default(); sizes.len()];
    for (round, index) in order.into_iter().enumerate() {
        stop.check_rarely(round * 16 + 15)?;
        layout[index] = space.lowest(sizes[index]).expect("the strip is open at the top");
        space.occupy(layout[index]);
    }
    Ok(layout)
}

/// The maximal free rectangles of a region.
#[derive(Clone)]
pub(crate) struct FreeSpace {
    rectangles: Vec<Spot>,
    /// Rectangles that cannot hold this are forgotten.
    smallest: Size,
}

fn contains(outer: &Spot, inner: &Spot) -> bool {
    outer.x <= inner.x && outer.y <= inner.y && inner.right() <= outer.right() && inner.top() <= outer.top()
}

fn holds(free: &Spot, size: Size) -> bool {
    free.width >= size.width && free.height >= size.height
}

impl FreeSpace {
    pub(crate) fn new(region: Size, smallest: Size) -> Self {
        Self { rectangles: vec![region.at(0, 0)], smallest }
    }

    /// The lowest place for `size`, and there the leftmost.
    pub(crate) fn lowest(&self, size: Size) -> Option<Spot> {
        let corners = self.rectangles.iter().filter(|free| holds(free, size)).map(|free| (free.y, free.x));
        corners.min().map(|(y, x)| size.at(x, y))
    }

    pub(crate) fn occupy(&mut self, taken: Spot) {
        let (mut pieces, mut touching) = (Vec::new(), Vec::new());
        self.rectangles.retain(|&free| {
            if free.y > taken.top() || free.top() < taken.y || free.x > taken.right() || free.right() < taken.x {
                return true;
            }
            if free.y == taken.top() || free.top() == taken.y || free.x == taken.right() || free.right() == taken.x {
                touching.push(free);
                return true;
            }
            pieces.extend([
                Spot { width: taken.x.saturating_sub(free.x), ..free },
                Spot { height: taken.y.saturating_sub(free.y), ..free },
                Spot { x: taken.right(), width: free.right().saturating_sub(taken.right()), ..free },
                Spot { y: taken.top(), height: free.top().saturating_sub(taken.top()), ..free },
            ]);
            false
        });
        pieces.retain(|piece| piece.size().area() > 0 && holds(piece, self.smallest));
        pieces.sort_by_key(|piece| Reverse(piece.size().area()));
        // A piece borders on `taken`, so only a rectangle that does so too can contain it.
        for piece in pieces {
            if !touching.iter().any(|other| contains(other, &piece)) {
                touching.push(piece);
                self.rectangles.push(piece);
            }
        }
    }
}
