//! Instances cut from a full box, so that the box's height is the optimum.

use std::collections::BinaryHeap;

use peakpack_model::{Instance, InstanceSpec, ItemSpec, Known, Size, Spot};

use crate::request::Request;
use crate::rng::StableRng;

/// `spec` with `witness`, which is in whole units, as its best known solution.
pub(crate) fn with_witness(
    mut spec: InstanceSpec,
    witness: &[Spot],
    lower: u128,
    reason: &str,
) -> Result<InstanceSpec, String> {
    let instance = Instance::new(spec.clone()).map_err(|invalid| invalid.to_string())?;
    spec.known = Some(Known::witnessed(&instance, witness, lower, reason));
    Ok(spec)
}

/// The spots of a full box, shuffled, as an instance whose optimum is the box's height.
pub(crate) fn shuffled(request: &mut Request, whole: Size, mut spots: Vec<Spot>) -> Result<InstanceSpec, String> {
    request.rng.shuffle(&mut spots);
    let spec = InstanceSpec::new(
        request.problem,
        whole.width,
        spots.iter().map(|spot| ItemSpec::new(spot.width, spot.height)),
    );
    with_witness(spec, &spots, whole.height.into(), "the witness fills its box, so it meets the area bound")
}

/// The number of items, and a box with room for them.
fn count_and_box(request: &mut Request, least: u64) -> Result<(usize, Size), String> {
    let count = request.items(20, least)?;
    let side = (4 * count.isqrt()).next_multiple_of(20);
    let whole = Size::new(request.width(side, 1)?, request.height(side)?);
    if whole.area() < count.into() {
        return Err(format!("a box of {} × {} cannot be cut into {count} items", whole.width, whole.height));
    }
    Ok((count as usize, whole))
}

/// Cuts a spot in two, across its longer side more often than not.
pub(crate) fn halve(rng: &mut StableRng, spot: Spot) -> [Spot; 2] {
    if rng.between(1, spot.width + spot.height - 2) >= spot.width {
        let height = rng.between(1, spot.height - 1);
        return [Spot { height, ..spot }, Spot { y: spot.y + height, height: spot.height - height, ..spot }];
    }
    let width = rng.between(1, spot.width - 1);
    [Spot { width, ..spot }, Spot { x: spot.x + width, width: spot.width - width, ..spot }]
}

/// Cuts the largest spot until there are `count`. `cut` is told how many more are wanted.
pub(crate) fn cut_up(mut spots: Vec<Spot>, count: usize, mut cut: impl FnMut(Spot, usize) -> Vec<Spot>) -> Vec<Spot> {
    let mut by_area: BinaryHeap<(u128, usize)> = spots.iter().map(|spot| spot.size().area()).zip(0..).collect();
    while let Some((_, index)) = by_area.pop().filter(|_| spots.len() < count) {
        let mut parts = cut(spots[index], count - spots.len());
        spots[index] = parts.remove(0);
        by_area.push((spots[index].size().area(), index));
        by_area.extend(parts.iter().map(|part| part.size().area()).zip(spots.len()..));
        spots.extend(parts);
    }
    spots
}

pub(crate) fn perfect(request: &mut Request) -> Result<InstanceSpec, String> {
    let (count, whole) = count_and_box(request, 1)?;
    let spots = cut_up(vec![whole.at(0, 0)], count, |spot, _| halve(&mut request.rng, spot).into());
    shuffled(request, whole, spots)
}

/// Four spots around a fifth, so that no straight cut runs through. Both sides must be at least 3.
fn pinwheel(rng: &mut StableRng, spot: Spot) -> Vec<Spot> {
    let mut cuts = |start: u64, length: u64| {
        let first = rng.between(1, length - 2);
        [start, start + first, start + rng.between(first + 1, length - 1), start + length]
    };
    let (xs, ys) = (cuts(spot.x, spot.width), cuts(spot.y, spot.height));
    let cells = [[0, 2, 0, 1], [2, 3, 0, 2], [1, 3, 2, 3], [0, 1, 1, 3], [1, 2, 1, 2]];
    cells
        .map(|[left, right, bottom, top]| {
            Size::new(xs[right] - xs[left], ys[top] - ys[bottom]).at(xs[left], ys[bottom])
        })
        .into()
}

pub(crate) fn perfect_pinwheel(request: &mut Request) -> Result<InstanceSpec, String> {
    let (count, whole) = count_and_box(request, 5)?;
    if whole.width.min(whole.height) < 3 {
        return Err("a packing without guillotine cuts needs a box of at least 3 × 3".into());
    }
    let rng = &mut request.rng;
    let cut = |spot: Spot, wanted| {
        if wanted >= 4 && spot.width.min(spot.height) >= 3 { pinwheel(rng, spot) } else { halve(rng, spot).into() }
    };
    let spots = cut_up(vec![whole.at(0, 0)], count, cut);
    shuffled(request, whole, spots)
}

/// Jobs whose loads sum to the box's height at every time: whenever some end, new ones share out
/// what they free. Nothing keeps a job's load together, so the jobs need not form rectangles.
fn full_load(rng: &mut StableRng, whole: Size, count: usize) -> Vec<Spot> {
    let (mut jobs, mut endings) = (Vec::<Spot>::new(), std::collections::BTreeMap::from([(0, whole.height)]));
    let lanes = (count as u64).isqrt().clamp(1, whole.height);
    let (usual_load, usual_length) = (whole.height / lanes, (whole.width / (count as u64 / lanes).max(1)).max(1));
    while let Some((time, mut free)) = endings.pop_first().filter(|ending| ending.0 < whole.width) {
        while free > 0 {
            // Every time at which jobs end takes one more job, so the last ones run to the horizon.
            let spare = count.saturating_sub(jobs.len() + 1 + endings.range(..whole.width).count());
            let load = if spare == 0 { free } else { rng.between(1, 2 * usual_load).min(free) };
            let own_end = (time + rng.between(1, 3 * usual_length)).min(whole.width);
            let shared_end = endings.range(time + usual_length.div_ceil(2)..).next().map(|ending| *ending.0);
            let end = if spare < 2 { whole.width } else { shared_end.filter(|_| rng.index(2) == 0).unwrap_or(own_end) };
            jobs.push(Size::new(end - time, load).at(time, 0));
            *endings.entry(end).or_default() += load;
            free -= load;
        }
    }
    cut_up(jobs, count, |job, _| halve(rng, job).into())
}

pub(crate) fn flat_demand(request: &mut Request) -> Result<InstanceSpec, String> {
    let (count, whole) = count_and_box(request, 1)?;
    let jobs = full_load(&mut request.rng, whole, count);
    shuffled(request, whole, jobs)
}

pub(crate) fn full_machines(request: &mut Request) -> Result<InstanceSpec, String> {
    let (count, whole) = count_and_box(request, 1)?;
    let jobs = full_load(&mut request.rng, whole.turned(), count);
    shuffled(request, whole, jobs.into_iter().map(Spot::transposed).collect())
}
