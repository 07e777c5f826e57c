//! Decides whether jobs fit a horizon and a capacity. Time runs along x.
//!
//! Source: the search for contiguous bin packing in Côté, Dell'Amico and Iori, "Combinatorial
//! Benders' cuts for the strip packing problem", with the left-shift rule of Demeulemeester and
//! Herroelen, "A branch-and-bound procedure for the multiple resource-constrained project
//! scheduling problem".
//!
//! Idea: go through the times at which a job ends or is released, which are normal positions. At
//! each, start some jobs, in the order of the choices so that no set comes twice, and move on.
//!
//! Guarantee: complete. `dominance` proves that the mirror and left-shift rules keep a solution.

use peakpack_core::presolve::DecisionProblem;
use peakpack_core::settings::{Rule, Rules};
use peakpack_core::sums::SubsetSums;
use peakpack_model::{Size, Spot};

use super::failed::push_number;
use super::remaining::{Choice, RemainingItems};
use super::tree::Space;
use super::tuning::{LONGEST_SUMS, TIGHT_DIVISOR};
use crate::dominance::Mirror;
use crate::slices::{Axis, Slices};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Move {
    /// Start the choice with this index now.
    Start(usize),
    /// Go on to this time.
    Advance(u64),
}

#[derive(Debug, Clone, Copy)]
struct Moment {
    time: u64,
    /// Unused capacity now.
    free: u64,
    /// Unused capacity just before now. A job that needs no more could have started earlier.
    free_before: u64,
    /// Choices before this index may not start now.
    cursor: usize,
    any_started: bool,
    /// How much more room may stay idle in the first half.
    early_spare: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Running {
    end: u64,
    load: u64,
}

pub(crate) struct Cumulative {
    size: Size,
    /// How many jobs may run at once.
    machines: usize,
    remaining: RemainingItems,
    rules: Rules,
    now: Moment,
    /// The last to end comes first.
    running: Vec<Running>,
    ended: Vec<Running>,
    history: Vec<Moment>,
    /// A job of this type starts in the first half. Otherwise the mirror image does.
    anchor: Option<usize>,
    /// Where the first half ends if its idle room is limited, and otherwise 0.
    middle: u64,
    /// With windows: the latest starts and the deadlines in order, each with its item type and whether it is a start.
    due: Vec<(u64, usize, bool)>,
    /// The choices that the test at hand is about.
    selected: Vec<usize>,
    room: Vec<Slices>,
    unavoidable: Vec<Spot>,
    sums: SubsetSums,
}

impl Cumulative {
    pub(crate) fn new(problem: &DecisionProblem, rules: Rules) -> Self {
        assert_eq!(problem.clusters, 1, "this branching knows no borders");
        let remaining = RemainingItems::new(problem, rules);
        let (area, is_rigid) = (problem.size.area(), remaining.choices.len() == remaining.item_types.len());
        let spare = area - remaining.area;
        // The spare room is known only for rigid jobs, and it is counted in 64 bits.
        let tight_below = if is_rigid && area < u64::MAX.into() { area / TIGHT_DIVISOR } else { 0 };
        let mirror = if problem.has_windows { Mirror::Off } else { Mirror::choose(rules, spare, tight_below) };
        let anchor = remaining
            .choices
            .iter()
            .map(|choice| choice.type_index)
            .min_by_key(|&type_index| remaining.left[type_index])
            .filter(|_| mirror == Mirror::Anchor);
        let mut due = Vec::new();
        for (index, item_type) in problem.item_types.iter().enumerate().filter(|_| problem.has_windows) {
            due.extend([
                (item_type.deadline - item_type.shapes[0].width, index, true),
                (item_type.deadline, index, false),
            ]);
        }
        due.sort_unstable();
        Self {
            size: problem.size,
            machines: problem.machines.map_or(usize::MAX, |machines| machines as usize),
            remaining,
            rules,
            now: Moment {
                time: 0,
                free: problem.size.height,
                free_before: 0,
                cursor: 0,
                any_started: false,
                early_spare: (spare / 2) as u64,
            },
            middle: if mirror == Mirror::HalfSpare { problem.size.width / 2 } else { 0 },
            running: Vec::new(),
            ended: Vec::new(),
            history: Vec::new(),
            anchor,
            due,
            selected: Vec::new(),
            room: Vec::new(),
            unavoidable: Vec::new(),
            sums: SubsetSums::default(),
        }
    }

