//! The decision problem "do the items fit this height?", presolved, with the map back.
//!
//! Source: Boschetti and Montaletti, "An exact algorithm for the two-dimensional strip-packing
//! problem". Guarantee: the presolved problem has a solution exactly if the task has one within the
//! height, and [`DecisionProblem::restore`] turns the one into the other. That holds for rectangles,
//! for demand and for parallel jobs.
//!
//! # Terms
//!
//! - The *box* is the task's width times the height in question.
//! - A *shape* is a size that an item may take. An item with one shape is *rigid*.
//! - An *item type* is a set of items with the same shapes and window, which are its *members*.
//!   Searches place item types, and so never try two identical items in both orders.
//! - An item is *set aside* once presolve has fixed its place. The box then shrinks by the rows or
//!   columns that it takes.
//!
//! # Rules
//!
//! In a solution pushed to the left, every item ends a chain of items that lie one after another.
//! So a side may change for as long as the same chains fit. The same goes for columns.
//!
//! - `shrink` narrows the box to the largest sum of widths that fits it.
//! - `lift` widens a rigid item by the room that every chain through it leaves over.
//! - `span` sets aside the rigid items that are as wide as the box.
//! - `wide` sets aside items wider than half the box, if all that could lie beside them fits there.
//!
//! The rules take turns on both axes until neither the box nor the number of item types changes.
//! None applies to a task with windows. Even with all rules off, presolve drops useless shapes, and
//! refutes a height if an item has no shape left or the area is too large.
//!
//! # Clusters
//!
//! The boxes of several clusters lie in a line, and no item may cross a *border* between two. `shrink` and `lift`
//! keep the same sets of items side by side and in one chain, so they hold for the box of one cluster, and under a
//! cap on the jobs. So does `span` for an item as wide as a lone cluster. The other rules are left out.
//!
//! # Example
//!
//! Take three items of 3 × 2 in a box of 5 × 5. No sum of widths is 4 or 5, so `shrink`
//! narrows the box to 3. Now `span` sets aside all three, which needs a height of 6 and so refutes 5.

use peakpack_model::{ClusterTask, Goal, Item, Layout, SIZE_LIMIT, Size, Spot, Task};

use crate::fast::free_space::FreeSpace;
use crate::settings::{Rule, Rules};
use crate::sums::SubsetSums;

// Tuning. These limits only decide whether a rule is tried, so no answer depends on them.

/// Word operations that the subset sums of `shrink`, or of `lift`, may take along one axis.
const MOST_SUMS_WORK: u64 = 1 << 21;
/// With more items than this, `wide` is not tried.
const MOST_FOR_WIDE: usize = 120;

/// Items with the same shapes and the same window. A search need not tell them apart.
#[derive(Debug, Clone)]
pub struct ItemType {
    /// The sizes that a member may take, as presolve has grown them.
    pub shapes: Vec<Size>,
    pub release: u64,
    pub deadline: u64,
    /// Their indices in the task.
    pub members: Vec<usize>,
}

impl ItemType {
    /// The least `measure` of a shape.
    pub fn least<T: Ord + Default>(&self, measure: impl Fn(Size) -> T) -> T {
        self.shapes.iter().map(|&shape| measure(shape)).min().unwrap_or_default()
    }

    #[inline]
    pub fn count(&self) -> u64 {
        self.members.len() as u64
    }
}

/// A box and the items that are still to go into it.
#[derive(Debug, Clone)]
pub struct DecisionProblem {
    /// The box, without what the items set aside take.
    pub size: Size,
    pub item_types: Vec<ItemType>,
    pub has_windows: bool,
    /// How many jobs may run at once, if that is capped.
    pub machines: Option<u64>,
    /// How many clusters there are, and the box of one. Along one axis, `size` is that many times as long.
    pub clusters: u64,
    pub cluster: Size,
    /// How far apart two clusters lie in a layout of the task.
    stride: u64,
    /// The corner of the box, past the items set aside.
    origin: (u64, u64),
    /// The items that presolve has placed, by their index in the task.
    set_aside: Vec<(usize, Spot)>,
    /// Whether x and y are swapped against the task's.
    transposed: bool,
}

