//! A schedule up to some time. It is small and stands alone, so any thread can go on from it.
//!
//! This is the innermost loop. Tests are joined by `&` and `|` to spare it branches, and arithmetic that
//! `LONGEST_SIDE` keeps in range is written as wrapping to spare it overflow checks.

use super::jobs::{Jobs, LONGEST_SIDE, MOST_JOBS, Set, Stage, members};
use super::tuning::{MOST_HEADROOMS, MOST_KEY_STEPS};
use crate::slices::Slices;

/// For each job, when it ends. In a solution, that is 0 for the alternatives that were not chosen.
pub(super) type Ends = [u16; MOST_JOBS];

/// The jobs of a solution.
pub(super) fn chosen(ends: &Ends) -> Set {
    ends.iter().enumerate().map(|(job, &end)| Set::from(end > 0) << job).sum()
}

/// All that the rest of a first stage depends on but the time. The arrays have an entry for each time at which jobs end.
///
/// Where more than `MOST_HEADROOMS` jobs run, two states of one key may prune differently. That loses no solution, since
/// the one that the swap rules keep obeys them for all running jobs.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct DominanceKey {
    left: Set,
    startable: Set,
    /// How far off it is, what load ends, and under a cap how many jobs do.
    steps: [u32; MOST_KEY_STEPS],
    /// The jobs that the swap rules forbid to start then, unless the capacity gets tighter before.
    forbidden: [Set; MOST_KEY_STEPS],
    /// The length of the job that ends, if one of those has it too, and otherwise 0.
    shared_lengths: [u16; MOST_KEY_STEPS],
}

/// The bits of a time or a load in such a key. The other six count the jobs.
const KEY_BITS: u32 = LONGEST_SIDE.ilog2() + 1;
const _: () = assert!(2 * KEY_BITS + MOST_JOBS.ilog2() <= u32::BITS);

#[derive(Clone, Copy)]
pub(super) struct State {
    /// A job that is left has the earliest end that the stage before allows it.
    pub(super) ends: Ends,
    /// The first `running_count` are the jobs that run now, the last to end first.
    running: [u8; MOST_JOBS],
    running_count: u8,
    /// For the first of those, the least capacity that has been free since they started. It is 0 where no heavier job
    /// may take their place: in a later stage, and for jobs that end together, which a dominance key cannot tell apart.
    headrooms: [u16; MOST_HEADROOMS],
    pub(super) stage: u8,
    pub(super) time: u32,
    /// The end of the current cluster.
    pub(super) border: u32,
    /// Unused capacity now.
    pub(super) free: u32,
    /// The room that stayed idle before now, and the excess of the jobs that have started.
    waste: u32,
    /// Under a cap: for how long machines have stayed idle before now.
    machine_waste: u32,
    pub(super) left: Set,
    /// The jobs that may start now.
    pub(super) startable: Set,
    /// The part of the whole search that lies below, if siblings are equally large, as in Knuth's estimate.
    pub(super) part: f32,
}

impl State {
    /// The empty schedule of a stage, in which the items of the solution `ends` keep their shapes and end no earlier.
    pub(super) fn root(jobs: &Jobs, stage: u8, ends: Ends) -> Self {
        let ruled_out = members(chosen(&ends)).fold(0, |set, job| set | jobs.alternatives[job] ^ 1 << job);
        let left = jobs.stages[usize::from(stage)].jobs & !ruled_out;
        let (running, free) = ([0; MOST_JOBS], jobs.capacity);
        let mut root = Self {
            ends,
            running,
            running_count: 0,
            headrooms: [0; MOST_HEADROOMS],
            stage,
            time: 0,
            border: jobs.period,
            free,
            waste: 0,
            machine_waste: 0,
            left,
            startable: left,
            part: 1.0,
        };
        root.wait_for_releases(jobs);
        root
    }

    #[inline(always)]
    fn running(&self) -> &[u8] {
        &self.running[..usize::from(self.running_count)]
    }

    #[inline(always)]
    fn end(&self, job: u8) -> u32 {
        self.ends[usize::from(job) % MOST_JOBS].into()
    }

    #[inline(always)]
    pub(super) fn next_end(&self) -> Option<u32> {
        self.running().last().map(|&job| self.end(job))
    }

    #[inline(always)]
    pub(super) fn free_machines(&self, jobs: &Jobs) -> u32 {
        jobs.machines.wrapping_sub(self.running_count.into())
    }

