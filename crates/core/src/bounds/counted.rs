//! The bound of the configuration LP whose rows hold at most m jobs.
//!
//! Source: the LP of §6.2.3 of the thesis, whose optimum is that of splittable jobs.
//! Idea: as in `configuration`, the LP only proposes weights, and the heaviest row is bounded in integers. Many
//! jobs are first rounded down to groups of widths, as in `grouped`.

use std::collections::BTreeMap;

use peakpack_model::{ClusterTask, Size};

use super::configuration::integer_weight;
use super::grouped::heaviest_row;
use crate::control::Stop;
use crate::lp::configuration::{Bin, PatternItem};
use crate::lp::grouping::{group_of, group_widths};
use crate::lp::knapsack::KnapsackItem;
use crate::lp::{configuration, counted};

/// The steps that the LP may take for each of its rows.
const WORK_PER_ROW: u64 = 200_000;
/// The steps that the exact knapsack may take before a toll stands in for the cap.
const KNAPSACK_WORK: usize = 4_000_000;

/// Jobs that share a row of the LP. None is narrower than `width`.
struct Demand {
    width: u64,
    time: u128,
    copies: u64,
}

/// One demand for each size of job if there are at most `rows` of them, and otherwise about that many groups.
fn demands(task: &ClusterTask, rows: u64) -> Vec<Demand> {
    let mut sizes = task.jobs.clone();
    sizes.sort_unstable();
    sizes.dedup();
    let with_width = task.jobs.iter().copied().filter(|job| job.width > 0);
    let groups = (sizes.len() as u64 > rows)
        .then(|| group_widths(with_width.collect(), |job| job.height.into(), task.width, rows));
    let mut demands = BTreeMap::new();
    for &job in &task.jobs {
        let key = groups.as_ref().map_or(job, |groups| {
            Size::new(groups.get(group_of(groups, job.width)).map_or(0, |group| *group.start()), 0)
        });
        let demand = demands.entry(key).or_insert(Demand { width: key.width, time: 0, copies: 0 });
        (demand.time, demand.copies) = (demand.time + u128::from(job.height), demand.copies + 1);
    }
    demands.into_values().collect()
}

/// At least the weight of the heaviest row.
fn heaviest(weighted: &[KnapsackItem<u64>], width: u64, machines: u64) -> Option<u64> {
    if let exact @ Some(_) = counted::best_value(weighted, width, machines, KNAPSACK_WORK) {
        return exact;
    }
    // Any toll gives a bound: a row weighs at most its toll for each machine, plus what its jobs weigh beyond that.
    let priced = Vec::from_iter(weighted.iter().map(|item| item.with_value(item.value as f64)));
    let toll = counted::duals(&priced, width, machines).toll as u64;
    let beyond = |item: &KnapsackItem<u64>| KnapsackItem {
        copies: item.copies.min(machines),
        ..item.with_value(item.value.saturating_sub(toll))
    };
    let (free, sized): (Vec<_>, Vec<_>) = weighted.iter().map(beyond).partition(|item| item.size == 0);
    let certain = toll.checked_mul(machines)?.checked_add(heaviest_row(&sized, width)?)?;
    free.iter().try_fold(certain, |sum, item| sum.checked_add(item.value.checked_mul(item.copies)?))
}

/// The time that one cluster needs, by an LP with about this many `rows`.
pub(super) fn time_needed(task: &ClusterTask, rows: u64, stop: &Stop) -> u128 {
    let (demands, machines) = (demands(task, rows), task.most_at_once().min(task.jobs.len() as u64));
    let items = Vec::from_iter(demands.iter().enumerate().map(|(demand, own)| PatternItem {
        demand,
        width: own.width,
        height: own.time as f64,
        copies: own.copies,
    }));
    let bin = Bin { size: Size::new(task.width, u64::MAX), machines: Some(machines), cost: 1.0 };
    let prices = configuration::solve_in(&items, &[bin], (WORK_PER_ROW * rows, 1), stop).prices;
    let weigh = |(own, price): (&Demand, f64)| KnapsackItem {
        size: own.width,
        value: integer_weight(price),
        copies: own.copies,
    };
    let weighted = Vec::from_iter(demands.iter().zip(prices).map(weigh));
    let total: u128 = demands.iter().zip(&weighted).map(|(own, item)| own.time * u128::from(item.value)).sum();
    heaviest(&weighted, task.width, machines).map_or(0, |heaviest| total.div_ceil(heaviest.max(1).into()))
}

#[cfg(test)]
mod tests {
    use peakpack_testkit::random;
    use rand::RngExt;

    use super::*;

    #[test]
    fn a_toll_never_understates_the_heaviest_row() {
        let (mut random, machines) = (random(4), 30);
        let sizes = Vec::from_iter((0..70).map(|_| random.random_range(1 << 30..1u64 << 36)).chain([0]));
        let items = Vec::from_iter(sizes.iter().map(|&size| KnapsackItem { size, value: size + (1 << 34), copies: 1 }));
        let planted = &items[41..];
        let (width, weight) = planted.iter().fold((0, 0), |sums, item| (sums.0 + item.size, sums.1 + item.value));
        assert!(counted::best_value(&items, width, machines, KNAPSACK_WORK).is_none());
        assert!((weight..weight + weight / 100).contains(&heaviest(&items, width, machines).unwrap()));
    }
}
