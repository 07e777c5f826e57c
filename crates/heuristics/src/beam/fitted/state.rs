//! A partial schedule: the jobs that are left, and the room that those before them leave.
//!
//! That room is a *profile*: steps at rising times, from each of which on more width is free. The first step is the
//! valley. The last is at the top of the box, and has the whole width.
//!
//! Sides are at most 2¹⁵, so the arithmetic of this innermost loop is written as wrapping to spare it checks.

use peakpack_core::sums::SmallSums;

use super::jobs::{JobSet, Jobs, MEASURES, SideSums, least_sum};
use crate::beam::layer::Link;
use crate::beam::partial::Placement;
use crate::beam::shapes::Shapes;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) time: i32,
    pub(super) free: i32,
}

impl Step {
    /// The room from this step until the `next`.
    #[inline(always)]
    pub(super) fn room_until(self, next: Step) -> i32 {
        self.free.wrapping_mul(next.time.wrapping_sub(self.time))
    }
}

/// What giving up a valley changes in a state.
#[derive(Clone, Copy)]
pub(super) struct Position {
    /// Where the valley stands among the steps of the layer.
    pub(super) first_step: u32,
    /// The room of the profile less the area of the jobs that are left.
    pub(super) spare: i32,
    /// A sum of random numbers: one for each job that is placed, and for each unit of width one for the time at
    /// which it gets free. So it does not depend on the order of the moves.
    pub(super) key: u64,
}

/// What is added to a key if this much width gets free at the time `to`, and not at `from`.
#[inline(always)]
pub(super) fn key_of_delay(width: i32, from: i32, to: i32) -> u64 {
    let scrambled = |time: i32| {
        let product = (time as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (product ^ product >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    };
    scrambled(to).wrapping_sub(scrambled(from)).wrapping_mul(width as u64)
}

impl Position {
    /// Gives up the valley, which is not the last step of its profile.
    #[inline(always)]
    pub(super) fn give_up(&mut self, steps: &[Step]) {
        let (valley, next) = (steps[self.first_step as usize], steps[self.first_step as usize + 1]);
        self.first_step += 1;
        self.spare = self.spare.wrapping_sub(valley.room_until(next));
        self.key = self.key.wrapping_add(key_of_delay(valley.free, valley.time, next.time));
    }
}

#[derive(Clone, Copy)]
pub(super) struct State {
    /// The sum of each measure over the jobs that are left.
    pub(super) measures: [f32; MEASURES],
    pub(super) left: JobSet,
    pub(super) left_by_width: JobSet,
    /// The sums of their widths and of their heights, and for each its [`SideSums::least_idle_side`].
    pub(super) sums: [SmallSums; 2],
    least_idle_sides: [i32; 2],
    pub(super) position: Position,
    pub(super) end_step: u32,
    /// The area and the weight of the jobs that are left.
    pub(super) area: i32,
    pub(super) weight: f32,
    /// The sum of the bonuses of the jobs that are placed.
    pub(super) bonus: f32,
    pub(super) last: Link,
}

impl State {
    /// The empty box, whose profile is added to `steps`.
    pub(super) fn empty(shapes: &Shapes, jobs: &Jobs, steps: &mut Vec<Step>) -> Self {
        let (first_step, area) = (steps.len() as u32, jobs.all.iter().map(|job| job.width * job.height).map(i64::from));
        let area = area.sum::<i64>().min(i32::MAX.into()) as i32;
        steps.extend([0, shapes.height].map(|time| Step { time, free: shapes.width }));
        let sums = [jobs.width_sums(jobs.full_set()), jobs.height_sums(jobs.full_set())];
        Self {
            sums: sums.map(|own| own.sums),
            least_idle_sides: sums.map(|own| own.least_idle_side),
            measures: std::array::from_fn(|index| {
                jobs.all.iter().map(|job| job.measures[index]).sum::<f32>() + least_sum(index)
            }),
            left: jobs.full_set(),
            left_by_width: jobs.full_set(),
            position: Position { first_step, spare: shapes.width * shapes.height - area, key: 0 },
            end_step: steps.len() as u32,
            area,
            weight: jobs.all.iter().map(|job| job.weight).sum(),
            bonus: 0.0,
            last: Link::default(),
        }
    }

    #[inline(always)]
    pub(super) fn profile<'a>(&self, steps: &'a [Step]) -> &'a [Step] {
        &steps[self.position.first_step as usize..self.end_step as usize]
    }

    /// Adds its profile, which is in `steps`, to `new_steps`.
    #[inline(always)]
    pub(super) fn move_profile(&mut self, steps: &[Step], new_steps: &mut Vec<Step>) {
        let profile = self.profile(steps);
        self.position.first_step = new_steps.len() as u32;
        new_steps.extend_from_slice(profile);
        self.end_step = new_steps.len() as u32;
    }

    /// Starts a job in the valley, where it must fit. The old profile is in `steps`, and the new one is added to
    /// `new_steps`. Its valley may have no width.
    #[inline(always)]
    pub(super) fn start(&mut self, jobs: &Jobs, number: usize, steps: &[Step], new_steps: &mut Vec<Step>) {
        let (job, profile) = (&jobs.all[number], self.profile(steps));
        let (start, end) = (profile[0].time, profile[0].time.wrapping_add(job.height));
        let (during, after) = profile.split_at(profile.iter().take_while(|step| step.time < end).count());
        self.position.first_step = new_steps.len() as u32;
        new_steps.extend(during.iter().map(|step| Step { free: step.free.wrapping_sub(job.width), ..*step }));
        if after[0].time > end {
            new_steps.push(Step { time: end, free: during[during.len() - 1].free });
        }
        new_steps.extend(after.iter().copied());
        self.end_step = new_steps.len() as u32;
        self.position.key = self.position.key.wrapping_add(job.hash).wrapping_add(key_of_delay(job.width, start, end));
        self.measures.iter_mut().zip(&job.measures).for_each(|(sum, own)| *sum -= own);
        self.left ^= 1 << number;
        self.left_by_width ^= 1 << job.shape;
        if job.width < self.least_idle_sides[0] {
            SideSums { sums: self.sums[0], least_idle_side: self.least_idle_sides[0] } =
                jobs.width_sums(self.left_by_width);
        }
        if job.height < self.least_idle_sides[1] {
            SideSums { sums: self.sums[1], least_idle_side: self.least_idle_sides[1] } = jobs.height_sums(self.left);
        }
        self.area = self.area.wrapping_sub(job.width.wrapping_mul(job.height));
        self.weight -= job.weight;
        self.last.placement = Placement { shape: job.shape, x: 0, y: start };
    }
}