    /// The jobs of `left` for which there is capacity and a machine now.
    #[inline(always)]
    fn fitting(&self, jobs: &Jobs) -> Set {
        if self.free_machines(jobs) == 0 { 0 } else { self.left & jobs.with_load_up_to[self.free as usize] }
    }

    /// The jobs of `left` that are heavier than the running one at this `place`, and would so far have fitted in its stead.
    #[inline(always)]
    fn replacements(&self, jobs: &Jobs, place: usize) -> Set {
        let Some(&headroom) = self.headrooms.get(place) else { return 0 };
        let job = usize::from(self.running[place]) % MOST_JOBS;
        self.left
            & jobs.heavier[job]
            & jobs.with_load_up_to[(jobs.loads[job] + self.free.min(headroom.into())) as usize]
    }

    /// Whether `idle` capacity may stay unused from now `until` some time.
    #[inline(always)]
    pub(super) fn affords(&self, jobs: &Jobs, stage: &Stage, idle: u32, until: u32) -> bool {
        debug_assert!(self.time <= until && idle <= jobs.capacity);
        let waste = |until: u32| self.waste.wrapping_add(idle.wrapping_mul(until.wrapping_sub(self.time)));
        let keeps_within_spare = waste(until) <= stage.spare;
        let keeps_mirror_rule = (self.time >= jobs.middle) | (waste(until.min(jobs.middle)) <= jobs.early_spare);
        keeps_within_spare & keeps_mirror_rule
    }

    /// Starts `job`. After it, only jobs of `others` may start at this time.
    #[inline(always)]
    pub(super) fn start(&mut self, jobs: &Jobs, job: usize, others: Set) {
        debug_assert!(self.startable & self.left & 1 << job != 0 && jobs.loads[job] <= self.free);
        debug_assert!(self.time + jobs.lengths[job] <= self.border && self.free_machines(jobs) > 0);
        let (end, mut place) = (self.time + jobs.lengths[job], usize::from(self.running_count) % MOST_JOBS);
        while place > 0 && self.end(self.running[place - 1]) < end {
            self.running[place] = self.running[place - 1];
            if place < MOST_HEADROOMS {
                self.headrooms[place] = self.headrooms[place - 1];
            }
            place -= 1;
        }
        (self.running[place], self.ends[job]) = (job as u8, end as u16);
        let ends_with_another = place > 0 && self.end(self.running[place - 1]) == end;
        let headroom = if self.stage == 0 && !ends_with_another { u16::MAX } else { 0 };
        for place in [place - usize::from(ends_with_another), place].into_iter().filter(|&own| own < MOST_HEADROOMS) {
            self.headrooms[place] = headroom;
        }
        self.running_count += 1;
        self.free -= jobs.loads[job];
        self.waste = self.waste.wrapping_add(jobs.excesses[job]);
        self.left &= !jobs.alternatives[job];
        self.startable = others & self.fitting(jobs);
    }

    /// Goes on to the first time at which a job may start. False if that cannot lead to a solution.
    #[inline(always)]
    pub(super) fn advance(&mut self, jobs: &Jobs, stage: &Stage) -> bool {
        while self.startable == 0 && self.left != 0 {
            let Some(time) = self.next_end().or((self.border < jobs.horizon).then_some(self.border)) else {
                return false;
            };
            debug_assert!(self.time < time && time <= jobs.horizon);
            let wastes_too_much = !self.affords(jobs, stage, self.free, time);
            let too_late = self.left & !jobs.in_time_at[time as usize];
            // Left-shift dominance: these jobs fit the idle capacity, so one that started at the next end
            // could start earlier. One that also ends by then could move here from anywhere.
            let mut passed_over = if stage.shifts_left { self.fitting(jobs) } else { 0 };
            let could_shift_left = passed_over & jobs.with_length_up_to[(time - self.time) as usize];
            let mut dropped = too_late | could_shift_left;
            // These could swap with the job that ends, if they followed it. One of its length could do so from anywhere.
            if let Some(&ending) = self.running().last() {
                let replacements = self.replacements(jobs, self.running().len() - 1);
                passed_over |= replacements;
                dropped |= replacements & jobs.equally_long[usize::from(ending) % MOST_JOBS];
            }
            self.left ^= dropped;
            if wastes_too_much | (dropped & jobs.rigid != 0) || !jobs.have_alternatives(dropped, self.left) {
                return false;
            }
            if jobs.is_capped() {
                self.machine_waste += self.free_machines(jobs) * (time - self.time);
                if self.machine_waste > stage.spare_machine_time {
                    return false;
                }
            }
            self.waste += self.free * (time - self.time);
            self.headrooms = self.headrooms.map(|headroom| headroom.min(self.free as u16));
            self.time = time;
            while let Some(&job) = self.running().last().filter(|&&job| self.end(job) == time) {
                self.free += jobs.loads[usize::from(job) % MOST_JOBS];
                self.running_count -= 1;
                passed_over |= if self.stage == 0 { jobs.not_directly_after[usize::from(job) % MOST_JOBS] } else { 0 };
            }
            if jobs.has_borders() {
                if time == self.border && time < jobs.horizon {
                    (self.border, passed_over) = (time + jobs.period, 0);
                }
                passed_over |= !jobs.with_length_up_to[(self.border - time) as usize];
            }
            self.startable = self.fitting(jobs) & !passed_over;
            if self.stage > 0 {
                self.wait_for_releases(jobs);
            }
        }
        true
    }

