//! Decides a [`DecisionProblem`] by lazy clause generation.
//!
//! Source: Ohrimenko, Stuckey and Codish, "Propagation via lazy clause generation".
//! Guarantee: complete. Idea: each item has a variable for each coordinate, over its normal
//! positions. Propagators tighten their bounds, and every dead end is stored as a nogood on those
//! bounds. Large items then meet in the nogoods, and small ones cause no thrashing.
//!
//! A *literal* says that a variable is at least, or at most, some value. A *nogood* is a set of
//! literals that cannot all hold, and its *glue* is the number of decision levels that they were
//! set on. A refutation rests on one invariant: every bound that is not a decision follows from
//! literals that were true before it, and its *explanation* names them.
//!
//! Beside those of presolve, the search reads the rules `mirror` and `timetable`. The same solver serves a second
//! model, which `counts` describes.

mod activity;
mod counts;
mod domains;
mod linear;
mod nogoods;
mod precedences;
mod program;
mod relaxation;
mod simplex;
mod solver;
mod timetable;
mod tuning;

use peakpack_core::control::Stop;
use peakpack_core::presolve::DecisionProblem;
use peakpack_core::settings::{Rule, Rules};
use peakpack_model::{Goal, Size, Spot};

pub(crate) use self::counts::CountSearch;
use self::domains::{Lit, MOST_VALUES, SignedVar};
use self::solver::Solver;
use self::timetable::{Job, Timetable};
use self::tuning::{MOST_PAIRED, MOST_POSITIONS, MOST_SHAPES, POSITION_BYTES};
use super::positions;
use crate::search::{Search, Verdict};

/// The variables of one item.
struct ItemVars {
    type_index: usize,
    /// Along x, and for rectangles along y.
    at: Vec<SignedVar>,
    shapes: Vec<(Size, Lit)>,
}

pub(super) struct LcgSearch {
    solver: Solver,
    items: Vec<ItemVars>,
}

/// `size` with the side along `axis` as its width.
fn along(axis: usize, size: Size) -> Size {
    if axis == 0 { size } else { size.turned() }
}

impl LcgSearch {
    /// The model of `problem` as rectangles, or else as jobs with time along x. `None` if it is too large.
    pub(super) fn new(problem: &DecisionProblem, is_geometric: bool, rules: Rules, memory: u64) -> Option<Self> {
        let whole_types = problem.item_types.iter().map(|item_type| item_type.members.len()).enumerate();
        let task = if problem.clusters > 1 {
            problem.part(whole_types).as_task(Goal::Peak)
        } else {
            problem.as_task(Goal::Peak)
        };
        let shapes: usize = task.items.iter().map(|item| item.shapes().len()).sum();
        let longest = if is_geometric { problem.size.width.max(problem.size.height) } else { problem.size.width };
        let is_small = shapes <= if is_geometric { MOST_PAIRED } else { MOST_SHAPES };
        if !is_small || longest >= MOST_VALUES || longest * shapes as u64 > MOST_POSITIONS.min(memory / POSITION_BYTES)
        {
            return None;
        }
        let mut lists = vec![positions::starts(&task, usize::MAX, &Stop::never())?];
        if is_geometric {
            lists.push(positions::levels(&task, problem.cluster.height, usize::MAX, &Stop::never())?);
        }
        if problem.clusters > 1 {
            // Every cluster has the positions of the first, and so no item can cross a border.
            let axis = usize::from(is_geometric);
            let period = along(axis, problem.cluster).width;
            assert_eq!(along(axis, problem.size).width, period * problem.clusters, "the borders cut this axis");
            for own in &mut lists[axis] {
                *own =
                    (0..problem.clusters).flat_map(|cluster| own.iter().map(move |at| cluster * period + at)).collect();
            }
        }
        let mut search = Self { solver: Solver::new(memory), items: Vec::new() };
        let type_indices = problem
            .item_types
            .iter()
            .enumerate()
            .flat_map(|(index, item_type)| std::iter::repeat_n(index, item_type.members.len()));
        for (item, type_index) in type_indices.enumerate() {
            search.add_item(problem, type_index, lists.iter().map(|list| &list[item][..]));
        }
        search.items.sort_by_key(|item| std::cmp::Reverse(problem.item_types[item.type_index].least(Size::area)));
        search.solver.order = search.items.iter().flat_map(|item| item.at.iter().copied()).collect();
        for axis in 0..lists.len() {
            search.add_resource(axis, along(axis, problem.size).height, |size| size.height, rules);
        }
        problem.machines.into_iter().for_each(|machines| search.add_resource(0, machines, |_| 1, rules));
        if shapes <= MOST_PAIRED {
            search.separate_pairs(problem.size, is_geometric);
        }
        search.break_symmetry(problem, rules.has(Rule::Mirror) && !problem.has_windows);
        search.solver.order.extend((2..search.solver.domains.signed_var_count() as SignedVar).step_by(2));
        search.solver.seal();
        Some(search)
    }

