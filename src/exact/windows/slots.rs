//! `slot-dp`: algorithm E with windows of one slot, as §6.2 suggests for unit widths, tuned.
//!
//! Guarantee: optimal. A state packs the slots of work that each available job has left, one lane
//! of bits for each. Twins of unit width share a lane that counts them; other twins start in order.
//!
//! A cost counts only what jobs add by overlapping, so finishing a job early costs nothing in
//! itself. A state therefore dominates one with more work left and no lower value. States that
//! cannot beat the greedy schedule are dropped, and the horizon splits wherever no window spans it.

use peakpack_model::{Goal, Item, Layout, Spot, Task};

use super::states::{Reached, StateTable};
use super::trail::{Layer, Origin, Trail};
use super::{Halt, Solved, cliques, combine};
use crate::bounds;
use crate::control::Stop;
use crate::fast::greedy;

/// What one state takes while a table is built, with the slack of its hash table.
const STATE_BYTES: u64 = 320;

/// The bits of a state that belong to one job, or to a group of twins of unit width.
struct Lane {
    job: Item,
    group: usize,
    mask: u128,
    /// The lowest bit of the mask.
    one: u128,
    /// The lane's bits while none of its work is done.
    untouched: u128,
    /// What one of its jobs costs in one slot alone.
    solo_cost: u128,
    height: u64,
    counts_twins: bool,
    /// Whether the lane before holds a twin.
    follows_twin: bool,
}

/// The jobs between two moments that no window spans.
struct Component {
    groups: std::ops::Range<usize>,
    lane_bits: u32,
    /// What the greedy schedule reaches. Only better states are kept.
    to_beat: u128,
}

/// One choice of the jobs that start in a slot.
#[derive(Clone, Copy)]
struct Draft {
    after: u128,
    solo_cost: u128,
    value: u128,
    load: u64,
}

pub(super) struct SlotDp {
    task: Task,
    memory: u64,
    /// The greedy schedule, overwritten as the program settles starts.
    layout: Layout,
    greedy: Layout,
    /// The jobs by release, in the groups that share a lane.
    groups: Vec<Vec<usize>>,
    unplaced: Vec<Vec<usize>>,
    component: Component,
    next_group: usize,
    time: u64,
    lanes: Vec<Lane>,
    states: Vec<(u128, u128)>,
    table: StateTable,
    trail: Trail,
    /// A peak that is needed anyway. Lower peaks count as this one, so that more states compare.
    floor: u128,
    largest: usize,
    work: usize,
}

impl SlotDp {
    pub(super) fn new(task: &Task, memory: u64, stop: &Stop) -> Result<Self, Halt> {
        let task = cliques::settle_roomy_windows(task);
        let (jobs, order) = (&task.items, cliques::by_release(&task.items));
        let layout = greedy::in_order(&task, order.iter().copied(), stop)?;
        let shares_lane = |&one: &usize, &other: &usize| jobs[one].size().width == 1 && jobs[one] == jobs[other];
        let groups: Vec<Vec<usize>> = order.chunk_by(shares_lane).map(<[usize]>::to_vec).collect();
        Ok(Self {
            floor: if task.goal == Goal::Peak { bounds::simple(&task).value } else { 0 },
            task,
            memory,
            greedy: layout.clone(),
            layout,
            unplaced: groups.clone(),
            groups,
            component: Component { groups: 0..0, lane_bits: 0, to_beat: 0 },
            next_group: 0,
            time: 0,
            lanes: Vec::new(),
            states: Vec::new(),
            table: StateTable::default(),
            trail: Trail::default(),
            largest: 1,
            work: 0,
        })
    }

    /// Works for about `effort` microseconds, and returns the schedule once it is complete.
    pub(super) fn advance(&mut self, effort: u64, stop: &Stop) -> Result<Option<Solved>, Halt> {
        let quota = (self.work as u64).saturating_add(effort.saturating_mul(30));
        while self.work as u64 <= quota {
            if self.states.is_empty() && !self.begin_component() {
                return Ok(Some((std::mem::take(&mut self.layout), self.largest)));
            }
            self.release_jobs()?;
            self.run_slot(stop)?;
            self.lanes.retain(|lane| lane.job.deadline > self.time);
            if self.states.is_empty() || self.lanes.is_empty() {
                self.end_component();
            }
        }
        Ok(None)
    }

    fn job_of(&self, group: usize) -> &Item {
        &self.task.items[self.groups[group][0]]
    }

