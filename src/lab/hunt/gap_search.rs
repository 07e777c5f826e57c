//! Looks for items that fit a box as a schedule, but need a much higher strip as rectangles.
//!
//! Idea: draw a schedule without any idle room, whose optimum is then known by its area, and perhaps leave out its
//! smallest jobs. One decision by the exact search says whether the rectangles beat the record. In between, walk
//! from the record by small changes that keep its gap.

use std::hash::BuildHasher;

use peakpack_core::control::{Control, Random, Stop};
use peakpack_core::error::{Error, Result};
use peakpack_model::{Goal, Size, Task, Value};
use rand::RngExt;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::decision::{Bar, Decider};
use super::find::Find;
use super::gap::Gap;
use super::settings::Shape;
use super::starts;

const BATCH: usize = 2000;
/// The steps of a walk. Each takes several decisions.
const WALK: usize = 100;
const MOST_SEEN: usize = 1 << 22;
/// A schedule or a member of a family may have so many items too many, of which the smallest are left out.
const SPARE_ITEMS: usize = 2;

/// Jobs that fill `capacity` over all of `time`, or `None` if that took more than `most`.
fn flat_schedule(Size { width: time, height: capacity }: Size, most: usize, random: &mut Random) -> Option<Vec<Size>> {
    let (mut jobs, mut running, mut now) =
        (Vec::<Size>::with_capacity(most + 1), Vec::<(u64, u64)>::with_capacity(most + 1), 0);
    // A job that spans the box could be set aside, and leaves a smaller case of the same question.
    let (longest, heaviest) = (random.random_range(time.div_ceil(2)..time.max(2)), (capacity - 1).max(1));
    while now < time {
        running.retain(|job| job.0 > now);
        let mut free = capacity - running.iter().map(|job| job.1).sum::<u64>();
        while free > 0 {
            let earlier = jobs.get(random.random_range(0..2 * jobs.len() + 1)).copied();
            let identical = earlier.filter(|job| job.height <= free && now + job.width <= time);
            let job = identical.unwrap_or_else(|| {
                Size::new(random.random_range(1..=longest.min(time - now)), random.random_range(1..=heaviest.min(free)))
            });
            running.push((now + job.width, job.height));
            free -= job.height;
            jobs.push(job);
            if jobs.len() > most {
                return None;
            }
        }
        now = running.iter().map(|job| job.0).min()?;
    }
    jobs.sort_unstable();
    Some(jobs)
}

/// The strip of the `most` largest of `sizes`.
fn largest(width: u64, mut sizes: Vec<Size>, most: usize) -> Task {
    sizes.sort_unstable_by_key(|&size| std::cmp::Reverse((size.area(), size)));
    Task::of_sizes(Goal::Height, width, sizes.into_iter().take(most))
}

/// `task` with one side, its width or its number of items changed by one.
fn changed(task: &Task, shape: &Shape, random: &mut Random) -> Option<Task> {
    let (mut width, mut sizes) = (task.width, task.sizes());
    let (item, step) = (random.random_range(0..sizes.len()), if random.random() { 1 } else { -1 });
    let Size { width: across, height: up } = sizes[item];
    let [wider, taller] = [across, up].map(|side| side.saturating_add_signed(step));
    match random.random_range(0..8) {
        0 => width = width.saturating_add_signed(step),
        1 => drop(sizes.swap_remove(item)),
        2 => sizes.push(sizes[item]),
        _ if shape.is_square => sizes[item] = Size::new(wider, taller),
        3..6 => sizes[item].width = wider,
        _ => sizes[item].height = taller,
    }
    let fits = sizes.iter().all(|size| size.area() > 0 && size.width <= width);
    fits.then(|| Task::of_sizes(Goal::Height, width, sizes)).filter(|task| shape.holds(task))
}

/// Squares that are large enough to get in each other's way.
fn random_squares(shape: &Shape, random: &mut Random) -> Task {
    let width = random.random_range(shape.largest.width.div_ceil(2)..=shape.largest.width);
    let longest = shape.largest.height.min(width.div_ceil(2));
    let sides = (0..shape.items).map(|_| random.random_range(1..=longest));
    Task::of_sizes(Goal::Height, width, sides.map(|side| Size::new(side, side)))
}

struct Search<'a> {
    gap: &'a Gap<'a>,
    shape: Shape,
    control: Control<'static>,
}

impl<'a> Search<'a> {
    fn new(gap: &'a Gap, stop: &Stop) -> Self {
        Self {
            gap,
            shape: gap.hunt.shape(Goal::Height),
            control: Control { stop: stop.clone(), ..gap.hunt.options.control() },
        }
    }

