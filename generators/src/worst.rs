//! Worst cases for the fast algorithms, and the instances that part demand from strip packing.
//!
//! In the three packing families, sizes differ slightly where the algorithm sorts, so that no rule
//! for ties matters. Each ends with an item as tall as the optimum, which the algorithm puts on top
//! of, or under, everything else.

use peakpack_model::{InstanceSpec, ItemSpec, Layout, Problem, Size, Spot};

use crate::planted::with_witness;
use crate::request::Request;

fn instance_of(
    request: &Request,
    width: u64,
    witness: &[Spot],
    optimum: u64,
    reason: &str,
) -> Result<InstanceSpec, String> {
    let spec =
        InstanceSpec::new(request.problem, width, witness.iter().map(|spot| ItemSpec::new(spot.width, spot.height)));
    with_witness(spec, witness, optimum.into(), reason)
}

const TALLEST: &str = "the witness is no higher than the tallest item";

/// Items of these widths, in this order by height, each in its row, beside a tall item of width 1.
fn in_rows(request: &Request, width: u64, rows: u64, items: &[(u64, u64)]) -> Result<InstanceSpec, String> {
    let row_height = 100 * items.len() as u64 * rows;
    let (mut ends, mut witness) = (vec![1; rows as usize], vec![Size::new(1, rows * row_height).at(0, 0)]);
    for (&(item_width, row), rank) in items.iter().zip(0..) {
        witness.push(Size::new(item_width, row_height - rank).at(ends[row as usize], row * row_height));
        ends[row as usize] += item_width;
    }
    instance_of(request, width, &witness, rows * row_height, TALLEST)
}

/// Coffman, Garey, Johnson and Tarjan: half-wide items alternate with slivers, so NFDH gives each a
/// shelf, where the optimum pairs them. The ratio is about 3k/(k + 1).
pub(crate) fn nfdh(request: &mut Request) -> Result<InstanceSpec, String> {
    let pairs = request.size(10, 1, 10_000)?;
    let half = 2 * pairs + 1;
    let items: Vec<(u64, u64)> = (0..2 * pairs).flat_map(|number| [(half, number / 2), (2, pairs)]).collect();
    in_rows(request, 2 * half + 1, pairs + 1, &items)
}

/// The list of Johnson, Demers, Ullman, Garey and Graham, "Worst-case performance bounds for simple
/// one-dimensional packing algorithms", on which first fit takes 17k bins against 10k + 1. The
/// ratio is about 27k/(10k + 1).
pub(crate) fn ffdh(request: &mut Request) -> Result<InstanceSpec, String> {
    const SIXTHS: [i64; 10] = [33, -3, -7, -7, -13, 9, -2, -2, -2, -2];
    const THIRDS: [i64; 10] = [46, -34, 6, 6, 12, -10, 1, 1, 1, 1];
    let blocks = request.size(3, 1, 12)?;
    // All widths are even, so the tall item's one column changes no fit.
    let nudge = |block: u64| 2 * 18i64.pow((blocks - 1 - block) as u32);
    let sixth = 500 * nudge(0);
    let places = || (0..blocks).flat_map(|block| (0..10).map(move |place| (block, place)));
    let sixths =
        places().map(|(block, place)| ((sixth + SIXTHS[place as usize] * nudge(block)) as u64, 10 * block + place));
    let thirds = places().map(|(block, place)| {
        let row = match (block, place) {
            (0, 0) => 10 * blocks,
            (_, 0) => 10 * (block - 1) + 1,
            (_, 1) => 10 * block,
            _ => 10 * block + place,
        };
        ((2 * sixth + THIRDS[place as usize] * nudge(block)) as u64, row)
    });
    let halves = (0..10 * blocks).map(|row| (3 * sixth as u64 + 2, row));
    in_rows(request, 6 * sixth as u64 + 1, 10 * blocks + 1, &Vec::from_iter(sixths.chain(thirds).chain(halves)))
}

