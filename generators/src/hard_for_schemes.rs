//! Instances on which a greedy pipeline misses the ratio of the scheme that it imitates.
//!
//! Each is laid out first, so it has a witness that is optimal or within a few per cent of the area bound.

use peakpack_model::{InstanceSpec, ItemSpec, Size, Spot};

use crate::planted::with_witness;
use crate::request::Request;
use crate::rng::StableRng;

/// The height of a row. Its items are lower by up to this divided by the next.
const ROW_HEIGHT: u64 = 1000;
const SPREAD_DIVISOR: u64 = 20;

/// The unit of the mean height of an item in a column.
const STACKED_HEIGHT: u64 = 100;
/// The most rows or columns that `size` may ask for.
const MOST_LANES: u64 = 64;

/// `count` parts of `total`, which is at least `count`. The greatest is up to three times the least.
pub(crate) fn uneven_parts(rng: &mut StableRng, total: u64, count: u64) -> Vec<u64> {
    let weights = Vec::from_iter((0..count).map(|_| u128::from(rng.between(1 << 20, 3 << 20))));
    let (all, spare) = (weights.iter().sum::<u128>(), u128::from(total - count));
    let (mut weight_so_far, mut given) = (0, 0);
    let part = |weight: u128| {
        weight_so_far += weight;
        let end = spare * weight_so_far / all;
        1 + (end - std::mem::replace(&mut given, end)) as u64
    };
    weights.into_iter().map(part).collect()
}

/// The share of lane `index`, where `count` things go to `lanes` lanes.
pub(crate) fn share(count: u64, lanes: u64, index: u64) -> u64 {
    (count + index) / lanes
}

/// `count` spots that fill `region` side by side.
fn row(rng: &mut StableRng, region: Spot, count: u64) -> Vec<Spot> {
    let mut x = region.x;
    let place = |width| {
        x += width;
        Spot { x: x - width, width, ..region }
    };
    uneven_parts(rng, region.width, count).into_iter().map(place).collect()
}

/// `count` spots that fill `region` one on another.
pub(crate) fn column(rng: &mut StableRng, region: Spot, count: u64) -> Vec<Spot> {
    row(rng, region.transposed(), count).into_iter().map(Spot::transposed).collect()
}

/// `count` spots in `rows` rows that are as wide as `region`, each a little lower than its row.
fn uneven_rows_in(rng: &mut StableRng, region: Spot, rows: u64, count: u64) -> Vec<Spot> {
    let (height, mut spots) = (region.height / rows, Vec::new());
    for index in 0..rows {
        spots.extend(row(rng, Spot { y: region.y + index * height, height, ..region }, share(count, rows, index)));
    }
    spots.iter_mut().for_each(|spot| spot.height -= rng.between(0, height / SPREAD_DIVISOR));
    spots
}

/// The instance of `spots`, in random order. `stated` gives each its shapes. Without `optimum`, the bound is the area.
fn planted(
    request: &mut Request,
    (width, optimum): (u64, Option<u64>),
    mut spots: Vec<Spot>,
    stated: impl Fn(Size) -> ItemSpec,
) -> Result<InstanceSpec, String> {
    request.rng.shuffle(&mut spots);
    let spec = InstanceSpec::new(request.problem, width, spots.iter().map(|spot| stated(spot.size())));
    let area = spots.iter().map(|spot| spot.size().area()).sum::<u128>().div_ceil(width.into());
    match optimum {
        Some(optimum) => with_witness(
            spec,
            &spots,
            optimum.into(),
            "by weights on the widths, every row of the witness is as heavy as a row can be",
        ),
        None => with_witness(spec, &spots, area, "the area bound, and the planted layout"),
    }
}

fn rigid(size: Size) -> ItemSpec {
    ItemSpec::new(size.width, size.height)
}

pub(crate) fn uneven_rows(request: &mut Request) -> Result<InstanceSpec, String> {
    let rows = request.size(2, 1, MOST_LANES)?;
    let count = request.items(20 * rows, rows)?;
    let width = request.width(10_000.max(50 * count), count)?;
    let spots = uneven_rows_in(&mut request.rng, Size::new(width, rows * ROW_HEIGHT).at(0, 0), rows, count);
    planted(request, (width, None), spots, rigid)
}