    /// A sample that is hard to decide is given up.
    fn decider(&self) -> Decider<'_> {
        let mut decider = Decider::new(&self.control);
        decider.slices = 1;
        decider
    }

    fn passes(&self, task: &Task, takes_equal: bool) -> bool {
        let bar = Bar { ratio: self.gap.record.read(|find| find.ratio).unwrap_or(1.0), takes_equal };
        self.gap.passes(task, bar, &self.decider()).unwrap_or(false)
    }

    fn proven(&self, task: &Task) -> Result<Option<Find>> {
        Ok(Some(self.gap.find_of(task, &self.gap.hunt.solving())?).filter(|find| find.is_exact))
    }

    /// Drops items and shortens sides for as long as the gap does not fall, and offers what is left.
    fn offer(&self, task: &Task) -> Result<()> {
        let Some(mut find) = self.proven(task)? else { return Ok(()) };
        'simpler: loop {
            let task = find.instance.sizes().task();
            let (width, sizes, bar) = (task.width, task.sizes(), Bar { ratio: find.ratio, takes_equal: true });
            for (index, size) in sizes.iter().enumerate().take_while(|_| !self.control.stop.is_due()) {
                let (narrower, lower) = (size.width - 1, size.height - 1);
                for smaller in [(0, 0), (narrower, size.height), (size.width, lower), (narrower, lower)] {
                    let mut sizes = sizes.clone();
                    sizes.splice(index..=index, Some(Size::new(smaller.0, smaller.1)).filter(|own| own.area() > 0));
                    let simpler = Task::of_sizes(Goal::Height, width, sizes);
                    if self.shape.holds(&simpler)
                        && self.gap.passes(&simpler, bar, &self.decider()).unwrap_or(true)
                        && let Some(better) = self.proven(&simpler)?.filter(|simpler| simpler.beats(&find))
                    {
                        find = better;
                        continue 'simpler;
                    }
                }
            }
            self.gap.record.offer(find);
            return Ok(());
        }
    }

    fn walk(&self, mut current: Task, random: &mut Random) -> Result<()> {
        for _ in (0..WALK).take_while(|_| !self.control.stop.is_due()) {
            if let Some(next) = changed(&current, &self.shape, random).filter(|next| self.passes(next, true)) {
                self.passes(&next, false).then(|| self.offer(&next)).transpose()?;
                current = next;
            }
        }
        Ok(())
    }

    fn sample_schedules(&self, seen: &mut FxHashSet<u64>, random: &mut Random) -> Result<()> {
        let Shape { items, largest: limits, .. } = self.shape;
        let orient = |size: Size| if self.gap.goal == Goal::Peak { size } else { size.turned() };
        let [width, height] = [limits.width, limits.height].map(|limit| random.random_range(limit.min(3)..=limit));
        let whole = |value: Value| value.to_f64() as u64;
        let to_beat = self.gap.record.read(|find| height * whole(find.value) / whole(find.reference)).unwrap_or(height);
        // A gap of one unit is far likelier than one of two.
        let samples = if to_beat == height { BATCH } else { BATCH / 100 };
        if seen.len() > MOST_SEEN {
            seen.clear();
        }
        for _ in (0..samples).take_while(|_| !self.control.stop.is_due()) {
            let schedule = flat_schedule(orient(Size::new(width, height)), items + SPARE_ITEMS, random);
            let task = schedule.map(|jobs| largest(width, jobs.into_iter().map(orient).collect(), items));
            let Some(task) = task.filter(|task| seen.insert(FxBuildHasher.hash_one((&task.items, height)))) else {
                continue;
            };
            self.gap.record.count_evaluation();
            if self.decider().layout_within(&task, to_beat).is_ok_and(|layout| layout.is_none()) {
                return self.offer(&task);
            }
        }
        Ok(())
    }
}

/// Makes the user's start the first record, or else the worst member of the families that is found until `stop`.
pub(super) fn first_record(gap: &Gap, stop: &Stop) -> Result<()> {
    let search = Search::new(gap, stop);
    let own = gap.hunt.start.as_ref().map(|start| starts::posed(start, gap.hunt.shape(Goal::Height)).0);
    let first = own.unwrap_or_else(|| Task::of_sizes(Goal::Height, 1, [Size::new(1, 1)]));
    let unproven = || Error::limit("the two optima of the start were not proven; give more time");
    let solving =
        crate::Options { time_limit: stop.time_left().max(gap.hunt.solving().time_limit), ..gap.hunt.solving() };
    gap.record.offer(Some(gap.find_of(&first, &solving)?).filter(|find| find.is_exact).ok_or_else(unproven)?);
    if gap.hunt.start.is_some() {
        return search.offer(&first);
    }
    let members = starts::of_families(Shape { items: search.shape.items + SPARE_ITEMS, ..search.shape });
    for (member, _) in members.take_while(|_| !stop.is_due()) {
        let task = largest(member.width, member.sizes(), search.shape.items);
        search.passes(&task, false).then(|| search.offer(&task)).transpose()?;
    }
    Ok(())
}

pub(super) fn search(gap: &Gap, mut random: Random, stop: &Stop) -> Result<()> {
    let (search, mut seen) = (Search::new(gap, stop), FxHashSet::default());
    for _ in (0..gap.hunt.options.iteration_limit.unwrap_or(u64::MAX)).take_while(|_| !stop.is_due()) {
        let record = gap.record.read(|find| find.is_found().then(|| find.instance.sizes().task().clone()));
        record.flatten().map(|task| search.walk(task, &mut random)).transpose()?;
        if !search.shape.is_square {
            search.sample_schedules(&mut seen, &mut random)?;
            continue;
        }
        for _ in (0..WALK).take_while(|_| !stop.is_due()) {
            let task = random_squares(&search.shape, &mut random);
            search.passes(&task, false).then(|| search.offer(&task)).transpose()?;
        }
    }
    Ok(())
}