/// After Baker, Coffman and Rivest: a thin floor falls in steps that are just short of two bricks
/// long. Bottom-left lays one brick on each step and builds a checkerboard from there, which
/// doubles the height. The ratio tends to 3.
pub(crate) fn bottom_left(request: &mut Request) -> Result<InstanceSpec, String> {
    let rows = request.size(4, 1, 100)?;
    let steps = rows * rows + 4;
    let brick = Size::new(4 * steps * steps, 100 * steps * steps);
    let floor: Vec<Size> = (1..=steps).map(|step| Size::new(2 * brick.width - step, steps + 1 - step)).collect();
    let width: u64 = floor.iter().map(|size| size.width).sum();
    let (column, per_row) = (brick.width - 1, width / brick.width - 1);
    let mut witness: Layout = Vec::new();
    let (mut x, mut y) = (column, 0);
    for size in floor {
        if x + size.width > width {
            (x, y) = (column, y + steps);
        }
        witness.push(size.at(x, y));
        x += size.width;
    }
    witness.extend(
        (0..rows * per_row).map(|number| {
            brick.at(column + number % per_row * brick.width, 2 * steps + number / per_row * brick.height)
        }),
    );
    let optimum = 2 * steps + rows * brick.height;
    witness.push(Size::new(column, optimum).at(0, 0));
    instance_of(request, width, &witness, optimum, TALLEST)
}

/// Graham's instance: m(m − 1) unit jobs, and last a job of length m. The ratio is 2 − 1/m.
pub(crate) fn list(request: &mut Request) -> Result<InstanceSpec, String> {
    let machines = request.size(10, 1, 3000)?;
    let units = (0..machines * (machines - 1)).map(|number| Size::new(1, 1).at(0, number % machines));
    let witness: Layout = units.chain([Size::new(1, machines).at(0, 0)]).collect();
    instance_of(request, machines, &witness, machines, TALLEST)
}

/// Width, height, the start in an optimal schedule, and the corner in an optimal packing.
type GapItem = [u64; 5];

fn gap(
    request: &mut Request,
    width: u64,
    items: &[GapItem],
    optima: [u64; 2],
    lemma: u8,
) -> Result<InstanceSpec, String> {
    let (unit, is_strip) = (request.size(1, 1, 1 << 50)?, request.problem == Problem::Strip);
    let spot = |item: &GapItem| {
        let [width, height, start, x, y] = item.map(|number| number * unit);
        Size::new(width, height).at(if is_strip { x } else { start }, y)
    };
    let reason = format!(
        "Gálvez et al., Lemma {lemma}, and exhaustive search: demand {}, strip {}, times the size",
        optima[0], optima[1]
    );
    instance_of(
        request,
        width * unit,
        &Vec::from_iter(items.iter().map(spot)),
        optima[usize::from(is_strip)] * unit,
        &reason,
    )
}

pub(crate) fn gap_five_fourths(request: &mut Request) -> Result<InstanceSpec, String> {
    gap(
        request,
        7,
        &[
            [2, 3, 0, 0, 0],
            [2, 3, 5, 2, 0],
            [4, 1, 0, 0, 3],
            [4, 1, 3, 0, 4],
            [3, 1, 2, 4, 3],
            [1, 1, 3, 6, 0],
            [1, 2, 2, 4, 0],
            [1, 2, 4, 5, 0],
        ],
        [4, 5],
        16,
    )
}

pub(crate) fn gap_squares(request: &mut Request) -> Result<InstanceSpec, String> {
    gap(
        request,
        13,
        &[
            [6, 6, 0, 0, 0],
            [6, 6, 7, 6, 0],
            [5, 5, 0, 0, 6],
            [5, 5, 8, 5, 6],
            [3, 3, 5, 10, 6],
            [2, 2, 5, 0, 11],
            [2, 2, 6, 2, 11],
            [1, 1, 6, 12, 0],
            [1, 1, 6, 4, 11],
            [1, 1, 6, 5, 11],
            [1, 1, 6, 6, 11],
        ],
        [11, 13],
        17,
    )
}
