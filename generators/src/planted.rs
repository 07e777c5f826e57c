//! Instances cut from a full box, so that the box's height is the optimum.

use std::collections::BinaryHeap;

use peakpack_model::{Instance, InstanceSpec, ItemSpec, Known, Size, Spot};

use crate::dice::Dice;
use crate::request::Request;

/// `spec` with `witness`, which is in whole units, as its best known solution.
pub(crate) fn with_witness(
    mut spec: InstanceSpec,
    witness: &[Spot],
    lower: Option<u128>,
    reason: &str,
) -> Result<InstanceSpec, String> {
    let instance = Instance::new(spec.clone()).map_err(|invalid| invalid.to_string())?;
    spec.known = Some(Known::witnessed(&instance, witness, lower, reason));
    Ok(spec)
}

/// The pieces of a full box, shuffled, as an instance whose optimum is the box's height.
fn shuffled(request: &mut Request, whole: Size, mut pieces: Vec<Spot>) -> Result<InstanceSpec, String> {
    request.dice.shuffle(&mut pieces);
    let spec = InstanceSpec::new(
        request.problem,
        whole.width,
        pieces.iter().map(|piece| ItemSpec::new(piece.width, piece.height)),
    );
    with_witness(spec, &pieces, Some(whole.height.into()), "the witness fills its box, so it meets the area bound")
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

/// Cuts a piece in two, across its longer side more often than not.
fn halve(dice: &mut Dice, piece: Spot) -> [Spot; 2] {
    if dice.between(1, piece.width + piece.height - 2) >= piece.width {
        let height = dice.between(1, piece.height - 1);
        return [Spot { height, ..piece }, Spot { y: piece.y + height, height: piece.height - height, ..piece }];
    }
    let width = dice.between(1, piece.width - 1);
    [Spot { width, ..piece }, Spot { x: piece.x + width, width: piece.width - width, ..piece }]
}

/// Cuts the largest piece until there are `count`. `cut` is told how many more are wanted.
fn cut_up(mut pieces: Vec<Spot>, count: usize, mut cut: impl FnMut(Spot, usize) -> Vec<Spot>) -> Vec<Spot> {
    let mut by_area: BinaryHeap<(u128, usize)> = pieces.iter().map(|piece| piece.size().area()).zip(0..).collect();
    while let Some((_, index)) = by_area.pop().filter(|_| pieces.len() < count) {
        let mut parts = cut(pieces[index], count - pieces.len());
        pieces[index] = parts.remove(0);
        by_area.push((pieces[index].size().area(), index));
        by_area.extend(parts.iter().map(|part| part.size().area()).zip(pieces.len()..));
        pieces.extend(parts);
    }
    pieces
}

pub(crate) fn perfect(request: &mut Request) -> Result<InstanceSpec, String> {
    let (count, whole) = count_and_box(request, 1)?;
    let pieces = cut_up(vec![whole.at(0, 0)], count, |piece, _| halve(&mut request.dice, piece).into());
    shuffled(request, whole, pieces)
}
