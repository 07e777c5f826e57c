//! Turns an order of the items into a packing or a schedule inside the box of a decision problem.
//!
//! Each step fills the lowest gap with the item that lines up with the most edges, and among
//! those with the first in the order. Clusters are filled one after another.

use peakpack_core::control::Stop;
use peakpack_core::error::Result;
use peakpack_core::presolve::DecisionProblem;
use peakpack_core::skyline::{GapFilling, Policy, Skyline};
use peakpack_model::{Size, Spot};

/// One shape of one item.
#[derive(Debug, Clone, Copy)]
pub(super) struct ShapeChoice {
    pub(super) size: Size,
    /// The item's index in the task.
    pub(super) item: usize,
    type_index: usize,
}

impl ShapeChoice {
    pub(super) fn all(problem: &DecisionProblem) -> Vec<Self> {
        let mut choices = Vec::new();
        for (index, item_type) in problem.item_types.iter().enumerate() {
            for &item in &item_type.members {
                choices.extend(item_type.shapes.iter().map(|&size| Self { size, item, type_index: index }));
            }
        }
        choices
    }
}

#[derive(Default)]
pub(super) struct Decoder {
    waiting: Vec<ShapeChoice>,
    placed: Vec<(usize, Spot)>,
    skyline: Skyline,
    /// The end and load of each running job, the last to end first.
    running: Vec<(u64, u64)>,
    left_over: u128,
}

impl Decoder {
    pub(super) fn placed(&self) -> &[(usize, Spot)] {
        &self.placed
    }

    /// The area of the items that find no place. Once that must pass `cutoff`, any larger number.
    pub(super) fn run(
        &mut self,
        problem: &DecisionProblem,
        geometric: bool,
        order: &[ShapeChoice],
        cutoff: u128,
        stop: &Stop,
    ) -> Result<u128> {
        self.waiting.clear();
        self.waiting.extend_from_slice(order);
        self.placed.clear();
        self.left_over = problem.total(Size::area);
        let mut spare = (problem.size.area() - self.left_over).saturating_add(cutoff);
        for cluster in 0..problem.clusters {
            let (first, area_before) = (self.placed.len(), self.left_over);
            if geometric { self.pack(problem, spare, stop) } else { self.schedule(problem, spare, stop) }?;
            self.placed[first..].iter_mut().for_each(|item| item.1 = problem.in_cluster(cluster, item.1));
            let lost = problem.cluster.area() - (area_before - self.left_over);
            let Some(rest) = spare.checked_sub(lost).filter(|_| !self.waiting.is_empty()) else { break };
            spare = rest;
        }
        Ok(self.left_over)
    }

    /// The position of the first item within `room` that has the best score, where `best` cannot be beaten.
    #[inline]
    fn choose(&self, room: Size, best: u8, score: impl Fn(Size) -> u8) -> Option<usize> {
        let (mut chosen, mut to_reach) = (None, 0);
        for (position, choice) in self.waiting.iter().enumerate() {
            if choice.size.width <= room.width && choice.size.height <= room.height && score(choice.size) >= to_reach {
                (chosen, to_reach) = (Some(position), score(choice.size) + 1);
                if to_reach > best {
                    break;
                }
            }
        }
        chosen
    }

    fn place(&mut self, problem: &DecisionProblem, position: usize, x: u64, y: u64) -> Spot {
        let choice = self.waiting.remove(position);
        let item_type = &problem.item_types[choice.type_index];
        if item_type.shapes.len() > 1 {
            self.waiting.retain(|other| other.item != choice.item);
        }
        self.left_over -= item_type.least(Size::area);
        self.placed.push((choice.type_index, choice.size.at(x, y)));
        choice.size.at(x, y)
    }

    fn pack(&mut self, problem: &DecisionProblem, mut spare: u128, stop: &Stop) -> Result<()> {
        self.skyline.reset(problem.cluster);
        while let Some(gap) = self.skyline.lowest_gap().filter(|_| !self.waiting.is_empty()) {
            stop.check_rarely(self.placed.len())?;
            let score = |size: Size| {
                let level_with = u8::from(size.height == gap.rims[0]) + u8::from(size.height == gap.rims[1]);
                if size.width == gap.room.width { 2 + level_with } else { level_with.min(1) }
            };
            if let Some(position) = self.choose(gap.room, 3 + u8::from(gap.rims[0] == gap.rims[1]), score) {
                let spot = self.skyline.place(gap, self.waiting[position].size, Policy::LevelNeighbour);
                self.place(problem, position, spot.x, spot.y);
            } else {
                let Some(rest) = spare.checked_sub(self.skyline.give_up(gap)) else { break };
                spare = rest;
            }
        }
        Ok(())
    }

    fn schedule(&mut self, problem: &DecisionProblem, mut spare: u128, stop: &Stop) -> Result<()> {
        let Size { width: horizon, height: mut free } = problem.cluster;
        let (mut time, machines) = (0, problem.machines.unwrap_or(u64::MAX));
        self.running.clear();
        while !self.waiting.is_empty() && time < horizon {
            stop.check_rarely(self.placed.len())?;
            let next_end = self.running.last().map_or(horizon, |job| job.0);
            let score = |size: Size| {
                2 * u8::from(size.height == free)
                    + u8::from(time + size.width == next_end || time + size.width == horizon)
            };
            let has_room = free > 0 && (self.running.len() as u64) < machines;
            if let Some(position) = has_room.then(|| self.choose(Size::new(horizon - time, free), 3, score)).flatten() {
                let spot = self.place(problem, position, time, 0);
                free -= spot.height;
                self.running
                    .insert(self.running.partition_point(|job| job.0 > spot.right()), (spot.right(), spot.height));
            } else {
                let Some(rest) = spare.checked_sub(Size::new(next_end - time, free).area()) else { break };
                (spare, time) = (rest, next_end);
                while let Some((_, load)) = self.running.pop_if(|job| job.0 == time) {
                    free += load;
                }
            }
        }
        Ok(())
    }
}
