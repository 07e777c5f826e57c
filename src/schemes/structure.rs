//! What a scheme built: its items in boxes, and the figures of the run.

use peakpack_model::{Layout, Size, Spot};

use super::guarantee::Promise;

/// A box and its items, whose spots are relative to its corner.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Crate {
    pub(crate) kind: &'static str,
    pub(crate) spot: Spot,
    pub(crate) items: Vec<(usize, Spot)>,
}

impl Crate {
    pub(crate) fn single(kind: &'static str, spot: Spot, item: usize, size: Size) -> Self {
        Self { kind, spot, items: vec![(item, size.at(0, 0))] }
    }

    /// The items side by side, in a box of `height` that is as wide as they are.
    pub(crate) fn row(
        kind: &'static str,
        x: u64,
        y: u64,
        height: u64,
        items: impl IntoIterator<Item = (usize, Size)>,
    ) -> Self {
        let mut width = 0;
        let place = |(item, size): (usize, Size)| {
            width += size.width;
            (item, size.at(width - size.width, 0))
        };
        let items = items.into_iter().map(place).collect();
        Self { kind, spot: Size::new(width, height).at(x, y), items }
    }

    /// The items one on another, in a box of `width` that is as high as they are.
    pub(crate) fn stack(
        kind: &'static str,
        x: u64,
        y: u64,
        width: u64,
        items: impl IntoIterator<Item = (usize, Size)>,
    ) -> Self {
        Self::row(kind, y, x, width, items.into_iter().map(|(item, size)| (item, size.turned()))).transposed()
    }

    /// The smallest box at (`x`, `y`) around items that are placed relative to that corner.
    pub(crate) fn around(kind: &'static str, x: u64, y: u64, items: Vec<(usize, Spot)>) -> Self {
        let extent = |edge: fn(Spot) -> u64| items.iter().map(|item| edge(item.1)).max().unwrap_or(0);
        Self { kind, spot: Size::new(extent(Spot::right), extent(Spot::top)).at(x, y), items }
    }

    #[must_use]
    pub(crate) fn transposed(mut self) -> Self {
        self.items.iter_mut().for_each(|item| item.1 = item.1.transposed());
        Self { spot: self.spot.transposed(), ..self }
    }

    /// The items where they really are.
    pub(crate) fn placed(&self) -> impl Iterator<Item = (usize, Spot)> {
        self.items.iter().map(|&(item, spot)| (item, spot.size().at(self.spot.x + spot.x, self.spot.y + spot.y)))
    }
}

/// The thresholds of one try: δ = 1/`delta` and μ = 1/`mu`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Rung {
    /// Counted from 1.
    pub(crate) number: usize,
    pub(crate) delta: u64,
    pub(crate) mu: u64,
    pub(crate) is_last: bool,
}

/// Work done by the dynamic and the linear programs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Effort {
    pub(crate) dp_states: u64,
    pub(crate) lp_columns: u64,
}

/// An answer in boxes. Every item is in exactly one.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Built {
    pub(crate) boxes: Vec<Crate>,
    /// The guess of the optimum (T) that the items were classified by.
    pub(crate) guess: u64,
    pub(crate) classes: Vec<(&'static str, usize)>,
    /// The case of the proof that was taken.
    pub(crate) case: Option<&'static str>,
    pub(crate) effort: Effort,
}

impl Built {
    pub(crate) fn layout(&self) -> Layout {
        let mut layout = vec![Spot::default(); self.boxes.iter().map(|own| own.items.len()).sum()];
        self.boxes.iter().flat_map(Crate::placed).for_each(|(item, spot)| layout[item] = spot);
        layout
    }
}

/// What a scheme reports beside its layout.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Report {
    pub(crate) promise: Promise,
    pub(crate) rung: Rung,
    pub(crate) built: Built,
}

/// Items by class. Class `k` is named `names[k]`.
pub(crate) struct Classes<const COUNT: usize> {
    pub(crate) members: [Vec<usize>; COUNT],
    names: [&'static str; COUNT],
}

impl<const COUNT: usize> Classes<COUNT> {
    pub(crate) fn new(names: [&'static str; COUNT], sizes: &[Size], class_of: impl Fn(Size) -> &'static str) -> Self {
        let mut members = [const { Vec::new() }; COUNT];
        for (item, &size) in sizes.iter().enumerate() {
            let name = class_of(size);
            members[names.iter().position(|&known| known == name).expect("every class is named")].push(item);
        }
        Self { members, names }
    }

    pub(crate) fn built(&self, guess: u64, boxes: Vec<Crate>, effort: Effort) -> Built {
        Built {
            boxes,
            guess,
            classes: self.names.into_iter().zip(self.members.iter().map(Vec::len)).collect(),
            case: None,
            effort,
        }
    }
}

/// Whether `size` is more than a 1/`parts` share of `whole`.
pub(crate) fn exceeds(size: u64, whole: u64, parts: u64) -> bool {
    u128::from(size) * u128::from(parts) > whole.into()
}
