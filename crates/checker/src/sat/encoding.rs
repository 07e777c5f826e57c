//! A task as a formula that is satisfiable exactly if the task has a solution within a height.
//!
//! Source: Soh, Inoue, Tamura, Banbara and Nabeshima, "A SAT-based method for solving the
//! two-dimensional strip packing problem". Coordinates are order-encoded over normal positions. Two
//! rectangles lie left of or below each other. A schedule bounds the load at every possible start.
//!
//! Symmetry is broken in ways that pushing items down and left, and renaming identical items,
//! preserve. Identical items are in order along one axis. With `mirror`, one item keeps to the
//! first half of each axis.
//!
//! Stored proofs refute these very clauses, with `mirror` on. A change to them needs a new proof
//! format, with this one kept beside it.

use peakpack_model::{Goal, Item, Layout, Size, Task};

use super::formula::{Formula, Lit, OrderEncodedInt, TooLarge};
use super::positions::pushed_back;
use super::sum::{Sum, SumKind};

/// One side of a shape.
type Extent = fn(Size) -> u64;

const WIDTH: Extent = |shape| shape.width;
const HEIGHT: Extent = |shape| shape.height;

pub struct Encoding {
    /// For each item its shapes, each with the literal that chooses it.
    shapes: Vec<Vec<(Size, Lit)>>,
    /// Empty where the goal ignores the axis.
    xs: Vec<OrderEncodedInt>,
    ys: Vec<OrderEncodedInt>,
    /// For a peak: the load at each possible start, and the part of it that is certain.
    loads: Vec<(Sum, u64)>,
    /// The item that keeps to the lower half.
    low_anchor: Option<usize>,
}

impl Encoding {
    /// Encodes `task` under `height`. Its goal must not be a cost.
    pub fn new(formula: &mut Formula, task: &Task, height: u64, sums: SumKind, mirror: bool) -> Result<Self, TooLarge> {
        assert!(!matches!(task.goal, Goal::Cost(_)), "a cost has no encoding");
        let mut encoding =
            Self { shapes: Vec::new(), xs: Vec::new(), ys: Vec::new(), loads: Vec::new(), low_anchor: None };
        if task.items.iter().any(|item| item.least(HEIGHT) > height) {
            formula.clause(&[]);
            return Ok(encoding);
        }
        for item in &task.items {
            let fitting: Vec<Size> = item.shapes().iter().copied().filter(|shape| shape.height <= height).collect();
            let choices: Vec<Lit> =
                fitting.iter().map(|_| if fitting.len() == 1 { Lit::TRUE } else { formula.fresh() }).collect();
            formula.clause(&choices);
            formula.check()?;
            encoding.shapes.push(fitting.into_iter().zip(choices).collect());
        }
        let mut coordinates = |side: Extent, range: &dyn Fn(&Item) -> (u64, u64)| {
            let lists = pushed_back(formula, task, side, range)?;
            let coordinate = |values| formula.check_now().map(|()| OrderEncodedInt::new(formula, values));
            lists.into_iter().map(coordinate).collect::<Result<Vec<_>, _>>()
        };
        if task.goal != Goal::Makespan {
            encoding.xs = coordinates(WIDTH, &|item| (item.release, item.latest_start()))?;
        }
        if task.goal != Goal::Peak {
            encoding.ys = coordinates(HEIGHT, &|item| (0, height - item.least(HEIGHT)))?;
        }
        for (index, x) in encoding.xs.iter().enumerate() {
            encoding.keep_within(formula, index, x, WIDTH, task.items[index].deadline, Lit::TRUE);
        }
        encoding.break_symmetry(formula, task, mirror)?;
        match task.goal {
            Goal::Height => encoding.separate_pairs(formula, task, height)?,
            Goal::Makespan => drop(encoding.bound_loads(formula, &encoding.ys, Size::turned, task.width, sums)?),
            Goal::Peak | Goal::Cost(_) => {
                encoding.loads = encoding.bound_loads(formula, &encoding.xs, |shape| shape, height, sums)?;
            }
        }
        encoding.limit(formula, height, Lit::TRUE);
        formula.check()?;
        Ok(encoding)
    }

    /// Keeps the objective to at most `height` whenever `guard` holds.
    pub fn limit(&self, formula: &mut Formula, height: u64, guard: Lit) {
        for (index, y) in self.ys.iter().enumerate() {
            self.keep_within(formula, index, y, HEIGHT, height, guard);
        }
        if let Some(anchor) = self.low_anchor {
            self.keep_to_first_half(formula, anchor, &self.ys[anchor], HEIGHT, height, guard);
        }
        for (sum, certain) in &self.loads {
            match height.checked_sub(*certain) {
                Some(capacity) => sum.limit(formula, capacity, guard),
                None => formula.clause(&[!guard]),
            }
        }
    }

    /// For a makespan: keeps the number of jobs that run at once to `machines`. No stored proof has these clauses.
    pub fn cap_jobs(&self, formula: &mut Formula, machines: u64, sums: SumKind) -> Result<(), TooLarge> {
        self.bound_loads(formula, &self.ys, |shape| Size::new(shape.height, 1), machines, sums).map(drop)
    }

    pub fn read(&self, holds: &mut dyn FnMut(Lit) -> bool) -> Layout {
        let spot = |(index, shapes): (usize, &Vec<(Size, Lit)>)| {
            let shape = shapes.iter().find(|shape| holds(shape.1)).expect("a clause chooses a shape").0;
            let [x, y] =
                [&self.xs, &self.ys].map(|axis| axis.get(index).map_or(0, |coordinate| coordinate.read(holds)));
            shape.at(x, y)
        };
        self.shapes.iter().enumerate().map(spot).collect()
    }

