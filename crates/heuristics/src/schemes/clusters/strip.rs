//! The efficient asymptotic scheme for one strip: §8.5 of the thesis.
//!
//! Large items get boxes of whole layers, and configuration LPs fill the free room with vertical and with horizontal
//! items. Small items go between them by NFDH. The tall items that are left form a row on top (C2).
//!
//! One difference: bottom-left fixes the x of the large items, which §8.5.3 leaves to the LP.

use peakpack_core::outcome::BoxedPacking;
use peakpack_model::Size;

use crate::schemes::classes::{Classes, exceeds};
use crate::schemes::input::{MOST_SINGLES, SchemeInput};
use crate::schemes::partial_packing::PartialPacking;

/// A large item is at least this many layers high.
const LAYERS_PER_DELTA: u64 = 8;

pub(super) fn build(input: &SchemeInput) -> Option<BoxedPacking> {
    let (guess, width, rung) = (input.lower, input.task.width, input.rung);
    let classes = Classes::new(["large", "vertical", "horizontal", "small", "medium"], input.sizes, |size| {
        let (is_high, is_low) = (exceeds(size.height, guess, rung.delta), !exceeds(size.height, guess, rung.mu));
        match (exceeds(size.width, width, rung.delta), !exceeds(size.width, width, rung.mu)) {
            (true, _) if is_high => "large",
            (true, _) if is_low => "horizontal",
            (_, true) if is_high => "vertical",
            (_, true) if is_low => "small",
            _ => "medium",
        }
    });
    let [large, vertical, horizontal, small, medium] = &classes.members;
    let layer = (guess / (LAYERS_PER_DELTA * rung.delta)).max(1);
    let in_layers = |size: Size| Size::new(size.width, size.height.next_multiple_of(layer));
    let singles = Vec::from_iter(large.iter().map(|&item| (item, "large", in_layers(input.sizes[item]))));
    if singles.len() > MOST_SINGLES {
        return None;
    }
    let mut best = None;
    let attempt = |height: u64| {
        if best.as_ref().is_some_and(|best| input.is_good(best)) {
            return Some(((), true));
        }
        let mut with_large = PartialPacking::new(Size::new(width, height), input);
        with_large.put_singles(&singles)?;
        let mut fits = false;
        // Which kind of box comes first decides the shape of the room that is left for the other.
        let kinds = [("vertical", vertical, true), ("horizontal", horizontal, false)];
        for order in [[0, 1], [1, 0]].into_iter().take(if vertical.is_empty() || horizontal.is_empty() { 1 } else { 2 })
        {
            let mut partial = with_large.clone();
            let mut rest = order.map(|kind| partial.put_layers(kinds[kind].0, kinds[kind].1, kinds[kind].2)).concat();
            rest.extend(partial.put_small("medium", medium));
            rest.extend(partial.put_small("small", small));
            let (tall, low): (Vec<_>, Vec<_>) =
                rest.iter().partition(|&&item| exceeds(input.sizes[item].height, guess, rung.delta));
            partial.put_on_top("top", &low);
            partial.put_on_top("left-out", &tall);
            fits |= rest.is_empty();
            let effort = partial.effort;
            input.keep_better(&mut best, classes.built(guess, partial.settled(), effort));
        }
        Some(((), fits))
    };
    input.bisect(attempt, drop);
    best
}