    /// Keeps the jobs from starting that would start earlier than in the stage before.
    fn wait_for_releases(&mut self, jobs: &Jobs) {
        for job in members(self.startable) {
            self.startable ^= Set::from(self.time + jobs.lengths[job] < self.ends[job].into()) << job;
        }
    }

    /// `None` if jobs end at so many times that a second state with this key is unlikely.
    #[inline(always)]
    pub(super) fn dominance_key(&self, jobs: &Jobs) -> Option<DominanceKey> {
        let (mut key, mut place) =
            (DominanceKey { left: self.left, startable: self.startable, ..Default::default() }, 0);
        for (index, together) in self.running().chunk_by(|&one, &other| self.end(one) == self.end(other)).enumerate() {
            let load: u32 = together.iter().map(|&job| jobs.loads[usize::from(job) % MOST_JOBS]).sum();
            let more_jobs = if jobs.is_capped() { together.len() as u32 - 1 } else { 0 };
            *key.steps.get_mut(index)? =
                (more_jobs << KEY_BITS | load) << KEY_BITS | (self.end(together[0]) - self.time);
            let after = |&job: &u8| jobs.not_directly_after[usize::from(job) % MOST_JOBS];
            let (first, replacements) = (usize::from(together[0]) % MOST_JOBS, self.replacements(jobs, place));
            key.forbidden[index] = together.iter().map(after).fold(replacements, |all, own| all | own) & self.left;
            if replacements & jobs.equally_long[first] != 0 {
                key.shared_lengths[index] = jobs.lengths[first] as u16;
            }
            place += together.len();
        }
        Some(key)
    }

    /// The room as rows of capacity that each run to a border, the longest last.
    #[inline(always)]
    pub(super) fn rows(&self, jobs: &Jobs) -> impl Iterator<Item = Slices<u32>> {
        let after = |&job: &u8| Slices {
            length: self.border.wrapping_sub(self.end(job)),
            count: jobs.loads[usize::from(job) % MOST_JOBS],
        };
        let later_clusters = (self.border < jobs.horizon)
            .then(|| Slices { length: jobs.period, count: (jobs.horizon - self.border) / jobs.period * jobs.capacity });
        let now = Slices { length: self.border - self.time, count: self.free };
        self.running().iter().map(after).chain([now]).chain(later_clusters)
    }

    /// The room as time slots, the longest last. A length is the index of one of the `slot_rooms`.
    #[inline(always)]
    pub(super) fn columns(&self, jobs: &Jobs) -> impl Iterator<Item = Slices<u32>> {
        let rooms = jobs.slot_rooms;
        let (mut time, mut free) = (self.time, rooms.index(self.free, self.free_machines(jobs)));
        let last_end = self.running().first().map_or(time, |&job| self.end(job));
        let until = move |&job: &u8| {
            let slots = Slices { length: free, count: self.end(job).wrapping_sub(time) };
            (time, free) = (self.end(job), free.wrapping_add(rooms.index(jobs.loads[usize::from(job) % MOST_JOBS], 1)));
            slots
        };
        self.running()
            .iter()
            .rev()
            .map(until)
            .chain([Slices { length: rooms.index(jobs.capacity, jobs.machines), count: jobs.horizon - last_end }])
    }
}
