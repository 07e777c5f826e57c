//! The jobs of a sweep, as tables over sets of them, and the stages in which they are scheduled.
//!
//! # Stages
//!
//! The first stage schedules the large jobs. Each later stage adds the jobs of the next smaller area, and
//! schedules all its jobs afresh. It takes a solution of the stage before as its root, and starts no job
//! earlier than that solution did. Most roots leave little freedom, and most refutations need no later stage.
//!
//! Call a schedule *left-justified* if no single job of it can start earlier. The invariant is that each
//! stage reaches every left-justified schedule of its jobs that keeps the mirror rule. For the first stage,
//! `dominance` shows this. For a later one, take such a schedule S, drop the jobs that the stage has added,
//! and move the others left until none can move. That gives a left-justified schedule of the stage before,
//! which by induction becomes a root. No job of S starts earlier than in this root, so S is reached from it.
//!
//! The mirror rule is chosen for the large jobs alone. Of a solution and its mirror image, take the one whose
//! large jobs keep it. Adding jobs and moving jobs left both keep it too, so it holds in every stage.
//!
//! The swap rules and the dominance table keep some solution of the first stage, and not all. That is enough to refute
//! it, or if it is the only stage. Once a later stage begins, the search starts again, without them or with a larger
//! first stage.
//!
//! # Shapes
//!
//! An item with several shapes is a job for each, and starting one of these *alternatives* drops the others.
//! The arguments above move a job and never change its shape. So a rule that forbids a job only drops that
//! alternative, and a later stage keeps the shapes of its root. The area that a job has beyond the least of its
//! alternatives is its *excess*, and counts as waste.
//!
//! # Strips
//!
//! A packing is a schedule too, but a rectangle may be blocked where a job could move. So on a strip only
//! the first stage uses the left-shift rule. The second has the same jobs. From it on, the argument runs over
//! packings in which no rectangle can slide left. Each rectangle of those still starts at 0 or at the end
//! of another, and a schedule counts as a solution unless the y-check shows that it is no packing.
//!
//! # Caps and borders
//!
//! The arguments need only that a schedule stays one if jobs are dropped, and that "can start earlier" respects all
//! constraints. So they hold with a cap on the jobs, and with borders, where a job may also move to an earlier cluster.
//!
//! The header of `sweep` follows three jobs through two stages.

use peakpack_core::lp::knapsack::Rooms;
use peakpack_core::presolve::DecisionProblem;
use peakpack_core::settings::{Rule, Rules};
use peakpack_model::Size;

use super::tuning::{MOST_COUNTED_ROOMS, SMALL_JOBS_DIVISOR, SPARE_PER_SMALL_AREA, TIGHT_DIVISOR};
use crate::dominance::Mirror;

/// A set of jobs has a bit for each.
pub(super) type Set = u64;

pub(crate) const MOST_JOBS: usize = Set::BITS as usize;
/// Neither side of the box is longer, so times fit 16 bits and areas 32.
pub(crate) const LONGEST_SIDE: u64 = 1 << 12;

/// A number of machines that no state can use up.
const UNCAPPED: u32 = 2 * MOST_JOBS as u32;

// A time and a length are added in 16 bits, and the waste so far, the excess and the next waste in 32.
const _: () = assert!(2 * LONGEST_SIDE < u16::MAX as u64 && 3 * LONGEST_SIDE * LONGEST_SIDE <= u32::MAX as u64);

/// The jobs whose number is greater than that of `job`.
#[inline(always)]
pub(super) fn after(job: usize) -> Set {
    !1 << job
}

/// The members of a set, from the lowest bit up.
///
/// Here and elsewhere, `% MOST_JOBS` changes no number. It lets the compiler drop a bounds check.
#[inline(always)]
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let job = (set != 0).then(|| set.trailing_zeros() as usize % MOST_JOBS);
        set &= set.wrapping_sub(1);
        job
    })
}

