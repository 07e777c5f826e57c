//! Chooses the plan of the checker's search, and has it traced.

use peakpack_checker::proof::search::{Jobs, Mirror, Plan, Stage};
use peakpack_checker::proof::{Argument, Axis, Certificate, Claim, ItemType};
use peakpack_core::control::Control;
use peakpack_core::error::{Error, Result};
use peakpack_core::memory::in_words;
use peakpack_core::presolve::View;
use peakpack_core::settings::{Rule, Rules, Settings};
use peakpack_core::{opening, scheduler};
use peakpack_model::Goal;

use super::reductions;
use crate::sweep::{self, Sweep, Unfinished};

// Tuning.

/// Several plans take turns, each with a trace of this many bytes at first, and the next many times that after each round.
const FIRST_LENGTH: usize = 1 << 14;
const GROWTH: usize = 4;
/// Without advice from the sweep, a first stage may leave out items whose area is below that of the box divided by this.
/// It leaves out all of them, or those that are smaller than the rest by the next factor.
const TINY_DIVISOR: u128 = 2000;
const AREA_GAP: u128 = 8;
/// A side of a strip is not tried as the time if the other is this many times as long.
const MOST_CAPACITY_PER_TIME: u64 = 64;
/// The trace may take the memory limit divided by this. Its buffer may be twice as large, and the search
/// takes one more part.
const MEMORY_DIVISOR: u64 = 4;

fn least_area(item_type: &ItemType) -> u128 {
    item_type.shapes.iter().map(|shape| shape.area()).min().unwrap_or(0)
}

/// The least areas of the items, rising.
fn distinct_areas(claim: &Claim) -> Vec<u128> {
    let mut areas = Vec::from_iter(claim.present().map(|(_, own)| least_area(own)));
    areas.sort_unstable();
    areas.dedup();
    areas
}

/// With the stages of the sweep: the items from `least_large` on, those as rectangles, and then one more area each.
pub(super) fn plan(claim: &Claim, time: Axis, least_large: u128, halves_spare: bool) -> Plan {
    let is_geometric = claim.goal == Goal::Height;
    let small = distinct_areas(claim).into_iter().filter(|&area| area < least_large);
    let later = is_geometric.then_some(least_large).into_iter().chain(small.rev());
    let first = Stage { least_area: least_large, is_geometric: false };
    let stages = [first].into_iter().chain(later.map(|least_area| Stage { least_area, is_geometric })).collect();
    let has_excess = claim.shapes().any(|(number, shape)| shape.area() > least_area(&claim.types[number]));
    Plan { time, mirror: if halves_spare && !has_excess { Mirror::HalfSpare } else { Mirror::Anchor }, stages }
}

const TIMES: [(View, Axis); 2] = [(View::Demand, Axis::X), (View::Parallel, Axis::Y)];

/// The plan by which the sweep refutes the claim, if it does. It sees the items as the checker will, without presolve.
/// Nor does it swap jobs of different loads, which would favour stages that are too large for the checker.
fn plan_of_sweep(claim: &Claim, control: &Control) -> Result<Option<Plan>> {
    let (task, height) = (claim.as_task(claim.goal), claim.size.height);
    let rules = [Rule::Shrink, Rule::Lift, Rule::Span, Rule::Wide, Rule::HeavierFirst]
        .into_iter()
        .fold(Rules::ALL, Rules::without);
    if !Sweep::suits(&task, height, rules) {
        return Ok(None);
    }
    let sweeps = Sweep::as_rivals(TIMES.map(|(view, _)| Sweep::alone(view, rules)));
    let valid = Vec::from_iter(sweeps.iter().zip(TIMES).filter(|(_, (view, _))| claim.relaxes_to(view.goal())));
    // Each thread gets one engine of each sweep.
    let engines = valid.iter().flat_map(|(sweep, _)| (0..control.threads()).map(|_| sweep.engine(1))).collect();
    let mut control = Control::new(Settings { iteration_limit: None, ..control.settings }, control.stop.clone());
    control.too_high = Some(u128::from(height) + 1);
    scheduler::run(opening::without_bounds(&task, &control), engines, &control)?;
    let refuting = valid.iter().find_map(|(sweep, (_, time))| Some((*time, sweep.refuting_stages()?)));
    Ok(refuting.map(|(time, (least_large, halves_spare))| plan(claim, time, least_large, halves_spare)))
}

