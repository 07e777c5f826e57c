//! `slot-dp`: algorithm E with windows of one slot, as §6.2 suggests for unit widths, tuned.
//!
//! Guarantee: optimal. A state packs the slots of work that each available job has left, one lane
//! of bits for each. Twins of unit width share a lane that counts them; other twins start in order.
//!
//! A cost counts only what jobs add by overlapping, so finishing a job early costs nothing in
//! itself. A state therefore dominates one with more work left and no lower value. States that
//! cannot beat the greedy schedule are dropped, and the horizon splits wherever no window spans it.

use peakpack_model::{Goal, Item, Layout, Spot, Task};
use rustc_hash::FxHashMap;

use super::trail::{Layer, Origin, Trail};
use super::{Halt, Solved, cliques, combine};
use crate::bounds;
use crate::control::Stop;
use crate::fast::greedy;

/// What one state takes while a table is built, with the slack of its hash table.
const STATE_BYTES: u64 = 240;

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

#[derive(Clone, Copy)]
struct Reached {
    value: u128,
    origin: Origin,
}

/// A state while the starts of one slot are being chosen.
#[derive(Clone, Copy)]
struct Draft {
    before: u128,
    after: u128,
    load: u64,
    solo_cost: u128,
    from: Reached,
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
    table: FxHashMap<u128, Reached>,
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
            table: FxHashMap::default(),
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
            self.lanes.push(Lane { job, group, mask, one: 1 << shift, untouched, solo_cost, follows_twin });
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
        let (stride, mut table, mut waiting) = (self.stride(), std::mem::take(&mut self.table), Vec::new());
        let room = self.memory.saturating_sub(self.trail.bytes()) / STATE_BYTES;
        let mut slot = Slot {
            program: self,
            table: &mut table,
            stride,
            room: room.min(1 << 31) as usize,
            work: self.work + 8,
            stop,
        };
        for (parent, &(before, value)) in self.states.iter().enumerate() {
            let from = Reached { value, origin: Origin { started: 0, parent: parent as u32 } };
            let mut draft = Draft { before, after: before, load: 0, solo_cost: 0, from };
            waiting.clear();
            for (index, lane) in self.lanes.iter().enumerate().filter(|(_, lane)| before & lane.mask != 0) {
                if before & lane.mask == lane.untouched || lane.job.size().width == 1 {
                    waiting.push(index);
                } else {
                    draft.after -= lane.one * u128::from(stride);
                    (draft.load, draft.solo_cost) =
                        (draft.load + lane.job.size().height, draft.solo_cost + lane.solo_cost);
                }
            }
            slot.choose_starts(draft, &waiting)?;
        }
        self.work = slot.work + table.len() * self.lanes.len();
        stop.check()?;

        let mut origins = Vec::with_capacity(table.len());
        self.states.clear();
        for (round, (&state, reached)) in table.iter().enumerate() {
            stop.check_rarely(round)?;
            if !self.is_dominated(state, reached.value, &table) {
                self.states.push((state, reached.value));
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
        (self.largest, self.time) = (self.largest.max(table.len()), self.time + stride);
        let size = table.len();
        table.clear();
        table.shrink_to(4 * size);
        self.table = table;
        Ok(())
    }

    /// Whether a state with less left to do in one lane is no worse.
    fn is_dominated(&self, state: u128, value: u128, table: &FxHashMap<u128, Reached>) -> bool {
        let is_no_worse = |other: u128| table.get(&other).is_some_and(|reached| reached.value <= value);
        self.lanes.iter().any(|lane| {
            let left = state & lane.mask;
            let can_shrink = left > lane.one && (left != lane.untouched || lane.job.size().width == 1);
            left != 0 && is_no_worse(state - left) || can_shrink && is_no_worse(state - lane.one)
        })
    }
}

/// Builds the table after one slot.
struct Slot<'a> {
    program: &'a SlotDp,
    table: &'a mut FxHashMap<u128, Reached>,
    stride: u64,
    /// The most states that the memory holds.
    room: usize,
    work: usize,
    stop: &'a Stop,
}

impl Slot<'_> {
    fn choose_starts(&mut self, mut draft: Draft, waiting: &[usize]) -> Result<(), Halt> {
        let program = self.program;
        let value = program.charge(draft.from.value, draft.load, draft.solo_cost, self.stride);
        self.work += 1;
        self.stop.check_rarely(self.work)?;
        if value >= program.component.to_beat {
            return Ok(());
        }
        let Some((&index, others)) = waiting.split_first() else {
            let reached = Reached { value, ..draft.from };
            let kept = self.table.entry(draft.after).or_insert(reached);
            if value < kept.value {
                *kept = reached;
            }
            return if self.table.len() > self.room { Err(Halt::Memory) } else { Ok(()) };
        };
        let lane = &program.lanes[index];
        let count =
            if lane.job.size().width == 1 { (draft.before & lane.mask) >> lane.one.trailing_zeros() } else { 1 };
        let is_due = program.time == lane.job.latest_start();
        let twin_waits =
            lane.follows_twin && draft.after & program.lanes[index - 1].mask == program.lanes[index - 1].untouched;
        for started in 0..=if twin_waits { 0 } else { count } {
            if started == count || !is_due {
                self.choose_starts(draft, others)?;
            }
            if started < count {
                draft.after -= lane.one;
                draft.from.origin.started += lane.one;
                (draft.load, draft.solo_cost) = (draft.load + lane.job.size().height, draft.solo_cost + lane.solo_cost);
            }
        }
        Ok(())
    }
}