    /// The room that `idle` capacity leaves between two times, as far as that is in the first half.
    #[inline]
    fn early(&self, from: u64, to: u64, idle: u64) -> u64 {
        to.min(self.middle).saturating_sub(from) * idle
    }

    /// The capacity that a job could use now, which is none without a free machine.
    #[inline]
    fn open_capacity(&self) -> u64 {
        if self.running.len() < self.machines { self.now.free } else { 0 }
    }

    /// Whether the machines have the time for the jobs that are left.
    fn machines_suffice(&self) -> bool {
        let busy = self.running.iter().map(|job| u128::from(job.end - self.now.time));
        let waiting = self.remaining.item_types.iter().zip(&self.remaining.left);
        let needed = waiting.map(|(own, &left)| Size::new(own.least(|shape| shape.width), left).area()).chain(busy);
        needed.sum::<u128>() <= Size::new(self.size.width - self.now.time, self.machines as u64).area()
    }

    fn has_windows(&self) -> bool {
        !self.due.is_empty()
    }

    fn latest_start(&self, choice: Choice) -> u64 {
        let latest = self.remaining.item_types[choice.type_index].deadline - choice.size.width;
        if self.anchor == Some(choice.type_index) && self.remaining.is_untouched(choice.type_index) {
            latest / 2
        } else {
            latest
        }
    }

    #[inline]
    fn may_start(&self, index: usize) -> bool {
        let (choice, now) = (self.remaining.choices[index], self.now);
        let release = self.remaining.item_types[choice.type_index].release;
        let keeps_the_order = index >= now.cursor;
        let fits = self.remaining.left[choice.type_index] > 0 && choice.size.height <= self.open_capacity();
        // Left-shift dominance: a job that would have fitted just before now could start earlier.
        let could_shift_left = release < now.time && choice.size.height <= now.free_before;
        keeps_the_order && fits && release <= now.time && !could_shift_left && now.time <= self.latest_start(choice)
    }

    /// The next time at which a job ends or is released, if no more jobs start now.
    fn next_event(&self) -> Option<u64> {
        let end = self.running.last().map(|job| job.end);
        if !self.has_windows() {
            return end;
        }
        let waiting = self.remaining.item_types.iter().zip(&self.remaining.left).filter(|entry| *entry.1 > 0);
        waiting.map(|entry| entry.0.release).filter(|&release| release > self.now.time).chain(end).min()
    }

    /// The first time from which `load` is free.
    fn free_from(&self, load: u64) -> u64 {
        let (mut time, mut free) = (self.now.time, self.now.free);
        for job in self.running.iter().rev() {
            if free >= load {
                break;
            }
            (time, free) = (job.end, free + job.load);
        }
        time
    }

    /// Whether every rigid job can still start in time, and the parts that they cannot avoid fit.
    fn timetable_holds(&mut self, soonest_event: u64) -> bool {
        self.unavoidable.clear();
        // Without windows, a job that takes less than half of the time after the last end is no threat.
        let last_end = self.running.first().map_or(self.now.time, |job| job.end).max(soonest_event);
        let harmless = if self.has_windows() { 0 } else { (self.size.width - last_end) / 2 };
        self.remaining.select(&mut self.selected, |size| size.width > harmless);

        for (index, choice) in self.selected.iter().map(|&index| (index, self.remaining.choices[index])) {
            let (item_type, left) =
                (&self.remaining.item_types[choice.type_index], self.remaining.left[choice.type_index]);
            if item_type.shapes.len() > 1 {
                continue;
            }
            let waits = if self.may_start(index) { self.now.time } else { soonest_event };
            let earliest = waits.max(item_type.release).max(self.free_from(choice.size.height));
            let is_too_late = earliest > self.latest_start(choice);
            if is_too_late {
                return false;
            }
            let latest = item_type.deadline - choice.size.width;
            if let Some(length) = (earliest + choice.size.width).checked_sub(latest + 1) {
                // The loads of parallel jobs are widths, whose sum has no limit. A saturated one still passes the capacity.
                self.unavoidable.push(Size::new(length + 1, choice.size.height.saturating_mul(left)).at(latest, 0));
            }
        }
        self.unavoidable.iter().all(|part| {
            let parts = self.unavoidable.iter().filter(|other| other.x <= part.x && part.x < other.right());
            let running = self.running.iter().take_while(|job| job.end > part.x).map(|job| job.load);
            parts.map(|other| other.height).chain(running).fold(0, u64::saturating_add) <= self.size.height
        })
    }