    /// The slots of work in a group.
    fn work_of(&self, group: usize) -> u64 {
        self.job_of(group).size().width * self.groups[group].len() as u64
    }

    fn begin_component(&mut self) -> bool {
        let first = self.component.groups.end;
        if first == self.groups.len() {
            return false;
        }
        let (mut end, mut horizon) = (first + 1, self.job_of(first).deadline);
        while end < self.groups.len() && self.job_of(end).release < horizon {
            (horizon, end) = (horizon.max(self.job_of(end).deadline), end + 1);
        }
        let spots: Vec<Spot> = self.groups[first..end].iter().flatten().map(|&job| self.greedy[job]).collect();
        let solo: u128 = spots.iter().map(|spot| u128::from(spot.width) * self.solo_cost(spot.height)).sum();
        let lane_bits = (first..end).map(|group| self.work_of(group).ilog2() + 1).max().unwrap_or(1);
        self.component =
            Component { groups: first..end, lane_bits, to_beat: self.task.value(&spots).saturating_sub(solo) };
        (self.next_group, self.time) = (first, self.job_of(first).release);
        self.states.push((0, self.floor));
        true
    }

    fn end_component(&mut self) {
        let reached = self.states.pop().map(|state| state.1);
        if reached.is_some() {
            self.trail.finish(&mut self.unplaced, &mut self.layout);
        } else {
            self.groups[self.component.groups.clone()]
                .iter()
                .flatten()
                .for_each(|&job| self.layout[job] = self.greedy[job]);
        }
        if self.task.goal == Goal::Peak {
            self.floor = self.floor.max(reached.unwrap_or(self.component.to_beat));
        }
        self.trail = Trail::default();
        self.lanes.clear();
    }

    fn solo_cost(&self, height: u64) -> u128 {
        if let Goal::Cost(power) = self.task.goal { power.of(height) } else { 0 }
    }

    fn release_jobs(&mut self) -> Result<(), Halt> {
        // Nothing beats a greedy schedule that is at the floor, however large its cliques.
        let is_open = self.component.to_beat > self.floor;
        while is_open
            && self.next_group < self.component.groups.end
            && self.job_of(self.next_group).release == self.time
        {
            let (group, bits) = (self.next_group, self.component.lane_bits);
            let taken = self.lanes.iter().fold(0, |taken, lane| taken | lane.mask);
            let shift = taken.trailing_ones();
            if shift + bits > u128::BITS {
                return Err(Halt::StateSize);
            }
            let (job, untouched) = (self.job_of(group).clone(), u128::from(self.work_of(group)) << shift);
            let follows_twin = self.lanes.last().is_some_and(|lane| lane.job == job);
            let (solo_cost, mask) = (self.solo_cost(job.size().height), ((1 << bits) - 1) << shift);
            let (height, counts_twins) = (job.size().height, job.size().width == 1);
            self.lanes.push(Lane {
                job,
                height,
                counts_twins,
                group,
                mask,
                one: 1 << shift,
                untouched,
                solo_cost,
                follows_twin,
            });
            self.states.iter_mut().for_each(|state| state.0 |= untouched);
            self.next_group += 1;
        }
        Ok(())
    }

    /// What `length` slots at this load add to the objective.
    #[inline]
    fn charge(&self, value: u128, load: u64, solo_cost: u128, length: u64) -> u128 {
        let stretch = match self.task.goal {
            Goal::Cost(power) => power.of(load).saturating_sub(solo_cost) * u128::from(length),
            _ => load.into(),
        };
        combine(self.task.goal, value, stretch)
    }

    /// How many slots pass at once: one, or all those in which no job can start or end.
    fn stride(&self) -> u64 {
        let quiet_until = |job: &Item| if job.latest_start() >= self.time { 0 } else { job.release + job.size().width };
        let release = (self.next_group < self.component.groups.end).then(|| self.job_of(self.next_group).release);
        let until = self.lanes.iter().map(|lane| quiet_until(&lane.job)).chain(release).min();
        until.unwrap_or(0).saturating_sub(self.time).max(1)
    }

