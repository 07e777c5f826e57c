//! The two sweeps behind the checker, each O(n log n). They share no code with the solvers.

use std::collections::BTreeMap;

/// A half-open interval.
pub(crate) type Span = (i128, i128);

/// A rectangle of positive area, and the placement that it belongs to.
pub(crate) struct Piece {
    pub(crate) across: Span,
    pub(crate) along: Span,
    pub(crate) owner: usize,
}

/// The owners of two pieces that overlap, if any do.
pub(crate) fn find_overlap(pieces: &[Piece]) -> Option<(usize, usize)> {
    let mut events: Vec<(i128, bool, usize)> = (pieces.iter().enumerate())
        .flat_map(|(index, piece)| [(piece.along.0, true, index), (piece.along.1, false, index)])
        .collect();
    events.sort_unstable();
    let mut crossing: BTreeMap<i128, &Piece> = BTreeMap::new();
    for (_, opens, index) in events {
        let piece = &pieces[index];
        if !opens {
            crossing.remove(&piece.across.0);
            continue;
        }
        // The pieces on the sweep line are disjoint, so only the last to begin can reach this one.
        if let Some((_, other)) = crossing.range(..piece.across.1).next_back()
            && other.across.1 > piece.across.0
        {
            return Some((other.owner.min(piece.owner), other.owner.max(piece.owner)));
        }
        crossing.insert(piece.across.0, piece);
    }
    None
}

/// The stretches of constant load under `loads`, each with that load.
pub(crate) fn load_steps(loads: impl Iterator<Item = (Span, i128)>) -> Vec<(Span, i128)> {
    let mut events: Vec<(i128, i128)> = loads.flat_map(|((start, end), load)| [(start, load), (end, -load)]).collect();
    events.sort_unstable();
    let mut level = 0i128;
    let mut steps = Vec::new();
    for pair in events.windows(2) {
        level = level.saturating_add(pair[0].1);
        if pair[1].0 > pair[0].0 {
            steps.push(((pair[0].0, pair[1].0), level));
        }
    }
    steps
}