impl DecisionProblem {
    /// The box of `height` for `task`, or `None` if presolve shows that the items do not fit.
    pub fn new(task: &Task, height: u64, rules: Rules) -> Option<Self> {
        let mut problem = Self::whole(task, height);
        problem.presolve(task, height, rules)?;
        problem.cluster = problem.size;
        problem.has_room().then_some(problem)
    }

    /// The same for jobs that all have an area, with the boxes of the clusters stacked or else side by side.
    /// A stack that would reach [`SIZE_LIMIT`] lies side by side too.
    pub fn on_clusters(task: &ClusterTask, height: u64, is_stacked: bool, rules: Rules) -> Option<Self> {
        let (one_cluster, clusters) = (task.as_one_cluster(), task.usable_clusters());
        let mut problem = Self { machines: task.machines, ..Self::whole(&one_cluster, height) };
        let rules = rules.without(Rule::Wide);
        problem.presolve(&one_cluster, height, if clusters > 1 { rules.without(Rule::Span) } else { rules })?;
        let Size { width, height } = problem.size;
        let (all_times, all_widths) = (height.saturating_mul(clusters), width * clusters);
        (problem.cluster, problem.clusters) = (problem.size, clusters);
        problem.size = match is_stacked && all_times < SIZE_LIMIT {
            true => Size::new(width, all_times),
            false => Size::new(all_widths, height),
        };
        problem.open_windows();
        let machine_time = Size::new(task.most_at_once(), height).area().saturating_mul(clusters.into());
        (problem.has_room() && problem.total(|shape| shape.height.into()) <= machine_time).then_some(problem)
    }

    /// The sum over the items of their least `measure`.
    pub fn total(&self, measure: impl Fn(Size) -> u128) -> u128 {
        self.item_types.iter().map(|item_type| item_type.least(&measure) * u128::from(item_type.count())).sum()
    }

    fn has_room(&self) -> bool {
        self.total(Size::area) <= self.size.area()
    }

    /// The problem of one cluster that has so many members of each of these item types.
    #[must_use]
    pub fn part(&self, counts: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let part = |(type_index, count): (usize, usize)| {
            let own = &self.item_types[type_index];
            ItemType {
                shapes: own.shapes.clone(),
                members: own.members[..count].to_vec(),
                release: 0,
                deadline: self.cluster.width,
            }
        };
        Self {
            size: self.cluster,
            clusters: 1,
            item_types: counts.into_iter().map(part).collect(),
            set_aside: Vec::new(),
            ..*self
        }
    }

    /// The indices of the items that presolve sets aside, in its order, also if it then refutes the height.
    pub fn set_aside(task: &Task, height: u64, rules: Rules) -> Vec<usize> {
        let mut problem = Self::whole(task, height);
        let _ = problem.presolve(task, height, rules);
        problem.set_aside.into_iter().map(|entry| entry.0).collect()
    }

    fn whole(task: &Task, height: u64) -> Self {
        let type_of = |members: Vec<usize>| {
            let item = &task.items[members[0]];
            ItemType { shapes: item.shapes().to_vec(), release: item.release, deadline: item.deadline, members }
        };
        Self {
            size: Size::new(task.width, height),
            item_types: task.identical_items().into_iter().map(type_of).collect(),
            has_windows: task.has_windows(),
            machines: None,
            clusters: 1,
            cluster: Size::new(task.width, height),
            stride: task.width,
            origin: (0, 0),
            set_aside: Vec::new(),
            transposed: false,
        }
    }