/// Two uneven rows, with a column of large items to their left and a layer of small ones over them.
pub(crate) fn crowded_rows(request: &mut Request) -> Result<InstanceSpec, String> {
    const LARGE: u64 = 5;
    const SMALL_ROWS: u64 = 4;
    let count = request.items(120, 20)?;
    let width = request.width(10_000.max(50 * count), 2 * count)?;
    let (rng, small) = (&mut request.rng, (count - LARGE) * 2 / 3);
    let (left, layer) = (rng.between(width / 5, width / 2), ROW_HEIGHT / 5);
    let mut spots = column(rng, Size::new(left, 2 * ROW_HEIGHT + layer).at(0, 0), LARGE);
    spots.extend(uneven_rows_in(rng, Size::new(width - left, 2 * ROW_HEIGHT).at(left, 0), 2, count - LARGE - small));
    spots.extend(uneven_rows_in(rng, Size::new(width - left, layer).at(left, 2 * ROW_HEIGHT), SMALL_ROWS, small));
    planted(request, (width, None), spots, rigid)
}

/// Two columns of items that are stated lying. Lying, no two fit side by side.
pub(crate) fn turn_to_pair(request: &mut Request) -> Result<InstanceSpec, String> {
    let (count, mut tops) = (request.items(300, 2)?, [0; 2]);
    let rng = &mut request.rng;
    let place = |index: u64| {
        let (size, lane) = (Size::new(rng.between(480, 500), rng.between(551, 600)), index % 2);
        tops[lane as usize] += size.height;
        size.at(500 * lane, tops[lane as usize] - size.height)
    };
    let mut spots = Vec::from_iter((0..count).map(place));
    request.rng.shuffle(&mut spots);
    let mut spec = InstanceSpec::new(request.problem, 1000, spots.iter().map(|spot| rigid(spot.size().turned())));
    spec.rotation = true;
    let area = spots.iter().map(|spot| spot.size().area()).sum::<u128>().div_ceil(1000);
    with_witness(spec, &spots, area, "the area bound, and the planted layout")
}

/// `count` spots in columns of these widths and the same height, from (0, `floor`) on.
fn columns(rng: &mut StableRng, widths: &[u64], floor: u64, height: u64, count: u64) -> Vec<Spot> {
    let (mut x, mut spots) = (0, Vec::new());
    for (index, &width) in (0..).zip(widths) {
        spots.extend(column(rng, Size::new(width, height).at(x, floor), share(count, widths.len() as u64, index)));
        x += width;
    }
    spots
}

/// Jobs on 32 of 64 machines, whose other mode has less work and takes 33.
pub(crate) fn wasteful_modes(request: &mut Request) -> Result<InstanceSpec, String> {
    let count = request.items(300, 2)?;
    let height = 10 * STACKED_HEIGHT * count.div_ceil(2);
    let spots = columns(&mut request.rng, &[32, 32], 0, height, count);
    let modes = |size: Size| ItemSpec::moldable([(33, size.height - size.height / SPREAD_DIVISOR), (32, size.height)]);
    planted(request, (64, Some(height)), spots, modes)
}

/// Jobs on 9 or 19 of 64 machines. With the weights 2 and 5, no row weighs more than 15, and every planted one does.
pub(crate) fn two_widths(request: &mut Request) -> Result<InstanceSpec, String> {
    let count = request.items(400, 20)?;
    let (mixed, rng) = (count * 2 / 5, &mut request.rng);
    let [lower, upper] = [mixed / 6, (count - mixed) / 3].map(|stacked| 50 * STACKED_HEIGHT * stacked);
    let spots =
        [columns(rng, &[19, 9, 9, 9, 9, 9], 0, lower, mixed), columns(rng, &[19; 3], lower, upper, count - mixed)];
    planted(request, (64, Some(lower + upper)), spots.concat(), rigid)
}

/// Items of which `size` fit side by side, with next to no room to spare, and no more.
pub(crate) fn thirds(request: &mut Request) -> Result<InstanceSpec, String> {
    let lanes = request.size(3, 2, MOST_LANES)?;
    let (count, width) = (request.items(100 * lanes, lanes)?, request.width(100_000, lanes * (lanes + 1))?);
    let (height, widest) = (STACKED_HEIGHT * count.div_ceil(lanes), width / lanes);
    let mut spots = columns(&mut request.rng, &vec![widest; lanes as usize], 0, height, count);
    let narrowest = (widest - widest / 256).max(width / (lanes + 1) + 1).min(widest);
    spots.iter_mut().for_each(|spot| spot.width = request.rng.between(narrowest, widest));
    planted(request, (width, Some(height)), spots, rigid)
}
