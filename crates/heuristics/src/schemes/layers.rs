//! Packs long, thin items into bins by the configuration LP.
//!
//! Source: Kenyon and Rémila's method in the form of Jansen and Thöle, §3 (mKR): group and round the
//! widths (§3.1), solve the fractional problem (§3.2), and fill each layer's columns with whole
//! items (§3.3). An item may stick out of its layer, which moves the later layers up. What no longer
//! fits its bin is left over.

use peakpack_core::lp::configuration;
use peakpack_core::lp::configuration::Layer;
use peakpack_core::outcome::{Effort, ItemBox};
use peakpack_model::{Size, Spot};

use super::box_dp::fill;
use super::input::SchemeInput;
use super::partial_packing::{PartialPacking, least_sides};
use super::rounding::{Group, linear_groups};

/// The LP gets one bin of the free room for each this many groups, and the next number at least.
const GROUPS_PER_BIN: u64 = 4;
const LEAST_BINS: u64 = 24;

/// Rounding leaves some room and some items, so the LP is solved this often.
const ROUNDS: usize = 3;

/// The layers in which the LP puts `groups` into `bins`.
pub(super) fn solve(groups: &[Group], bins: &[Spot], input: &SchemeInput, effort: &mut Effort) -> Vec<Layer> {
    let items = Vec::from_iter(groups.iter().enumerate().map(|(index, group)| group.pattern_item(index)));
    let solved = configuration::solve(
        &items,
        &Vec::from_iter(bins.iter().map(|bin| bin.size())),
        input.caps.lp_work,
        input.stop,
    );
    effort.lp_columns += solved.columns as u64;
    solved.layers
}

/// The columns that hold `items` in `bins`, and the items left over.
pub(super) fn pack(
    kind: &'static str,
    items: &[usize],
    sizes: &[Size],
    bins: &[Spot],
    input: &SchemeInput,
    effort: &mut Effort,
) -> (Vec<ItemBox>, Vec<usize>) {
    let widest = bins.iter().map(|bin| bin.width).max().unwrap_or(0);
    let groups = linear_groups(items, sizes, widest, input.caps.groups);
    let layers = solve(&groups, bins, input, effort);
    fill_layers(kind, layers, groups, sizes, bins, input, effort)
}

/// [`pack`], once the layers are known.
pub(super) fn fill_layers(
    kind: &'static str,
    mut layers: Vec<Layer>,
    mut groups: Vec<Group>,
    sizes: &[Size],
    bins: &[Spot],
    input: &SchemeInput,
    effort: &mut Effort,
) -> (Vec<ItemBox>, Vec<usize>) {
    let row_width =
        |pattern: &[(usize, u64)]| pattern.iter().map(|&(group, copies)| groups[group].width * copies).sum::<u64>();
    // The fullest rows go lowest, which leaves the free room in one staircase.
    layers.sort_by_cached_key(|layer| std::cmp::Reverse(row_width(&layer.items)));
    let (mut columns, mut floors) = (Vec::new(), Vec::from_iter(bins.iter().map(|bin| bin.y)));
    // How much height each group's columns so far were meant to hold, less what they do hold.
    let mut owed = vec![0.0; groups.len()];
    for mut layer in layers {
        let (bin, floor, mut x) = (bins[layer.bin], floors[layer.bin], 0);
        layer.items.sort_unstable();
        for group in layer.items.iter().flat_map(|&(group, copies)| std::iter::repeat_n(group, copies as usize)) {
            let (members, room) = (&mut groups[group].members, bin.top() - floor);
            owed[group] += layer.height;
            let share = (owed[group].max(0.0).min(layer.height * 2.0).round() as u64).min(room);
            let mut taken = fill(share, members, |item| sizes[item].height, input, effort);
            let held: u64 = taken.iter().map(|&item| sizes[item].height).sum();
            taken.extend(members.pop_if(|&mut lowest| held < share && held + sizes[lowest].height <= room));
            let width = taken.iter().map(|&item| sizes[item].width).max().unwrap_or(0);
            let column =
                ItemBox::stack(kind, bin.x + x, floor, width, taken.into_iter().map(|item| (item, sizes[item])));
            (x, floors[layer.bin]) = (x + width, floors[layer.bin].max(column.spot.top()));
            owed[group] -= column.spot.height as f64;
            columns.extend((!column.items.is_empty()).then_some(column));
        }
    }
    (columns, groups.into_iter().flat_map(|group| group.members).collect())
}

impl PartialPacking<'_> {
    /// Packs `items` into the free boxes with [`pack`], and returns those left over. With `upright`
    /// the axes are swapped: heights are grouped, and a configuration is a column.
    pub(super) fn put_layers(&mut self, kind: &'static str, items: &[usize], upright: bool) -> Vec<usize> {
        let sizes: Vec<Size> = self.sizes.iter().map(|&size| if upright { size.turned() } else { size }).collect();
        let (mut waiting, most_bins) = (items.to_vec(), LEAST_BINS.max(self.input.caps.groups / GROUPS_PER_BIN));
        for _ in 0..ROUNDS {
            let Some(smallest) = least_sides(waiting.iter().map(|&item| self.sizes[item])) else { break };
            let bins: Vec<Spot> = self
                .free_boxes(smallest, most_bins as usize)
                .into_iter()
                .map(|bin| if upright { bin.transposed() } else { bin })
                .collect();
            let columns;
            (columns, waiting) = pack(kind, &waiting, &sizes, &bins, self.input, &mut self.effort);
            if columns.is_empty() {
                break;
            }
            columns.into_iter().for_each(|column| self.put(if upright { column.transposed() } else { column }));
        }
        waiting
    }
}