    fn add_item<'a>(
        &mut self,
        problem: &DecisionProblem,
        type_index: usize,
        positions: impl Iterator<Item = &'a [u64]>,
    ) {
        let (solver, own) = (&mut self.solver, &problem.item_types[type_index]);
        let at: Vec<SignedVar> =
            positions.map(|list| solver.domains.add(&Vec::from_iter(list.iter().map(|&at| at as i32)))).collect();
        let choices = solver.add_choice(own.shapes.len());
        let shapes: Vec<(Size, Lit)> = own.shapes.iter().copied().zip(choices).collect();
        self.items.push(ItemVars { type_index, at, shapes });
        for axis in 0..self.items[self.items.len() - 1].at.len() {
            self.keep_within(self.items.len() - 1, axis, [own.deadline, problem.size.height][axis], 1);
        }
    }

    /// Keeps a item to the first 1/`share` of its positions before `end`.
    fn keep_within(&mut self, item: usize, axis: usize, end: u64, share: u64) {
        for &(size, is_chosen) in &self.items[item].shapes {
            let last = (end - along(axis, size).width) / share;
            self.solver.forbid(&[is_chosen, self.solver.domains.at_least(self.items[item].at[axis], last as i32 + 1)]);
        }
    }

    /// `load` gets a size with its length along `axis` as its width.
    fn add_resource(&mut self, axis: usize, capacity: u64, load: fn(Size) -> u64, rules: Rules) {
        let (mut jobs, number) = (Vec::new(), self.solver.resources.len());
        for (item, &(size, is_chosen)) in
            self.items.iter().flat_map(|item| item.shapes.iter().map(move |shape| (item, shape)))
        {
            let (length, load) = (along(axis, size).width, load(along(axis, size)));
            jobs.push(Job { start: item.at[axis], length: length as i32, load: load as i64, is_chosen });
            self.solver.subscribe(number, item.at[axis] as usize);
            self.solver.subscribe(number, is_chosen.signed_var());
        }
        self.solver.resources.push(Timetable::new(number as u8, jobs, capacity as i64, rules.has(Rule::Timetable)));
    }

    /// Rectangles lie apart along some axis. So do jobs that are too heavy to run together.
    fn separate_pairs(&mut self, size: Size, is_geometric: bool) {
        for (index, later) in self.items.iter().enumerate() {
            for earlier in &self.items[..index] {
                let fit_in_line = |axis| {
                    let least =
                        |item: &ItemVars| item.shapes.iter().map(|shape| along(axis, shape.0).width).min().unwrap_or(0);
                    least(earlier) + least(later) <= along(axis, size).width
                };
                if !is_geometric && fit_in_line(1) {
                    continue;
                }
                let mut ways = Vec::new();
                for axis in (0..later.at.len()).filter(|&axis| fit_in_line(axis)) {
                    ways.push((axis, earlier, later));
                    ways.extend(
                        (axis == 1 || earlier.type_index != later.type_index).then_some((axis, later, earlier)),
                    );
                }
                let guards = self.solver.add_choice(ways.len());
                for ((axis, first, second), guard) in ways.into_iter().zip(guards) {
                    for &(shape, is_chosen) in &first.shapes {
                        self.solver.precedences.add(
                            first.at[axis],
                            along(axis, shape).width as i32,
                            second.at[axis],
                            [guard, is_chosen],
                        );
                    }
                }
            }
        }
    }

    /// Identical items come in order along x. By the rule `mirror`, the first of the largest keeps to
    /// the left half, and the largest item that is alone of its type to the lower half, each in the first cluster.
    fn break_symmetry(&mut self, problem: &DecisionProblem, may_mirror: bool) {
        for pair in self.items.windows(2).filter(|pair| pair[0].type_index == pair[1].type_index) {
            self.solver.precedences.add(pair[0].at[0], 0, pair[1].at[0], [Lit::TRUE; 2]);
        }
        debug_assert!(!(may_mirror && problem.has_windows), "windows have no mirror image");
        if may_mirror && !self.items.is_empty() {
            self.keep_within(0, 0, problem.cluster.width, 2);
            let lone = self
                .items
                .iter()
                .position(|item| item.at.len() > 1 && problem.item_types[item.type_index].count() == 1);
            lone.into_iter().for_each(|item| self.keep_within(item, 1, problem.cluster.height, 2));
        }
    }

    /// Has the search try these spots first, each with its item type.
    pub(super) fn prefer(&mut self, mut spots: Vec<(usize, Spot)>) {
        spots.sort_by_key(|spot| spot.1.x);
        for item in &self.items {
            let Some((_, spot)) = spots.iter().position(|spot| spot.0 == item.type_index).map(|at| spots.remove(at))
            else {
                continue;
            };
            let [x, y] = [spot.x, spot.y].map(|at| at.min(MOST_VALUES) as i32);
            item.at.iter().zip([x, y]).for_each(|(&signed_var, at)| self.solver.domains.prefer(signed_var, at));
        }
    }
}

impl Search for LcgSearch {
    fn run(&mut self, effort: u64) -> Verdict {
        let Some(fits) = self.solver.solve(effort) else { return Verdict::Open };
        let domains = &self.solver.domains;
        let spot = |item: &ItemVars| {
            let [x, y] = [0, 1].map(|axis| item.at.get(axis).map_or(0, |&signed_var| domains.least(signed_var) as u64));
            Some((item.type_index, item.shapes.iter().find(|shape| domains.is_true(shape.1))?.0.at(x, y)))
        };
        if !fits {
            return Verdict::Exhausted;
        }
        let placed = Vec::from_iter(self.items.iter().filter_map(spot));
        assert_eq!(placed.len(), self.items.len(), "every item has chosen a shape");
        Verdict::Found(placed)
    }
}

/// The most shapes that a model of rectangles, or else of jobs, can have.
pub(crate) fn most_shapes(is_geometric: bool) -> usize {
    if is_geometric { MOST_PAIRED } else { MOST_SHAPES }
}

#[cfg(test)]
mod tests;