    /// `None` if a rule shows that the items do not fit.
    fn presolve(&mut self, task: &Task, height: u64, rules: Rules) -> Option<()> {
        loop {
            let before = (self.size, self.item_types.len());
            for _ in 0..2 {
                self.drop_useless_shapes()?;
                if !self.has_windows {
                    // A job that runs all the time would also take a machine from the others.
                    let spans_time = self.transposed && self.machines.is_some();
                    self.tighten_widths(if spans_time { rules.without(Rule::Span) } else { rules })?;
                    // A schedule keeps items apart along its time only.
                    let is_along_time = task.goal == Goal::Height || (task.goal == Goal::Makespan) != self.transposed;
                    if rules.has(Rule::Wide) && is_along_time {
                        self.set_aside_wide()?;
                    }
                }
                self.transpose();
            }
            if before == (self.size, self.item_types.len()) {
                break;
            }
        }
        self.merge_identical_types();
        debug_assert!(self.holds_each_item_once(task), "presolve lost or doubled an item");
        debug_assert!(
            !self.transposed
                && self.origin.0 + self.size.width <= task.width
                && self.origin.1 + self.size.height <= height
        );
        Some(())
    }

    fn holds_each_item_once(&self, task: &Task) -> bool {
        let waiting = self.item_types.iter().flat_map(|item_type| item_type.members.iter().copied());
        let mut items = Vec::from_iter(waiting.chain(self.set_aside.iter().map(|entry| entry.0)));
        items.sort_unstable();
        items.into_iter().eq(0..task.items.len())
    }

    /// Swaps the axes. Windows then lie along y, and no search may use the problem in that state.
    pub fn transpose(&mut self) {
        self.transposed = !self.transposed;
        (self.size, self.cluster) = (self.size.turned(), self.cluster.turned());
        self.origin = (self.origin.1, self.origin.0);
        self.set_aside.iter_mut().for_each(|entry| entry.1 = entry.1.transposed());
        self.item_types
            .iter_mut()
            .flat_map(|item_type| &mut item_type.shapes)
            .for_each(|shape| *shape = shape.turned());
        self.open_windows();
    }

    fn open_windows(&mut self) {
        if !self.has_windows {
            self.item_types.iter_mut().for_each(|item_type| item_type.deadline = self.size.width);
        }
    }

    /// Drops the shapes that do not fit, or that contain another shape of their item.
    fn drop_useless_shapes(&mut self) -> Option<()> {
        for item_type in &mut self.item_types {
            item_type.shapes.sort_unstable();
            let mut lowest = self.size.height + 1;
            item_type.shapes.retain(|shape| {
                let useful = shape.width <= self.size.width && shape.height < lowest;
                lowest = if useful { shape.height } else { lowest };
                useful
            });
        }
        self.item_types.iter().all(|item_type| !item_type.shapes.is_empty()).then_some(())
    }

    fn width_sums(&self, except: Option<usize>) -> SubsetSums {
        let mut sums = SubsetSums::new(self.size.width);
        for (_, item_type) in self.item_types.iter().enumerate().filter(|&(index, _)| Some(index) != except) {
            sums.add_copies(&item_type.shapes, item_type.count(), |shape| shape.width);
        }
        sums
    }

    /// Applies `shrink`, `lift` and `span` along x. `None` if the spanning items are too tall together.
    fn tighten_widths(&mut self, rules: Rules) -> Option<()> {
        debug_assert!(!self.has_windows, "with windows, a solution cannot be pushed to the left");
        let shapes: u64 =
            self.item_types.iter().map(|item_type| item_type.shapes.len() as u64 * item_type.count()).sum();
        let pass = (self.size.width / 64 + 1).saturating_mul(shapes.max(1));
        if rules.has(Rule::Shrink) && pass <= MOST_SUMS_WORK {
            self.size.width = self.width_sums(None).largest_within(self.size.width);
        }
        if rules.has(Rule::Lift) && pass.saturating_mul(self.item_types.len() as u64) <= MOST_SUMS_WORK {
            self.item_types.sort_by_key(|item_type| std::cmp::Reverse(item_type.least(|shape| shape.width)));
            (0..self.item_types.len()).for_each(|index| self.lift(index));
        }
        if rules.has(Rule::Span) {
            let width = self.size.width;
            for item_type in self
                .item_types
                .extract_if(.., |item_type| matches!(item_type.shapes[..], [only] if only.width == width))
            {
                for member in item_type.members {
                    self.set_aside.push((member, item_type.shapes[0].at(self.origin.0, self.origin.1)));
                    self.size.height = self.size.height.checked_sub(item_type.shapes[0].height)?;
                    self.origin.1 += item_type.shapes[0].height;
                }
            }
        }
        Some(())
    }