/// The members of a set, with the `alternatives` of one item together.
#[inline(always)]
pub(super) fn items(alternatives: &[Set; MOST_JOBS], mut set: Set) -> impl Iterator<Item = Set> {
    std::iter::from_fn(move || {
        let item = set & alternatives[members(set).next()?];
        set ^= item;
        Some(item)
    })
}

/// What a job stands for: one size of one member of an item type. Identical jobs are neighbours in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    pub(super) size: Size,
    pub(super) type_index: usize,
    pub(super) copy: u64,
}

/// The box of a sweep, with time along x.
#[derive(Debug, Clone, Copy)]
pub(super) struct Room {
    pub(super) size: Size,
    /// No job crosses a multiple of this time. It divides the horizon.
    pub(super) period: u64,
    /// How many jobs may run at once, if that is capped.
    pub(super) machines: Option<u64>,
}

impl From<Size> for Room {
    fn from(size: Size) -> Self {
        Self { size, period: size.width, machines: None }
    }
}

impl From<&DecisionProblem> for Room {
    fn from(problem: &DecisionProblem) -> Self {
        assert_eq!(problem.cluster.height, problem.size.height, "borders must cut the time");
        Self { size: problem.size, period: problem.cluster.width, machines: problem.machines }
    }
}

/// The choices that change the size of a search, and never its verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) struct Staging {
    /// The first stage has the items of this area or more, and later ones add one area each.
    pub(super) least_large: u128,
    /// Whether the mirror rule halves the spare room where it may. Without a choice, it does if that room is tight.
    pub(super) halves_spare: Option<bool>,
}

/// One pass over the time. Each solution of a stage is the root of a pass of the next.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub(super) jobs: Set,
    /// The area of the box less the least that its items take.
    pub(super) spare: u32,
    /// The same for the time of the machines, where they are capped.
    pub(super) spare_machine_time: u32,
    /// Whether it skips schedules in which a job could start earlier.
    pub(super) shifts_left: bool,
    /// Whether only schedules that can be made a packing count.
    pub(super) is_geometric: bool,
}

pub(super) struct Jobs {
    pub(super) horizon: u32,
    pub(super) capacity: u32,
    /// The time from one border to the next. It is the horizon if there is one cluster.
    pub(super) period: u32,
    /// How many jobs may run at once. Without a cap it is more than there are.
    pub(super) machines: u32,
    /// What a time slot can have free, as the cuts see it.
    pub(super) slot_rooms: Rooms,
    pub(super) count: usize,
    /// Jobs are numbered by rising length.
    pub(super) lengths: [u32; MOST_JOBS],
    pub(super) loads: [u32; MOST_JOBS],
    pub(super) excesses: [u32; MOST_JOBS],
    /// For each job, all jobs of its item.
    pub(super) alternatives: [Set; MOST_JOBS],
    /// The jobs that are the only one of their item.
    pub(super) rigid: Set,
    /// For each job, the identical ones after it.
    pub(super) later_identical: [Set; MOST_JOBS],
    /// For each job, those of its load that may not start as it ends, in the first stage.
    pub(super) not_directly_after: [Set; MOST_JOBS],
    /// For each job, those of a greater load that go first where the two can swap, in the first stage.
    pub(super) heavier: [Set; MOST_JOBS],
    pub(super) equally_long: [Set; MOST_JOBS],
    /// For each number up to the capacity, the jobs with at most that load.
    pub(super) with_load_up_to: Vec<Set>,
    /// For each number up to the horizon, the jobs with at most that length.
    pub(super) with_length_up_to: Vec<Set>,
    /// For each time, the jobs that may still start then.
    pub(super) in_time_at: Vec<Set>,
    /// Where the first half ends if its idle room is limited, and otherwise 0.
    pub(super) middle: u32,
    /// How much room may stay idle before `middle`.
    pub(super) early_spare: u32,
    pub(super) stages: Vec<Stage>,
    pub(super) rules: Rules,
}