    /// Whether the jobs, each as late as it can be, never ask for more energy than there has been.
    fn energy_holds(&self) -> bool {
        let (mut time, mut rate, mut spare) = (self.now.time, i128::from(self.now.free), 0i128);
        let mut endings = self.running.iter().rev().peekable();
        for &(moment, type_index, starts) in self.due.iter().filter(|entry| self.remaining.left[entry.1] > 0) {
            while let Some(job) = endings.next_if(|job| job.end <= moment) {
                spare += rate * i128::from(job.end - time);
                (time, rate) = (job.end, rate + i128::from(job.load));
                if spare < 0 {
                    return false;
                }
            }
            spare += rate * i128::from(moment.saturating_sub(time));
            if spare < 0 || moment < time {
                return false;
            }
            let load =
                i128::from(self.remaining.item_types[type_index].shapes[0].height * self.remaining.left[type_index]);
            (time, rate) = (moment, if starts { rate - load } else { rate + load });
        }
        true
    }

    /// The most of the free capacity that the selected jobs can use.
    fn usable_now(&mut self) -> u64 {
        if !self.rules.has(Rule::SubsetSums) || self.now.free > LONGEST_SUMS {
            return self.now.free;
        }
        self.sums.reset(self.now.free);
        for choice in self.selected.iter().map(|&index| self.remaining.choices[index]) {
            self.sums.add_copies(&[choice.size], self.remaining.left[choice.type_index], |shape| shape.height);
        }
        self.sums.largest_within(self.now.free)
    }

    /// Tests the room in time slots, and then in rows of capacity that each run to the horizon.
    fn room_suffices(&mut self, soonest_event: u64) -> bool {
        let (usable, horizon) = (self.usable_now(), self.size.width);
        let mut idle = self.early(self.now.time, soonest_event, self.now.free - usable);
        if idle > self.now.early_spare {
            return false;
        }
        self.room.clear();
        self.room.push(Slices { length: usable, count: soonest_event - self.now.time });
        let (mut time, mut free) = (soonest_event, self.now.free);
        for job in self.running.iter().rev() {
            self.room.push(Slices { length: free, count: job.end - time });
            (time, free) = (job.end, free + job.load);
        }
        self.room.push(Slices { length: free, count: horizon - time });
        if !self.remaining.may_fit(Axis::Y, &self.room) {
            return false;
        }
        time = self.now.time;
        for (slices, &usable) in self.room.iter().zip(self.remaining.usable_lengths(Axis::Y)) {
            idle += self.early(time, time + slices.count, slices.length - usable);
            time += slices.count;
        }
        if idle > self.now.early_spare {
            return false;
        }
        self.room.clear();
        self.room.extend(self.running.iter().map(|job| Slices { length: horizon - job.end, count: job.load }));
        self.room.push(Slices { length: horizon - soonest_event, count: self.now.free - usable });
        self.room.push(Slices { length: horizon - self.now.time, count: usable });
        self.remaining.may_fit(Axis::X, &self.room)
    }

    /// Whether a selected rigid job would fit wholly into the room given up until `event`.
    fn wastes_a_fit(&self, event: u64) -> bool {
        self.selected.iter().map(|&index| self.remaining.choices[index]).any(|choice| {
            let item_type = &self.remaining.item_types[choice.type_index];
            self.now.time + choice.size.width <= event
                && item_type.release <= self.now.time
                && item_type.shapes.len() == 1
        })
    }

    fn anchor_is_too_late(&self) -> bool {
        self.anchor.filter(|&type_index| self.remaining.is_untouched(type_index)).is_some_and(|type_index| {
            self.now.time > (self.size.width - self.remaining.item_types[type_index].least(|shape| shape.width)) / 2
        })
    }
}

impl Space for Cumulative {
    type Move = Move;

    fn solution(&self) -> Option<Vec<(usize, Spot)>> {
        self.remaining.solution()
    }