fn plans(claim: &Claim, control: &Control) -> Result<Vec<Plan>> {
    if let Some(plan) = plan_of_sweep(claim, control)? {
        return Ok(vec![plan]);
    }
    let mut times = Vec::from_iter(TIMES.iter().filter(|(view, _)| claim.relaxes_to(view.goal())).map(|entry| entry.1));
    if times.len() > 1 {
        times.retain(|time| time.orient(claim.size).height / MOST_CAPACITY_PER_TIME <= time.orient(claim.size).width);
    }
    let (areas, tiny) = (distinct_areas(claim), claim.size.area() / TINY_DIVISOR);
    let after_gaps =
        areas.windows(2).filter(|pair| pair[0] < tiny && (pair[1] >= tiny || pair[0] <= pair[1] / AREA_GAP));
    let thresholds = after_gaps.map(|pair| pair[1]).rev().chain([0]);
    Ok(thresholds.flat_map(|least| times.iter().map(move |&time| plan(claim, time, least, false))).collect())
}

/// A certificate by a search, with its trace.
///
/// # Errors
///
/// [`Limit`](peakpack_core::error::ErrorKind::Limit), with the reason why there is none.
pub fn by_search(claim: &Claim, control: &Control) -> Result<(Certificate, Vec<u8>)> {
    let (reductions, claim) = reductions::find(claim);
    let shapes: u64 = claim.shapes().map(|(number, _)| claim.types[number].count).sum();
    if claim.has_misfit() {
        return Ok((Certificate { reductions, argument: Argument::Misfit }, Vec::new()));
    } else if claim.has_windows() {
        return Err(Error::limit("a traced search takes no windows"));
    } else if shapes > sweep::MOST_JOBS as u64 {
        return Err(Error::limit(format_args!(
            "a traced search takes {} shapes of items, and not {shapes}",
            sweep::MOST_JOBS
        )));
    }
    let (mut plans, memory) = (plans(&claim, control)?, control.memory() / MEMORY_DIVISOR);
    let (mut length, most) = (FIRST_LENGTH, usize::try_from(memory).unwrap_or(usize::MAX));
    loop {
        let is_alone = plans.len() == 1;
        length = if is_alone { most } else { most.min(length) };
        let mut unfinished = Vec::new();
        let mut failure =
            format!("the trace of the search would pass {}, its part of the memory limit", in_words(memory));
        for plan in plans {
            let jobs = Jobs::new(&claim, &plan).map_err(Error::internal)?;
            match sweep::trace(&jobs, length, memory, &control.stop) {
                Ok(trace) => return Ok((Certificate { reductions, argument: Argument::Search(plan) }, trace)),
                Err(Unfinished::TooLong { is_mostly_later }) => {
                    // Its first stage has too many schedules, and so a plan that leaves out less will do better.
                    let leaves_out_too_much = is_mostly_later && plan.stages[0].least_area > 0 && !is_alone;
                    unfinished.extend((length < most && !leaves_out_too_much).then_some(plan));
                }
                Err(Unfinished::Stopped) => return Err(Error::limit("the traced search did not end in time")),
                Err(Unfinished::Rejected(cause)) => {
                    failure = format!("the checker does not accept the traced search, as {cause}");
                }
            }
        }
        if unfinished.is_empty() {
            return Err(Error::limit(failure));
        }
        (plans, length) = (unfinished, length.saturating_mul(GROWTH));
    }
}