impl Jobs {
    /// For `shapes` that are sorted and fit the box each, of items whose least areas together fit it too.
    pub(super) fn new(
        shapes: &[Shape],
        room: impl Into<Room>,
        staging: Staging,
        is_geometric: bool,
        rules: Rules,
    ) -> Self {
        let Room { size: container, period, machines } = room.into();
        let machines = machines.filter(|&machines| machines < shapes.len() as u64).map(|machines| machines as u32);
        assert!(shapes.len() <= MOST_JOBS && container.width.max(container.height) <= LONGEST_SIDE);
        assert!(
            shapes.is_sorted() && shapes.is_sorted_by_key(|shape| shape.size.width),
            "numbers must rise with length"
        );
        assert!(shapes.iter().all(|shape| shape.size.width <= period && shape.size.height <= container.height));
        let (horizon, capacity, size) =
            (container.width as u32, container.height as u32, |job: usize| shapes[job].size);
        let set_of =
            |belongs: &dyn Fn(usize) -> bool| (0..shapes.len()).map(|job| Set::from(belongs(job)) << job).sum::<Set>();
        let related = |is_related: fn(Shape, Shape) -> bool| -> [Set; MOST_JOBS] {
            std::array::from_fn(|job| {
                set_of(&|other| shapes.get(job).is_some_and(|&own| is_related(own, shapes[other])))
            })
        };
        let alternatives = related(|own, other| (own.type_index, own.copy) == (other.type_index, other.copy));
        let least_area = |job: usize| members(alternatives[job]).map(|other| size(other).area()).min().unwrap_or(0);
        let with_area_from = |least: u128| set_of(&|job| least_area(job) >= least);
        let (all, large, rigid) =
            (with_area_from(0), with_area_from(staging.least_large), set_of(&|job| alternatives[job] == 1 << job));

        let stage = |jobs: Set, shifts_left: bool, is_geometric| {
            let area: u128 = items(&alternatives, jobs).map(|item| least_area(item.ilog2() as usize)).sum();
            let spare = container.area().checked_sub(area).expect("presolve refutes too large an area");
            let time: u32 =
                items(&alternatives, jobs).map(|item| size(item.trailing_zeros() as usize).width as u32).sum();
            let spare_machine_time = machines.map_or(0, |machines| (machines * horizon).saturating_sub(time));
            Stage {
                jobs,
                spare: spare as u32,
                spare_machine_time,
                shifts_left: shifts_left && rules.has(Rule::LeftShift),
                is_geometric,
            }
        };
        let mut stages = vec![stage(large, true, false)];
        stages.extend(is_geometric.then(|| stage(large, false, true)));
        let mut small = Vec::from_iter(members(all & !large).map(least_area));
        small.sort_unstable();
        small.dedup();
        stages.extend(small.into_iter().rev().map(|least| stage(with_area_from(least), !is_geometric, is_geometric)));
        assert_eq!(stages[stages.len() - 1].jobs, all, "the last stage must have every job");

        let (spare, excess) = (stages[0].spare, |job: usize| size(job).area() - least_area(job));
        // Excess counts as waste where a job starts, and in the mirror image that is elsewhere.
        let tight_below = match staging.halves_spare {
            _ if members(all).any(|job| excess(job) > 0) => 0,
            // An anchor also tells the clusters apart.
            _ if period < container.width => 0,
            Some(halves_spare) => {
                if halves_spare {
                    u128::MAX
                } else {
                    0
                }
            }
            None => container.area() / TIGHT_DIVISOR,
        };
        let mirror = Mirror::choose(rules, spare.into(), tight_below);
        // Of identical items the anchor is the one that starts first. That could change its shape as jobs move left.
        let of_same_type = related(|own, other| own.type_index == other.type_index);
        let may_anchor = rigid | set_of(&|job| of_same_type[job] == alternatives[job]);
        let largest = members(large & may_anchor).min_by_key(|&job| std::cmp::Reverse(least_area(job)));
        let anchor = largest.filter(|_| mirror == Mirror::Anchor).map_or(0, |job| alternatives[job]);
        let latest_start = |job: usize| match anchor >> job & 1 {
            1 => (period - size(job).width) / 2,
            _ => container.width - size(job).width,
        };
        // The restart that follows a later stage switches off the table, and with it the swap rules.
        let swaps_by = |rule| rules.has(rule) && (stages.len() == 1 || rules.has(Rule::Memory));
        let before = |rule, goes_first: &dyn Fn(usize, usize) -> bool| -> [Set; MOST_JOBS] {
            std::array::from_fn(|job| set_of(&|other| swaps_by(rule) && job < shapes.len() && goes_first(other, job)))
        };
        let priority = |job: usize| (anchor >> job & 1, size(job).width);
        let not_directly_after = before(Rule::LongerFirst, &|one, other| {
            size(one).height == size(other).height && priority(one) > priority(other)
        });
        let heavier =
            before(Rule::HeavierFirst, &|one, other| size(one).height > size(other).height && anchor >> other & 1 == 0);
        let most_items = machines.filter(|machines| (machines + 1) * (capacity + 1) <= MOST_COUNTED_ROOMS);
        let mut in_time_at = at_most(members(all).map(|job| container.width - latest_start(job)), container.width);
        in_time_at.reverse();
        let each =
            |value: &dyn Fn(usize) -> u32| std::array::from_fn(|job| if job < shapes.len() { value(job) } else { 0 });
        Self {
            horizon,
            capacity,
            period: period as u32,
            machines: machines.unwrap_or(UNCAPPED),
            slot_rooms: Rooms { capacity, most_items },
            count: shapes.len(),
            lengths: each(&|job| size(job).width as u32),
            loads: each(&|job| size(job).height as u32),
            excesses: each(&|job| excess(job) as u32),
            alternatives,
            rigid,
            later_identical: related(|own, other| {
                (own.size, own.type_index) == (other.size, other.type_index) && own.copy < other.copy
            }),
            not_directly_after,
            heavier,
            equally_long: related(|own, other| own.size.width == other.size.width),
            with_load_up_to: at_most(shapes.iter().map(|shape| shape.size.height), container.height),
            with_length_up_to: at_most(shapes.iter().map(|shape| shape.size.width), container.width),
            in_time_at,
            middle: if mirror == Mirror::HalfSpare { horizon / 2 } else { 0 },
            early_spare: spare / 2,
            stages,
            rules,
        }
    }