    fn expand(&mut self, moves: &mut Vec<Move>) {
        let (base, next_event) = (moves.len(), self.next_event());
        let open_capacity = self.open_capacity();
        self.remaining.select(&mut self.selected, |size| size.height <= open_capacity);
        if let Some(event) = next_event.filter(|&event| event < self.size.width) {
            let wastes_too_much_early = self.early(self.now.time, event, self.now.free) > self.now.early_spare;
            let could_shift_left = || self.rules.has(Rule::LeftShift) && self.wastes_a_fit(event);
            if !wastes_too_much_early && !could_shift_left() {
                moves.push(Move::Advance(event));
            }
        }
        let mut soonest_event = next_event.unwrap_or(self.size.width);
        let mut startable = std::mem::take(&mut self.selected);
        startable.retain(|&index| self.may_start(index));
        self.selected = startable;
        for &index in self.selected.iter().rev() {
            soonest_event = soonest_event.min(self.now.time + self.remaining.choices[index].size.width);
            moves.push(Move::Start(index));
        }
        let hopeful = moves.len() > base
            && !self.anchor_is_too_late()
            && (self.machines == usize::MAX || self.machines_suffice())
            && self.room_suffices(soonest_event)
            && (!self.rules.has(Rule::Timetable) || self.timetable_holds(soonest_event))
            && (!self.rules.has(Rule::Energy) || self.energy_holds());
        if !hopeful {
            moves.truncate(base);
        }
    }

    fn apply(&mut self, step: Move) {
        self.history.push(self.now);
        match step {
            Move::Start(index) => {
                debug_assert!(self.may_start(index));
                let Choice { type_index, size } = self.remaining.choices[index];
                let job = Running { end: self.now.time + size.width, load: size.height };
                self.running.insert(self.running.partition_point(|other| other.end >= job.end), job);
                self.remaining.take(type_index, size.at(self.now.time, 0));
                self.now = Moment { free: self.now.free - size.height, cursor: index, any_started: true, ..self.now };
            }
            Move::Advance(time) => {
                debug_assert!(self.now.time < time && self.running.iter().all(|job| time <= job.end));
                let free_before = if self.rules.has(Rule::LeftShift) { self.open_capacity() } else { 0 };
                let early_spare = self.now.early_spare - self.early(self.now.time, time, self.now.free);
                self.now = Moment { time, free_before, early_spare, cursor: 0, any_started: false, ..self.now };
                while let Some(job) = self.running.pop_if(|job| job.end == time) {
                    self.now.free += job.load;
                    self.ended.push(job);
                }
            }
        }
    }

    fn undo(&mut self, step: Move) {
        match step {
            Move::Start(index) => {
                let end = self.now.time + self.remaining.choices[index].size.width;
                self.running.remove(self.running.partition_point(|other| other.end >= end) - 1);
                self.remaining.put_back();
            }
            Move::Advance(time) => {
                while let Some(job) = self.ended.pop_if(|job| job.end == time) {
                    self.running.push(job);
                }
            }
        }
        self.now = self.history.pop().expect("a move was made");
    }

    /// Only states before the first start of a moment: the others depend on the order of the choices.
    fn describe(&self, key: &mut Vec<u8>) -> Option<u64> {
        if self.now.any_started {
            return None;
        }
        self.remaining.describe(key);
        let bars_a_job = self.remaining.least_side(Axis::Y).is_some_and(|least| least <= self.now.free_before);
        push_number(key, if bars_a_job { self.now.free_before } else { 0 });
        push_number(key, if self.has_windows() { self.now.time } else { 0 });
        for jobs in self.running.chunk_by(|one, other| one.end == other.end) {
            push_number(key, jobs[0].end - self.now.time);
            push_number(key, jobs.iter().map(|job| job.load).sum());
            if self.machines < usize::MAX {
                push_number(key, jobs.len() as u64);
            }
        }
        Some(self.size.width - self.now.time)
    }

    fn remaining(&mut self) -> &mut RemainingItems {
        &mut self.remaining
    }

    fn spare(&self) -> u128 {
        let busy: u128 = self.running.iter().map(|job| Size::new(job.end - self.now.time, job.load).area()).sum();
        (Size::new(self.size.width - self.now.time, self.size.height).area() - busy).saturating_sub(self.remaining.area)
    }

    fn is_exhaustive(&self) -> bool {
        true
    }
}
