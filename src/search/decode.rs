//! Turns an order of the items into a packing or a schedule inside a frame.
//!
//! Each step fills the lowest gap with the item that lines up with the most edges, and among
//! those with the first in the order.

use peakpack_model::{Size, Spot};

use crate::control::Stop;
use crate::error::Result;
use crate::exact::frame::Frame;

/// One shape of one item.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub(super) size: Size,
    /// The item's index in the task.
    pub(super) item: usize,
    kind: usize,
}

impl Piece {
    pub(super) fn all(frame: &Frame) -> Vec<Self> {
        let mut pieces = Vec::new();
        for (index, kind) in frame.kinds.iter().enumerate() {
            for &item in &kind.members {
                pieces.extend(kind.shapes.iter().map(|&size| Self { size, item, kind: index }));
            }
        }
        pieces
    }
}

#[derive(Default)]
pub(super) struct Decoder {
    waiting: Vec<Piece>,
    placed: Vec<(usize, Spot)>,
    /// Rectangles: the start and level of each segment, between two walls.
    /// Schedules: the end and load of each running job, the last to end first.
    edge: Vec<(u64, u64)>,
    left_over: u128,
}

impl Decoder {
    pub(super) fn placed(&self) -> &[(usize, Spot)] {
        &self.placed
    }

    /// The area of the items that find no place. Once that must pass `cutoff`, any larger number.
    pub(super) fn run(
        &mut self,
        frame: &Frame,
        geometric: bool,
        order: &[Piece],
        cutoff: u128,
        stop: &Stop,
    ) -> Result<u128> {
        self.waiting.clear();
        self.waiting.extend_from_slice(order);
        self.placed.clear();
        self.edge.clear();
        self.left_over = frame.kinds.iter().map(|kind| kind.least(Size::area) * u128::from(kind.count())).sum();
        let spare = (frame.size.area() - self.left_over).saturating_add(cutoff);
        if geometric { self.pack(frame, spare, stop) } else { self.schedule(frame, spare, stop) }?;
        Ok(self.left_over)
    }

    /// The position of the first piece within `room` that has the best score, where `best` cannot be beaten.
    #[inline]
    fn choose(&self, room: Size, best: u8, score: impl Fn(Size) -> u8) -> Option<usize> {
        let (mut chosen, mut to_reach) = (None, 0);
        for (position, piece) in self.waiting.iter().enumerate() {
            if piece.size.width <= room.width && piece.size.height <= room.height && score(piece.size) >= to_reach {
                (chosen, to_reach) = (Some(position), score(piece.size) + 1);
                if to_reach > best {
                    break;
                }
            }
        }
        chosen
    }

    fn place(&mut self, frame: &Frame, position: usize, x: u64, y: u64) -> Spot {
        let piece = self.waiting.remove(position);
        let kind = &frame.kinds[piece.kind];
        if kind.shapes.len() > 1 {
            self.waiting.retain(|other| other.item != piece.item);
        }
        self.left_over -= kind.least(Size::area);
        self.placed.push((piece.kind, piece.size.at(x, y)));
        piece.size.at(x, y)
    }

    fn pack(&mut self, frame: &Frame, mut spare: u128, stop: &Stop) -> Result<()> {
        let Size { width, height: top } = frame.size;
        self.edge.extend([(0, top), (0, 0), (width, top)]);
        while !self.waiting.is_empty() {
            stop.check_rarely(self.placed.len())?;
            let Some(index) = (1..self.edge.len() - 1).min_by_key(|&index| self.edge[index].1) else { break };
            let ((start, level), (end, right), left) = (self.edge[index], self.edge[index + 1], self.edge[index - 1].1);
            if level == top {
                break;
            }
            let (gap, to_left, to_right) = (end - start, left - level, right - level);
            let score = |size: Size| {
                let level_with = u8::from(size.height == to_left) + u8::from(size.height == to_right);
                if size.width == gap { 2 + level_with } else { level_with.min(1) }
            };
            if let Some(position) = self.choose(Size::new(gap, top - level), 3 + u8::from(left == right), score) {
                let size = self.waiting[position].size;
                let goes_left = size.height == to_left || size.height != to_right && left >= right;
                let spot = self.place(frame, position, if goes_left { start } else { end - size.width }, level);
                if size.width == gap {
                    self.edge[index].1 = spot.top();
                } else if goes_left {
                    self.edge[index].0 = spot.right();
                    self.edge.insert(index, (start, spot.top()));
                } else {
                    self.edge.insert(index + 1, (spot.x, spot.top()));
                }
            } else {
                self.edge[index].1 = left.min(right);
                let Some(rest) = spare.checked_sub(Size::new(gap, to_left.min(to_right)).area()) else { break };
                spare = rest;
            }
            for later in (index.max(2)..(index + 3).min(self.edge.len() - 1)).rev() {
                if self.edge[later].1 == self.edge[later - 1].1 {
                    self.edge.remove(later);
                }
            }
        }
        Ok(())
    }

    fn schedule(&mut self, frame: &Frame, mut spare: u128, stop: &Stop) -> Result<()> {
        let Size { width: horizon, height: mut free } = frame.size;
        let mut time = 0;
        while !self.waiting.is_empty() && time < horizon {
            stop.check_rarely(self.placed.len())?;
            let next_end = self.edge.last().map_or(horizon, |job| job.0);
            let score = |size: Size| {
                2 * u8::from(size.height == free)
                    + u8::from(time + size.width == next_end || time + size.width == horizon)
            };
            if let Some(position) = (free > 0).then(|| self.choose(Size::new(horizon - time, free), 3, score)).flatten()
            {
                let spot = self.place(frame, position, time, 0);
                free -= spot.height;
                self.edge.insert(self.edge.partition_point(|job| job.0 > spot.right()), (spot.right(), spot.height));
            } else {
                let Some(rest) = spare.checked_sub(Size::new(next_end - time, free).area()) else { break };
                (spare, time) = (rest, next_end);
                while let Some((_, load)) = self.edge.pop_if(|job| job.0 == time) {
                    free += load;
                }
            }
        }
        Ok(())
    }
}
