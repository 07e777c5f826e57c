//! The program with one binary for each item, shape and normal position.
//!
//! Sources: Beasley, "An exact two-dimensional non-guillotine cutting tree search procedure", for
//! rectangles; Pritsker, Watters and Wolfe, "Multiproject scheduling with limited resources: a
//! zero-one programming approach", for schedules. A cost is bounded from below by its secants
//! between the loads that can occur, which is exact at those loads.

use std::collections::{BTreeMap, BTreeSet};

use peakpack_core::control::Stop;
use peakpack_core::sums::normal_positions_until;
use peakpack_model::{Goal, Power, Spot, Task};

use super::mip::{Column, Decoder, MipModel, TooLarge, picked};
use crate::positions;

/// For each item its binaries, with the spots that they choose.
type Choices = Vec<Vec<(Column, Spot)>>;

pub(super) fn build(
    task: &Task,
    machines: Option<u64>,
    lower: u128,
    upper: u128,
    budget: usize,
    stop: &Stop,
) -> Result<(MipModel, Decoder), TooLarge> {
    let (mut mip, most) = (MipModel::new(budget), budget / MipModel::VARIABLE_COST);
    let origins = || Some(vec![vec![0]; task.items.len()]);
    let is_demand = matches!(task.goal, Goal::Peak | Goal::Cost(_));
    let xs =
        if task.goal == Goal::Makespan { origins() } else { positions::starts(task, most, stop) }.ok_or(TooLarge)?;
    let ys = if is_demand { origins() } else { positions::levels(task, upper as u64, most, stop) }.ok_or(TooLarge)?;
    let mut choices: Choices = Vec::new();
    for (index, item) in task.items.iter().enumerate() {
        let mut own = Vec::new();
        for (number, shape) in item.shapes().iter().enumerate() {
            for spot in xs[index].iter().flat_map(|&x| ys[index].iter().map(move |&y| shape.at(x, y))) {
                stop.check_rarely(mip.variables.len()).map_err(|_| TooLarge)?;
                if spot.right() <= item.deadline && (is_demand || u128::from(spot.top()) <= upper) {
                    own.push((mip.binary(format!("i{}_s{}_x{}_y{}", index + 1, number + 1, spot.x, spot.y))?, spot));
                }
            }
        }
        mip.equal(own.iter().map(|choice| (choice.0, 1.0)), 1.0)?;
        stop.check().map_err(|_| TooLarge)?;
        choices.push(own);
    }
    match task.goal {
        Goal::Cost(power) => charge_loads(&mut mip, task, power, upper, &choices, budget, stop)?,
        _ => bound_top(&mut mip, task, machines, lower as u64..=upper as u64, &choices, budget, stop)?,
    }
    Ok((mip, Box::new(move |values| choices.iter().map(|own| picked(own, values)).collect())))
}

type Coverage = BTreeMap<(u64, u64), Vec<(usize, Column, Spot)>>;

/// For each point of `xs` × `ys`, the choices that cover it, each with its item.
fn coverage(
    choices: &Choices,
    [xs, ys]: [&BTreeSet<u64>; 2],
    mut budget: usize,
    stop: &Stop,
) -> Result<Coverage, TooLarge> {
    let mut covering: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (item, own) in choices.iter().enumerate() {
        for &(column, spot) in own {
            for point in
                xs.range(spot.x..spot.right()).flat_map(|&x| ys.range(spot.y..spot.top()).map(move |&y| (x, y)))
            {
                budget = budget.checked_sub(1).filter(|&left| stop.check_rarely(left).is_ok()).ok_or(TooLarge)?;
                covering.entry(point).or_default().push((item, column, spot));
            }
        }
    }
    Ok(covering)
}

fn edges(choices: &Choices, edge: fn(Spot) -> u64) -> BTreeSet<u64> {
    choices.iter().flatten().map(|choice| edge(choice.1)).collect()
}

fn bound_top(
    mip: &mut MipModel,
    task: &Task,
    machines: Option<u64>,
    heights: std::ops::RangeInclusive<u64>,
    choices: &Choices,
    budget: usize,
    stop: &Stop,
) -> Result<(), TooLarge> {
    let top = mip.top(*heights.start(), *heights.end())?;
    // Where a goal ignores an axis, every choice is at 0 on it, and all cover that one coordinate.
    let (xs, ys) = (edges(choices, |spot| spot.x), edges(choices, |spot| spot.y));
    for covering in coverage(choices, [&xs, &ys], budget, stop)?.into_values() {
        stop.check().map_err(|_| TooLarge)?;
        let weighted =
            |weight: fn(Spot) -> u64| covering.iter().map(move |&(_, column, spot)| (column, weight(spot) as f64));
        match task.goal {
            Goal::Height => mip.at_most(weighted(|_| 1), 1.0)?,
            Goal::Makespan => mip.at_most(weighted(|spot| spot.width), task.width as f64)?,
            Goal::Peak | Goal::Cost(_) => mip.at_most(weighted(|spot| spot.height).chain([(top, -1.0)]), 0.0)?,
        }
        machines.map(|machines| mip.at_most(weighted(|_| 1), machines as f64)).transpose()?;
    }
    for own in choices.iter().filter(|_| task.goal != Goal::Peak) {
        mip.at_most(own.iter().map(|&(column, spot)| (column, spot.top() as f64)).chain([(top, -1.0)]), 0.0)?;
    }
    Ok(())
}

fn charge_loads(
    mip: &mut MipModel,
    task: &Task,
    power: Power,
    upper: u128,
    choices: &Choices,
    budget: usize,
    stop: &Stop,
) -> Result<(), TooLarge> {
    let times = &edges(choices, |spot| spot.x) | &edges(choices, Spot::right);
    let cost_of = |load| power.to_f64(power.of(load));
    let gradient = |load: u64| power.alpha() * (load as f64).powf(power.alpha() - 1.0);
    for ((time, _), covering) in coverage(choices, [&times, &BTreeSet::from([0])], budget, stop)? {
        stop.check().map_err(|_| TooLarge)?;
        let length = times.range(time + 1..).next().map_or(1, |next| next - time);
        let jobs =
            covering.chunk_by(|one, other| one.0 == other.0).map(|own| &task.items[own[0].0]).collect::<Vec<_>>();
        let reach = jobs.iter().map(|job| job.size().height).sum();
        let mut loads =
            normal_positions_until(&[0], jobs.iter().copied(), |shape| shape.height, reach, budget / 4, stop)
                .ok_or(TooLarge)?;
        // The secant to the first load that costs more than a known schedule rules out the higher ones too.
        let affordable = loads.partition_point(|&load| power.of(load) <= upper / u128::from(length));
        loads.truncate(affordable + 1);
        let highest = loads[affordable - 1].max(1);
        let load = mip.amount(format!("load_{time}"), highest as f64)?;
        let rate = mip.amount(format!("rate_{time}"), cost_of(highest))?;
        mip.objective.push((rate, length as f64));
        mip.equal(covering.iter().map(|&(_, column, spot)| (column, spot.height as f64)).chain([(load, -1.0)]), 0.0)?;
        for pair in loads.windows(2) {
            let slope = (cost_of(pair[1]) - cost_of(pair[0])) / (pair[1] - pair[0]) as f64;
            // The difference of two large costs may be all rounding error.
            let slope = slope.max(gradient(pair[0])).min(gradient(pair[1]));
            mip.at_most([(load, slope), (rate, -1.0)], slope * pair[0] as f64 - cost_of(pair[0]))?;
        }
    }
    Ok(())
}
