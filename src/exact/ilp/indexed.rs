//! The program with one binary for each item, shape and normal position.
//!
//! Sources: Beasley, "An exact two-dimensional non-guillotine cutting tree search procedure", for
//! rectangles; Pritsker, Watters and Wolfe, "Multiproject scheduling with limited resources: a
//! zero-one programming approach", for schedules. A cost is bounded from below by its secants
//! between the loads that can occur, which is exact at those loads.

use std::collections::{BTreeMap, BTreeSet};

use peakpack_model::{Goal, Power, Spot, Task};

use super::program::{Column, Decoder, Program, TooLarge, picked};
use crate::control::Stop;
use crate::exact::positions;
use crate::sums::normal_positions;

/// For each item its binaries, with the spots that they choose.
type Choices = Vec<Vec<(Column, Spot)>>;

pub(super) fn build(
    task: &Task,
    lower: u64,
    upper: u64,
    budget: usize,
    stop: &Stop,
) -> Result<(Program, Decoder), TooLarge> {
    let (mut program, most) = (Program::new(budget), budget / Program::VARIABLE_COST);
    let origins = || Some(vec![vec![0]; task.items.len()]);
    let is_demand = matches!(task.goal, Goal::Peak | Goal::Cost(_));
    let xs =
        if task.goal == Goal::Makespan { origins() } else { positions::starts(task, most, stop) }.ok_or(TooLarge)?;
    let ys = if is_demand { origins() } else { positions::levels(task, upper, most, stop) }.ok_or(TooLarge)?;
    let mut choices: Choices = Vec::new();
    for (index, item) in task.items.iter().enumerate() {
        let mut own = Vec::new();
        for (number, shape) in item.shapes().iter().enumerate() {
            for spot in xs[index].iter().flat_map(|&x| ys[index].iter().map(move |&y| shape.at(x, y))) {
                if spot.right() <= item.deadline && (is_demand || spot.top() <= upper) {
                    own.push((
                        program.binary(format!("i{}_s{}_x{}_y{}", index + 1, number + 1, spot.x, spot.y))?,
                        spot,
                    ));
                }
            }
        }
        program.equal(own.iter().map(|choice| (choice.0, 1.0)), 1.0)?;
        stop.check().map_err(|_| TooLarge)?;
        choices.push(own);
    }
    match task.goal {
        Goal::Cost(power) => charge_loads(&mut program, task, power, &choices, budget)?,
        _ => bound_top(&mut program, task, lower, upper, &choices, budget)?,
    }
    Ok((program, Box::new(move |values| choices.iter().map(|own| picked(own, values)).collect())))
}

type Coverage = BTreeMap<(u64, u64), Vec<(usize, Column, Spot)>>;

/// For each point of `xs` × `ys`, the choices whose `extent` covers it, each with its item.
fn coverage(
    choices: &Choices,
    [xs, ys]: [&BTreeSet<u64>; 2],
    extent: impl Fn(Spot) -> Spot,
    mut budget: usize,
) -> Result<Coverage, TooLarge> {
    let mut covering: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (item, own) in choices.iter().enumerate() {
        for &(column, spot) in own {
            let covered = extent(spot);
            for point in xs
                .range(covered.x..covered.right())
                .flat_map(|&x| ys.range(covered.y..covered.top()).map(move |&y| (x, y)))
            {
                budget = budget.checked_sub(1).ok_or(TooLarge)?;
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
    program: &mut Program,
    task: &Task,
    lower: u64,
    upper: u64,
    choices: &Choices,
    budget: usize,
) -> Result<(), TooLarge> {
    let top = program.top(lower, upper)?;
    // Where a goal ignores an axis, every choice is at 0 on it, and all cover that one coordinate.
    let (xs, ys) = (edges(choices, |spot| spot.x), edges(choices, |spot| spot.y));
    for covering in coverage(choices, [&xs, &ys], |spot| spot, budget)?.into_values() {
        let weighted =
            |weight: fn(Spot) -> u64| covering.iter().map(move |&(_, column, spot)| (column, weight(spot) as f64));
        match task.goal {
            Goal::Height => program.at_most(weighted(|_| 1), 1.0)?,
            Goal::Makespan => program.at_most(weighted(|spot| spot.width), task.width as f64)?,
            Goal::Peak | Goal::Cost(_) => program.at_most(weighted(|spot| spot.height).chain([(top, -1.0)]), 0.0)?,
        }
    }
    for own in choices.iter().filter(|_| task.goal != Goal::Peak) {
        program.at_most(own.iter().map(|&(column, spot)| (column, spot.top() as f64)).chain([(top, -1.0)]), 0.0)?;
    }
    Ok(())
}

fn charge_loads(
    program: &mut Program,
    task: &Task,
    power: Power,
    choices: &Choices,
    budget: usize,
) -> Result<(), TooLarge> {
    let times = &edges(choices, |spot| spot.x) | &edges(choices, Spot::right);
    let cost_of = |load| power.to_f64(power.of(load));
    for ((time, _), covering) in coverage(choices, [&times, &BTreeSet::from([0])], |spot| spot, budget)? {
        let load = program.variable(format!("load_{time}"), 0.0, f64::INFINITY, false)?;
        let rate = program.variable(format!("rate_{time}"), 0.0, f64::INFINITY, false)?;
        program.objective.push((rate, times.range(time + 1..).next().map_or(0, |next| next - time) as f64));
        program
            .equal(covering.iter().map(|&(_, column, spot)| (column, spot.height as f64)).chain([(load, -1.0)]), 0.0)?;
        let jobs =
            covering.chunk_by(|one, other| one.0 == other.0).map(|own| &task.items[own[0].0]).collect::<Vec<_>>();
        let reach = jobs.iter().map(|job| job.size().height).sum();
        let loads =
            normal_positions(&[0], jobs.iter().copied(), |shape| shape.height, reach, budget / 4).ok_or(TooLarge)?;
        for pair in loads.windows(2) {
            let slope = (cost_of(pair[1]) - cost_of(pair[0])) / (pair[1] - pair[0]) as f64;
            program.at_most([(load, slope), (rate, -1.0)], slope * pair[0] as f64 - cost_of(pair[0]))?;
        }
    }
    Ok(())
}