    fn run_slot(&mut self, stop: &Stop) -> Result<(), Halt> {
        let (stride, mut table, mut drafts) = (self.stride(), std::mem::take(&mut self.table), Vec::new());
        let room = (self.memory.saturating_sub(self.trail.bytes()) / STATE_BYTES).min(1 << 31) as usize;
        table.prepare(self.lanes.iter().map(|lane| lane.mask).sum(), self.memory);
        let mut work = 8;
        for (parent, &(before, value)) in self.states.iter().enumerate() {
            stop.check_rarely(parent)?;
            let idle = self.choose_starts(before, value, stride, &mut drafts, room, stop)?;
            for draft in &drafts {
                let origin = Origin { started: idle - draft.after, parent: parent as u32 };
                table.offer(Reached { state: draft.after, value: draft.value, origin });
            }
            work += drafts.len();
            if table.entries().len() > room {
                return Err(Halt::Memory);
            }
        }
        self.work += work + table.entries().len();
        stop.check()?;

        let mut origins = Vec::with_capacity(table.entries().len());
        self.states.clear();
        for (round, reached) in table.entries().iter().enumerate() {
            stop.check_rarely(round)?;
            if !self.is_dominated(reached, &table) {
                self.states.push((reached.state, reached.value));
                origins.push(reached.origin);
            }
        }
        let lanes = self
            .lanes
            .iter()
            .filter(|lane| lane.job.latest_start() >= self.time)
            .map(|lane| (lane.mask, lane.group))
            .collect();
        self.trail.push(Layer { time: self.time, lanes, origins }, &mut self.unplaced, &mut self.layout);
        (self.largest, self.time) = (self.largest.max(table.entries().len()), self.time + stride);
        table.clear();
        self.table = table;
        Ok(())
    }

    /// Fills `drafts` with the ways to go on from a state, and returns the state that follows if no job starts.
    #[inline]
    fn choose_starts(
        &self,
        before: u128,
        value: u128,
        stride: u64,
        drafts: &mut Vec<Draft>,
        room: usize,
        stop: &Stop,
    ) -> Result<u128, Halt> {
        let (mut idle, mut waiting, mut running) = (Draft { after: before, solo_cost: 0, value, load: 0 }, 0u128, 0);
        for (index, lane) in self.lanes.iter().enumerate() {
            let left = before & lane.mask;
            // Masks in place of branches, which would go either way at random.
            let waits = (left == lane.untouched) | (left != 0) & lane.counts_twins;
            let if_running = u128::from((left != 0) & !waits).wrapping_neg();
            waiting |= u128::from(waits) << index;
            running |= lane.one & if_running;
            idle.load += lane.height & if_running as u64;
            idle.solo_cost += lane.solo_cost & if_running;
        }
        idle.after -= running * u128::from(stride);
        idle.value = self.charge(value, idle.load, idle.solo_cost, stride);
        drafts.clear();
        drafts.extend(Some(idle).filter(|idle| idle.value < self.component.to_beat));
        while waiting != 0 {
            let index = waiting.trailing_zeros() as usize;
            waiting &= waiting - 1;
            let (lane, is_due) = (&self.lanes[index], self.time == self.lanes[index].job.latest_start());
            let count = if lane.counts_twins { ((before & lane.mask) >> lane.one.trailing_zeros()) as u64 } else { 1 };
            let twin = lane.follows_twin.then(|| &self.lanes[index - 1]);
            // Each round starts one more job in the drafts that the round before made.
            let mut newest = 0..drafts.len();
            for _ in 0..count {
                for earlier in newest.clone() {
                    let Draft { after, solo_cost, load, .. } = drafts[earlier];
                    let (load, solo_cost) = (load + lane.height, solo_cost + lane.solo_cost);
                    let value = self.charge(value, load, solo_cost, 1);
                    if value < self.component.to_beat && twin.is_none_or(|twin| after & twin.mask != twin.untouched) {
                        drafts.push(Draft { after: after - lane.one, solo_cost, value, load });
                    }
                }
                newest = newest.end..drafts.len();
                if drafts.len() > room {
                    return Err(Halt::Memory);
                } else if drafts.len() > 1 << 12 {
                    stop.check()?;
                }
            }
            if is_due {
                drafts.drain(..newest.start);
            }
        }
        Ok(idle.after)
    }

    /// Whether a state with less left to do in one lane is no worse.
    fn is_dominated(&self, &Reached { state, value, .. }: &Reached, table: &StateTable) -> bool {
        self.lanes.iter().fold(false, |dominated, lane| {
            let left = state & lane.mask;
            let can_shrink = (left != 0) & ((left != lane.untouched) | lane.counts_twins);
            let less = if can_shrink { lane.one } else { left };
            dominated | (left != 0) & (table.value_of(state - left).min(table.value_of(state - less)) <= value)
        })
    }
}