    /// Stacks the widest items. If all that could lie beside one of them fits beside the stack,
    /// those rows are settled: no other item can reach into a row of a wide one.
    fn set_aside_wide(&mut self) -> Option<()> {
        debug_assert!(!self.has_windows, "with windows, items cannot be moved beside the stack");
        let (width, least_width) = (self.size.width, |item_type: &ItemType| item_type.least(|shape| shape.width));
        self.item_types.sort_by_key(|item_type| std::cmp::Reverse(least_width(item_type)));
        let wide = self
            .item_types
            .iter()
            .take_while(|item_type| item_type.shapes.len() == 1 && 2 * least_width(item_type) > width)
            .count();
        let is_small = self.item_types.iter().map(|item_type| item_type.members.len()).sum::<usize>() <= MOST_FOR_WIDE;
        for count in (1..=wide).rev().filter(|_| is_small) {
            let room = width - least_width(&self.item_types[count - 1]);
            let first_narrow = self.item_types.partition_point(|item_type| least_width(item_type) > room);
            debug_assert!(first_narrow >= count, "no two wide items lie side by side");
            let Some((height, spots)) =
                beside_stack(&self.item_types[..count], &self.item_types[first_narrow..], width)
            else {
                continue;
            };
            let (x, y) = self.origin;
            self.set_aside
                .extend(spots.into_iter().map(|(member, spot)| (member, spot.size().at(x + spot.x, y + spot.y))));
            (self.size.height, self.origin.1) = (self.size.height.checked_sub(height)?, y + height);
            self.item_types.truncate(first_narrow);
            self.item_types.drain(..count);
            break;
        }
        Some(())
    }

    /// Widens a rigid item type by what any row with some of its copies leaves over.
    fn lift(&mut self, index: usize) {
        let [shape] = self.item_types[index].shapes[..] else { return };
        debug_assert!(shape.width > 0, "items without area are left out before presolve");
        let others = self.width_sums(Some(index));
        let spare = |copies: u64| {
            let room = self.size.width - copies * shape.width;
            (room - others.largest_within(room)) / copies
        };
        let most = self.item_types[index].count().min(self.size.width / shape.width);
        self.item_types[index].shapes[0].width += (1..=most).map(spare).min().unwrap_or(0);
    }

    fn merge_identical_types(&mut self) {
        self.item_types.sort_by(|one, other| {
            (&one.shapes, one.release, one.deadline).cmp(&(&other.shapes, other.release, other.deadline))
        });
        self.item_types.dedup_by(|later, earlier| {
            let same =
                (&later.shapes, later.release, later.deadline) == (&earlier.shapes, earlier.release, earlier.deadline);
            if same {
                earlier.members.append(&mut later.members);
            }
            same
        });
    }

    /// The items that are left as a task, type by type.
    pub fn as_task(&self, goal: Goal) -> Task {
        let copies = |item_type: &ItemType| {
            let item = Item::new(item_type.shapes.iter().copied(), item_type.release, item_type.deadline)
                .expect("presolve keeps only shapes that fit the box");
            std::iter::repeat_n(item, item_type.members.len())
        };
        Task { goal, width: self.size.width, items: self.item_types.iter().flat_map(copies).collect() }
    }

    /// The spots of `layout` in the terms of this box, each with its item type. They need not fit.
    pub fn adopt(&self, layout: &[Spot]) -> Vec<(usize, Spot)> {
        let members = self
            .item_types
            .iter()
            .enumerate()
            .flat_map(|(index, item_type)| item_type.members.iter().map(move |&member| (index, member)));
        let inside = |(type_index, member): (usize, usize)| {
            let spot = if self.transposed { layout.get(member)?.transposed() } else { *layout.get(member)? };
            Some((
                type_index,
                spot.size().at(spot.x.saturating_sub(self.origin.0), spot.y.saturating_sub(self.origin.1)),
            ))
        };
        members.filter_map(inside).collect()
    }