    #[inline(always)]
    pub(super) fn is_capped(&self) -> bool {
        self.machines != UNCAPPED
    }

    #[inline(always)]
    pub(super) fn has_borders(&self) -> bool {
        self.period < self.horizon
    }

    /// Whether each of the jobs `dropped` has an alternative among those `left`.
    #[inline(always)]
    pub(super) fn have_alternatives(&self, dropped: Set, left: Set) -> bool {
        members(dropped).all(|job| left & self.alternatives[job] != 0)
    }
}

/// For each number up to `limit`, the jobs whose value is at most that.
fn at_most(values: impl Iterator<Item = u64>, limit: u64) -> Vec<Set> {
    let mut sets = vec![0; limit as usize + 1];
    values.enumerate().for_each(|(job, value)| sets[value as usize] |= 1 << job);
    (1..sets.len()).for_each(|number| sets[number] |= sets[number - 1]);
    sets
}

/// The least area of a job that a first stage begins with. Leaving a job out spares the search its
/// many places, but adds its area to the spare room. That pays while it is small beside that room.
pub(super) fn least_large_area(mut areas: Vec<u128>, container: Size) -> u128 {
    areas.sort_unstable();
    let mut spare = container.area() - areas.iter().sum::<u128>();
    let is_small = |&&area: &&u128| {
        let is_small = SPARE_PER_SMALL_AREA * area <= spare;
        spare += area;
        is_small
    };
    let small = areas.iter().take(areas.len() / SMALL_JOBS_DIVISOR).take_while(is_small).count();
    areas.get(small).copied().unwrap_or(0)
}