    fn keep_within(
        &self,
        formula: &mut Formula,
        item: usize,
        at: &OrderEncodedInt,
        side: Extent,
        limit: u64,
        guard: Lit,
    ) {
        for &(shape, chosen) in &self.shapes[item] {
            formula.clause(&[!guard, !chosen, at.ends_by(side(shape), limit)]);
        }
    }

    fn keep_to_first_half(
        &self,
        formula: &mut Formula,
        item: usize,
        at: &OrderEncodedInt,
        side: Extent,
        limit: u64,
        guard: Lit,
    ) {
        for &(shape, chosen) in &self.shapes[item] {
            formula.clause(&[!guard, !chosen, at.at_most(limit.saturating_sub(side(shape)) / 2)]);
        }
    }

    fn break_symmetry(&mut self, formula: &mut Formula, task: &Task, mirror: bool) -> Result<(), TooLarge> {
        let item_types = task.identical_items();
        let ordered = if self.xs.is_empty() { &self.ys } else { &self.xs };
        for pair in item_types.iter().flat_map(|group| group.windows(2)) {
            for &value in ordered[pair[1]].values() {
                formula.clause(&[!ordered[pair[1]].at_most(value), ordered[pair[0]].at_most(value)]);
            }
            formula.check_now()?;
        }
        if !mirror {
            return Ok(());
        }
        // The first of some identical items is the first along the ordered axis. Along the other, none is.
        // Whatever its shape, it is in the first half in the solution in which it starts earliest.
        let largest = |lone: bool| {
            let firsts = item_types.iter().filter(|group| !lone || group.len() == 1).map(|group| group[0]);
            firsts.max_by_key(|&item| task.items[item].least(Size::area))
        };
        if let Some(anchor) = largest(false).filter(|_| !self.xs.is_empty() && !task.has_windows()) {
            self.keep_to_first_half(formula, anchor, &self.xs[anchor], WIDTH, task.width, Lit::TRUE);
        }
        self.low_anchor = largest(!self.xs.is_empty()).filter(|_| !self.ys.is_empty());
        Ok(())
    }

    fn separate_pairs(&self, formula: &mut Formula, task: &Task, height: u64) -> Result<(), TooLarge> {
        for later in 0..task.items.len() {
            for earlier in 0..later {
                let (one, other) = (&task.items[earlier], &task.items[later]);
                let mut ways = Vec::with_capacity(4);
                if one.least(WIDTH) + other.least(WIDTH) <= task.width {
                    ways.push(self.precedes(formula, &self.xs, WIDTH, earlier, later)?);
                    ways.extend(
                        (one != other).then(|| self.precedes(formula, &self.xs, WIDTH, later, earlier)).transpose()?,
                    );
                }
                if one.least(HEIGHT) + other.least(HEIGHT) <= height {
                    ways.push(self.precedes(formula, &self.ys, HEIGHT, earlier, later)?);
                    ways.push(self.precedes(formula, &self.ys, HEIGHT, later, earlier)?);
                }
                formula.clause(&ways);
                formula.check()?;
            }
        }
        Ok(())
    }

    /// A literal under which `first` ends before `second` begins.
    fn precedes(
        &self,
        formula: &mut Formula,
        axis: &[OrderEncodedInt],
        side: Extent,
        first: usize,
        second: usize,
    ) -> Result<Lit, TooLarge> {
        let before = formula.fresh();
        for &(shape, chosen) in &self.shapes[first] {
            let mut beginnings =
                axis[second].values().iter().map(|&value| (value, axis[first].ends_by(side(shape), value))).peekable();
            while let Some((value, ended)) = beginnings.next() {
                formula.check()?;
                // Of the clauses with one consequence, the last implies the others.
                if beginnings.peek().is_none_or(|next| next.1 != ended) {
                    formula.clause(&[!before, !chosen, !axis[second].at_most(value), ended]);
                }
            }
        }
        Ok(before)
    }

    /// Bounds the load at every possible start. `orient` makes a shape's duration its width.
    fn bound_loads(
        &self,
        formula: &mut Formula,
        starts: &[OrderEncodedInt],
        orient: fn(Size) -> Size,
        capacity: u64,
        encoding: SumKind,
    ) -> Result<Vec<(Sum, u64)>, TooLarge> {
        let mut times: Vec<u64> = starts.iter().flat_map(OrderEncodedInt::values).copied().collect();
        times.sort_unstable();
        times.dedup();
        let mut by_first_start: Vec<usize> = (0..starts.len()).collect();
        by_first_start.sort_by_key(|&job| starts[job].values()[0]);
        let mut unreleased = by_first_start.into_iter().peekable();
        let (mut current, mut loads) = (Vec::new(), Vec::new());
        for time in times {
            current.extend(std::iter::from_fn(|| unreleased.next_if(|&job| starts[job].values()[0] <= time)));
            current.retain(|&job| {
                self.shapes[job].iter().any(|shape| starts[job].ends_by(orient(shape.0).width, time) != Lit::TRUE)
            });
            let (mut terms, mut certain) = (Vec::new(), 0u64);
            for &job in &current {
                formula.check()?;
                for &(shape, chosen) in &self.shapes[job] {
                    let Size { width: duration, height: load } = orient(shape);
                    match formula.implied_by(&[chosen, starts[job].at_most(time), !starts[job].ends_by(duration, time)])
                    {
                        Lit::FALSE => {}
                        Lit::TRUE => certain = certain.saturating_add(load),
                        runs => terms.push((load, runs)),
                    }
                }
            }
            match capacity.checked_sub(certain) {
                Some(rest) => loads.push((Sum::new(formula, encoding, terms, rest)?, certain)),
                None => formula.clause(&[]),
            }
        }
        Ok(loads)
    }
}
