//! Decides a problem with several clusters by giving each item to one of them.
//!
//! Source: the two levels of Martello and Vigo, "Exact solution of the two-dimensional finite bin packing problem".
//! Guarantee: complete if the search of one cluster is.
//! Idea: take the items by falling area. Each goes to a cluster, which a search of its own must then show to fit.
//! Identical items take clusters in rising order, and of neighbouring clusters with the same items only the first is tried.

use peakpack_core::presolve::DecisionProblem;
use peakpack_model::{Size, Spot};
use rustc_hash::FxHashMap;

use crate::search::{Search, Verdict};

/// About how many microseconds it takes to set up the search of one cluster, and how many steps without one take 1.
const SET_UP_EFFORT: u64 = 10;
const STEPS_PER_EFFORT: u64 = 8;
/// The first slice of that search. Each later one is twice as long.
const FIRST_EFFORT: u64 = 10;
/// What a remembered item takes, with its spot and its share of the table.
const BYTES_PER_ITEM: u64 = 128;

/// The item type and the spot of each item of a cluster, or `None` if they do not fit.
type Arrangement = Option<Vec<(usize, Spot)>>;

#[derive(Default)]
struct Cluster {
    /// The type of each item, in the order in which they came.
    item_types: Vec<usize>,
    area: u128,
    /// An arrangement of these items, perhaps with more that have left since.
    spots: Vec<(usize, Spot)>,
}

pub(crate) struct Assignment<F> {
    problem: DecisionProblem,
    search_one: F,
    /// The type of each item, by falling area.
    order: Vec<usize>,
    clusters: Vec<Cluster>,
    /// The cluster of each item so far.
    path: Vec<usize>,
    /// The cluster that the next item tries.
    next: usize,
    /// The search of that cluster with the item, and the effort of its next slice.
    pending: Option<(Box<dyn Search>, u64)>,
    known: FxHashMap<Vec<usize>, Arrangement>,
    memory: u64,
    remembered_items: u64,
}

impl<F: Fn(&DecisionProblem) -> Box<dyn Search>> Assignment<F> {
    pub(crate) fn new(problem: &DecisionProblem, memory: u64, search_one: F) -> Self {
        let mut by_area = Vec::from_iter(problem.item_types.iter().enumerate());
        by_area.sort_by_key(|entry| std::cmp::Reverse(entry.1.least(Size::area)));
        Self {
            problem: problem.clone(),
            search_one,
            order: by_area.into_iter().flat_map(|(index, own)| std::iter::repeat_n(index, own.members.len())).collect(),
            clusters: (0..problem.clusters).map(|_| Cluster::default()).collect(),
            path: Vec::new(),
            next: 0,
            pending: None,
            known: FxHashMap::default(),
            memory,
            remembered_items: 0,
        }
    }

    fn area(&self, item: usize) -> u128 {
        self.problem.item_types[self.order[item]].least(Size::area)
    }

    /// The first cluster that the next item may take.
    fn first_cluster(&self) -> usize {
        let item = self.path.len();
        self.path.last().copied().filter(|_| self.order.get(item) == Some(&self.order[item - 1])).unwrap_or(0)
    }

    fn is_worth_trying(&self) -> bool {
        let own = &self.clusters[self.next];
        let repeats = self.next > self.first_cluster() && own.item_types == self.clusters[self.next - 1].item_types;
        !repeats && own.area + self.area(self.path.len()) <= self.problem.cluster.area()
    }

    /// Goes on with the question whether these items fit one cluster. Also returns the effort that it took.
    fn arrange(&mut self, item_types: &[usize], most_effort: u64) -> (Verdict, u64) {
        if let Some(known) = self.known.get(item_types) {
            return (known.clone().map_or(Verdict::Exhausted, Verdict::Found), 1);
        }
        let counts = Vec::from_iter(item_types.chunk_by(|one, other| one == other).map(|run| (run[0], run.len())));
        let begin = || ((self.search_one)(&self.problem.part(counts.iter().copied())), FIRST_EFFORT);
        let (mut search, effort) = self.pending.take().unwrap_or_else(begin);
        let arrangement = match search.run(effort) {
            Verdict::Found(placed) => Some(Vec::from_iter(placed.into_iter().map(|(own, spot)| (counts[own].0, spot)))),
            Verdict::Exhausted => None,
            verdict @ (Verdict::Open | Verdict::GaveUp) => {
                self.pending = Some((search, most_effort.min(2 * effort)));
                return (verdict, SET_UP_EFFORT + effort);
            }
        };
        self.remembered_items += item_types.len() as u64;
        if self.remembered_items * BYTES_PER_ITEM > self.memory {
            (self.known, self.remembered_items) = (FxHashMap::default(), 0);
        }
        self.known.insert(item_types.to_vec(), arrangement.clone());
        (arrangement.map_or(Verdict::Exhausted, Verdict::Found), SET_UP_EFFORT + effort)
    }

    fn solution(&self) -> Vec<(usize, Spot)> {
        let mut placed = Vec::new();
        for (number, cluster) in (0..).zip(&self.clusters) {
            let mut spots = cluster.spots.clone();
            for &item_type in &cluster.item_types {
                let own = spots.iter().position(|spot| spot.0 == item_type).expect("the arrangement has every item");
                placed.push((item_type, self.problem.in_cluster(number, spots.swap_remove(own).1)));
            }
        }
        placed
    }
}

impl<F: Fn(&DecisionProblem) -> Box<dyn Search>> Search for Assignment<F> {
    fn run(&mut self, effort: u64) -> Verdict {
        let mut steps = 0;
        while steps <= effort * STEPS_PER_EFFORT {
            steps += 1;
            let item = self.path.len();
            if item == self.order.len() {
                return Verdict::Found(self.solution());
            } else if self.next == self.clusters.len() {
                let Some(last) = self.path.pop() else { return Verdict::Exhausted };
                self.clusters[last].area -= self.area(item - 1);
                self.clusters[last].item_types.pop();
                self.next = last + 1;
                continue;
            } else if !self.is_worth_trying() {
                self.next += 1;
                continue;
            }
            let item_types = [&self.clusters[self.next].item_types[..], &[self.order[item]]].concat();
            let (verdict, spent) = self.arrange(&item_types, effort.max(FIRST_EFFORT));
            steps += spent * STEPS_PER_EFFORT;
            match verdict {
                Verdict::Open => {}
                Verdict::GaveUp => return Verdict::GaveUp,
                Verdict::Exhausted => self.next += 1,
                Verdict::Found(spots) => {
                    let area = self.clusters[self.next].area + self.area(item);
                    self.clusters[self.next] = Cluster { item_types, area, spots };
                    self.path.push(self.next);
                    self.next = self.first_cluster();
                }
            }
        }
        Verdict::Open
    }
}