    /// The cluster of a spot in this box, and the spot within it.
    fn locate(&self, spot: Spot) -> (u64, Spot) {
        let Size { width, height } = self.cluster;
        match self.clusters > 1 {
            true => (spot.x / width + spot.y / height, spot.size().at(spot.x % width, spot.y % height)),
            false => (0, spot),
        }
    }

    /// A spot within the box of a cluster as one in this box.
    pub fn in_cluster(&self, cluster: u64, spot: Spot) -> Spot {
        match self.size.width > self.cluster.width {
            true => Spot { x: spot.x + cluster * self.cluster.width, ..spot },
            false => Spot { y: spot.y + cluster * self.cluster.height, ..spot },
        }
    }

    /// A layout of `task` from the spots, each with its item type, that a search found in this box.
    pub fn restore(&self, task: &Task, placed: impl IntoIterator<Item = (usize, Spot)>) -> Layout {
        let mut members: Vec<_> = self.item_types.iter().map(|item_type| item_type.members.iter()).collect();
        let inside = placed.into_iter().map(|(type_index, spot)| {
            let member = *members[type_index].next().expect("an item type is placed as often as it has members");
            (member, spot.size().at(spot.x + self.origin.0, spot.y + self.origin.1))
        });
        let mut layout = vec![Spot::default(); task.items.len()];
        for (member, grown) in inside.chain(self.set_aside.iter().copied()) {
            let (cluster, grown) = self.locate(grown);
            let grown = if self.transposed { grown.transposed() } else { grown };
            let grown = Spot { x: grown.x + cluster * self.stride, ..grown };
            let sticks_out = |shape: Size| shape.width > grown.width || shape.height > grown.height;
            layout[member] =
                task.items[member].least(|shape| (sticks_out(shape), shape.area(), shape)).2.at(grown.x, grown.y);
            debug_assert!(!sticks_out(layout[member].size()), "presolve only grows a shape");
        }
        layout
    }
}

/// The height of the stack of `wide`, and a spot for each of its members and of `narrow` within it.
fn beside_stack(wide: &[ItemType], narrow: &[ItemType], width: u64) -> Option<(u64, Vec<(usize, Spot)>)> {
    let copies = |item_types: &[ItemType]| {
        Vec::from_iter(
            item_types
                .iter()
                .flat_map(|item_type| item_type.members.iter().map(|&member| (member, item_type.shapes[0]))),
        )
    };
    let (mut stack, mut narrow, mut height) = (Vec::new(), copies(narrow), 0u64);
    for (member, size) in copies(wide) {
        stack.push((member, size.at(0, height)));
        height = height.checked_add(size.height).filter(|&height| height < SIZE_LIMIT)?;
    }
    let area: u128 =
        stack.iter().map(|item| item.1.size()).chain(narrow.iter().map(|item| item.1)).map(Size::area).sum();
    if area > Size::new(width, height).area() {
        return None;
    }
    // Upside down, bottom-left begins where the room is widest.
    let mut beside = FreeSpace::new(Size::new(width, height), Size::new(1, 1));
    for (_, spot) in &mut stack {
        spot.y = height - spot.top();
        beside.occupy(*spot);
    }
    let measures: [fn(Size) -> u128; 3] = [|size| size.width.into(), Size::area, |size| size.height.into()];
    measures.into_iter().find_map(|measure| {
        narrow.sort_by_key(|item| std::cmp::Reverse(measure(item.1)));
        let mut space = beside.clone();
        let spots = narrow
            .iter()
            .map(|&(member, size)| Some((member, space.lowest(size).inspect(|&spot| space.occupy(spot))?)));
        Some((height, spots.chain(stack.iter().copied().map(Some)).collect::<Option<_>>()?))
    })
}
