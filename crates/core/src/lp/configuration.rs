//! The configuration LP.
//!
//! Source: Gilmore and Gomory, "A linear programming approach to the cutting-stock problem", with
//! several bins as in Jansen and Thöle, "Approximation algorithms for scheduling parallel jobs", §3.2.
//! A configuration is a row of items that fits a bin's width, and its variable is the height over
//! which that row is used. The best new configuration is a knapsack on the dual values.

use peakpack_model::Size;

use super::knapsack::KnapsackItem;
use super::simplex::{Row, Simplex, TOLERANCE};
use super::{counted, knapsack};
use crate::control::Stop;

/// What one search for a configuration may take.
const PRICING_STEPS: u64 = 20_000;
/// Leaving a demand unserved costs this many times the most that serving it can.
const UNSERVED_PENALTY: f64 = 4.0;
/// A bin counts as at most this many times as high as the greatest demand, to keep the rows in scale.
const TALLEST_BIN: f64 = 1e6;

/// Something that configurations are made of.
#[derive(Debug, Clone, Copy)]
pub struct PatternItem {
    /// The demand that it serves.
    pub demand: usize,
    pub width: u64,
    /// The height over which it would serve the whole demand alone.
    pub height: f64,
    /// How many of it may lie side by side.
    pub copies: u64,
}

/// Room for configurations.
#[derive(Debug, Clone, Copy)]
pub struct Bin {
    pub size: Size,
    /// The most items in a configuration. With such a cap, an item may have no width.
    pub machines: Option<u64>,
    /// What a unit of its height costs, at most 1.
    pub cost: f64,
}

#[derive(Debug, Clone)]
pub struct Layer {
    pub bin: usize,
    /// How many of which items lie side by side.
    pub items: Vec<(usize, u64)>,
    pub height: f64,
}

pub struct Configured {
    pub layers: Vec<Layer>,
    /// For each item, what its width is worth, with a full row of the widest bin at about 1.
    pub prices: Vec<f64>,
    pub columns: usize,
}

/// Serves the demands from `bins` with the least area of layers. What the bins cannot hold stays
/// unserved. Ends early, with the best so far, after `work` steps or at `stop`.
pub fn solve(items: &[PatternItem], bins: &[Size], work: u64, stop: &Stop) -> Configured {
    let widest = bins.iter().map(|bin| bin.width).fold(1, u64::max) as f64;
    let bin = |&size: &Size| Bin { size, machines: None, cost: size.width as f64 / widest };
    solve_in(items, &Vec::from_iter(bins.iter().map(bin)), (work, 0), stop)
}

/// [`solve`] for the least cost. `retreat_steps` is as in [`knapsack::search_charging`].
pub fn solve_in(items: &[PatternItem], bins: &[Bin], (mut work, retreat_steps): (u64, u64), stop: &Stop) -> Configured {
    let demands = items.iter().map(|item| item.demand + 1).max().unwrap_or(0);
    // Each demand is measured by the height of its first item, and all heights by the greatest of those.
    let mut measures = vec![0.0; demands];
    items.iter().rev().for_each(|item| measures[item.demand] = item.height);
    let unit = measures.iter().copied().fold(1.0, f64::max);
    let rate = |item: &PatternItem| measures[item.demand] / item.height;
    let unserved = UNSERVED_PENALTY * items.iter().map(|item| 1.0 / rate(item)).fold(1.0, f64::max);
    let limits = bins.iter().map(|bin| Row::at_most((bin.size.height as f64 / unit).min(TALLEST_BIN)));
    let mut simplex =
        Simplex::new(measures.iter().map(|measure| Row::at_least(measure / unit, unserved)).chain(limits));
    let mut columns = 0;
    let prices = |duals: &[f64]| Vec::from_iter(items.iter().map(|item| duals[item.demand].max(0.0) * rate(item)));
    while work > 0 && !stop.is_due() {
        work = work.saturating_sub(simplex.pivot_work() + 8 * items.len() as u64);
        if simplex.enter_first_unit() {
            continue;
        }
        let priced: Vec<KnapsackItem<f64>> = (items.iter().zip(prices(simplex.duals())))
            .map(|(item, value)| KnapsackItem { size: item.width, value, copies: item.copies })
            .collect();
        let mut improved = false;
        for (bin, &Bin { size, machines, cost }) in bins.iter().enumerate() {
            let mut steps = PRICING_STEPS;
            let (_, taken) = match machines {
                Some(machines) => counted::search(&priced, size.width, machines, &mut steps),
                None => knapsack::search_charging(retreat_steps, &priced, size.width, &mut steps),
            };
            work = work.saturating_sub(PRICING_STEPS - steps);
            let served = taken.iter().map(|&(item, copies)| (items[item].demand, copies as f64 * rate(&items[item])));
            let column: Vec<(usize, f64)> = served.chain([(demands + bin, 1.0)]).collect();
            if simplex.enter(&column, cost, Some((bin, taken))) {
                (improved, columns) = (true, columns + 1);
            }
        }
        if !improved {
            break;
        }
    }
    let layer = |(tag, value): (&Option<(usize, Vec<_>)>, f64)| {
        tag.clone().filter(|_| value > TOLERANCE).map(|(bin, items)| Layer { bin, items, height: value * unit })
    };
    Configured { layers: simplex.basis().filter_map(layer).collect(), prices: prices(simplex.duals()), columns }
}
