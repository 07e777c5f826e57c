//! Windows for the narrow jobs: §6.2.4 to §6.2.6 and §6.3.3 of the thesis, after Epstein and Levin.
//!
//! A row of the configuration LP keeps only its wide jobs. The machines and the resource that they leave are its
//! *window*. Few windows are kept, so a second LP has a basic solution with few rows and few split groups.

use std::collections::BTreeMap;

use peakpack_core::lp::configuration::Layer;
use peakpack_core::lp::simplex::{Row, Simplex, TOLERANCE};
use peakpack_core::outcome::{Effort, ItemBox};
use peakpack_model::ClusterTask;

use super::plan::Plan;
use super::rows::row_width;
use crate::schemes::box_dp::fill;
use crate::schemes::input::SchemeInput;
use crate::schemes::rounding::Group;

/// The cost of a unit of time that the LP does not serve. Serving it costs at most 1.
const UNSERVED_PENALTY: f64 = 2.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Window {
    pub(super) width: u64,
    pub(super) machines: u64,
}

/// The wide jobs of some rows.
pub(super) struct WidePart {
    items: Vec<(usize, u64)>,
    pub(super) height: f64,
    /// All that they leave.
    pub(super) main_window: Window,
}

/// Lemma 6.4, where the first `wide` groups are wide.
pub(super) fn wide_parts(task: &ClusterTask, rows: &[Layer], groups: &[Group], wide: usize) -> Vec<WidePart> {
    let mut heights = BTreeMap::from([(Vec::new(), 0.0)]);
    for row in rows {
        let mut items = Vec::from_iter(row.items.iter().copied().filter(|item| item.0 < wide));
        items.sort_unstable();
        *heights.entry(items).or_default() += row.height;
    }
    let part = |(items, height): (Vec<(usize, u64)>, f64)| {
        let machines = task.most_at_once() - items.iter().map(|item| item.1).sum::<u64>();
        WidePart { main_window: Window { width: task.width - row_width(&items, groups), machines }, items, height }
    };
    heights.into_iter().map(part).collect()
}

/// The windows that remain when those of `parts` are stacked by width and shifted by one step, for δ = 1/`delta`.
///
/// Lemma 6.10, for m > 1/δ²: all give up 1/δ machines and form one stack, with steps of δ times its height.
/// Lemma 6.5 otherwise: there is a stack for each number of machines, with steps of δ² times the height of all.
pub(super) fn merged(task: &ClusterTask, parts: &[WidePart], delta: u64) -> Vec<Window> {
    let (machines, whole_height) = (task.most_at_once(), parts.iter().map(|part| part.height).sum::<f64>());
    let has_one_stack = machines > delta * delta;
    let step = whole_height / if has_one_stack { delta } else { delta * delta } as f64;
    let mut stacks = BTreeMap::<u64, Vec<&WidePart>>::new();
    for part in parts.iter().filter(|part| !part.items.is_empty()) {
        stacks.entry(if has_one_stack { machines - delta } else { part.main_window.machines }).or_default().push(part);
    }
    let mut windows = vec![Window { width: 0, machines: 0 }, Window { width: task.width, machines }];
    for (machines, mut stack) in stacks {
        stack.sort_by_key(|part| std::cmp::Reverse(part.main_window.width));
        let mut end = 0.0;
        for part in stack {
            let start = end;
            end += part.height;
            if (end / step).floor() > (start / step).floor() {
                windows.push(Window { width: part.main_window.width, machines });
            }
        }
    }
    windows.sort_unstable();
    windows.dedup();
    windows
}

#[derive(Clone, Copy, Default)]
enum Column {
    /// A wide part runs beside a window.
    Beside { part: usize, window: usize },
    /// Some of a narrow group runs in a window.
    Within { group: usize, window: usize },
    #[default]
    Other,
}

/// A basic solution of the LP (6.6) to (6.11).
pub(super) struct Solved {
    /// Each has its window as its bin.
    rows: Vec<Layer>,
    /// For each window, the time that it gives to narrow groups, the widest first.
    shares: Vec<Vec<(usize, f64)>>,
}

/// The LP has a row for each group, and two for each window: its machines and its resource must last for its jobs.
pub(super) fn solve(
    (parts, windows): (&[WidePart], &[Window]),
    (groups, wide): (&[Group], usize),
    input: &SchemeInput,
    effort: &mut Effort,
) -> Solved {
    let unit = groups.iter().map(|group| group.height as f64).fold(1.0, f64::max);
    let demands = groups.iter().map(|group| Row::at_least(group.height as f64 / unit, UNSERVED_PENALTY));
    let mut simplex = Simplex::unevenly_raised(demands.chain(windows.iter().flat_map(|_| [Row::at_most(0.0); 2])));
    let mut columns = Vec::new();
    for (window, own) in windows.iter().enumerate() {
        let [machine_row, width_row] = [0, 1].map(|row| groups.len() + 2 * window + row);
        for (part, wide_part) in parts.iter().enumerate() {
            if own.width <= wide_part.main_window.width && own.machines <= wide_part.main_window.machines {
                let served = wide_part.items.iter().map(|&(group, copies)| (group, copies as f64));
                let entries = Vec::from_iter(served.chain([(machine_row, -1.0), (width_row, -1.0)]));
                columns.push((entries, 1.0, Column::Beside { part, window }));
            }
        }
        for group in (wide..groups.len()).filter(|&group| groups[group].width <= own.width && own.machines > 0) {
            let width = groups[group].width as f64 / own.width.max(1) as f64;
            let entries = vec![(group, 1.0), (machine_row, 1.0 / own.machines as f64), (width_row, width)];
            columns.push((entries, 0.0, Column::Within { group, window }));
        }
    }
    let pivot_work = simplex.pivot_work() + columns.iter().map(|column| column.0.len() as u64).sum::<u64>();
    for _ in (0..input.caps.lp_work / pivot_work).take_while(|_| !input.stop.is_due()) {
        if !simplex.enter_first_unit() && !simplex.enter_best(&columns) {
            break;
        }
        effort.lp_columns += 1;
    }
    let mut solved = Solved { rows: Vec::new(), shares: vec![Vec::new(); windows.len()] };
    for (&column, value) in simplex.basis().filter(|entry| entry.1 > TOLERANCE) {
        match column {
            Column::Beside { part, window } => {
                solved.rows.push(Layer { bin: window, items: parts[part].items.clone(), height: value * unit });
            }
            Column::Within { group, window } => solved.shares[window].push((group, value * unit)),
            Column::Other => {}
        }
    }
    solved.shares.iter_mut().for_each(|shares| shares.sort_by_key(|share| share.0));
    solved
}

/// Cuts `shares` into stacks of `height`. The widest stacks are dropped until the others fit `window`.
fn stacks(shares: &[(usize, f64)], height: f64, window: Window, groups: &[Group]) -> Vec<Vec<(usize, f64)>> {
    let (mut stacks, mut room) = (Vec::<Vec<_>>::new(), 0.0);
    for &(group, mut time) in shares {
        // No group fills more stacks than it has jobs.
        time = time.min(height * groups[group].members.len() as f64);
        while time >= 0.5 {
            if room < 0.5 {
                stacks.push(Vec::new());
                room = height;
            }
            let part = time.min(room);
            stacks.last_mut().expect("a stack is open").push((group, part));
            (time, room) = (time - part, room - part);
        }
    }
    let widths = stacks
        .iter()
        .rev()
        .scan(window.width, |left, stack| left.checked_sub(groups[stack[0].0].width).map(|rest| *left = rest));
    let kept = (widths.count() as u64).min(window.machines) as usize;
    stacks.split_off(stacks.len() - kept)
}

impl Plan<'_> {
    /// Lemmas 6.6 and 6.11: the rows of one window follow each other, and its narrow jobs stand beside them in stacks.
    /// Returns the jobs that are left.
    pub(super) fn put_windows(
        &mut self,
        Solved { rows, shares }: Solved,
        windows: &[Window],
        mut groups: Vec<Group>,
        input: &SchemeInput,
    ) -> Vec<usize> {
        let (sizes, mut floors, mut floor) = (&self.task.jobs, Vec::new(), 0.0);
        // How much time the stacks of each group so far were meant to hold, less what they do hold.
        let mut owed = vec![0.0; groups.len()];
        for (index, (&window, shares)) in windows.iter().zip(shares).enumerate() {
            let height: f64 = rows.iter().filter(|row| row.bin == index).map(|row| row.height).sum();
            let mut x = self.task.width - window.width;
            for stack in stacks(&shares, height, window, &groups) {
                let mut start = floor as u64;
                for &(group, time) in &stack {
                    owed[group] += time;
                    let (share, members) = (owed[group].min(height).round() as u64, &mut groups[group].members);
                    let taken = fill(share, members, |job| sizes[job].height, input, &mut self.effort);
                    let width = taken.iter().map(|&job| sizes[job].width).max().unwrap_or(0);
                    let column =
                        ItemBox::stack("narrow", x, start, width, taken.into_iter().map(|job| (job, sizes[job])));
                    (owed[group], start) = (owed[group] - column.spot.height as f64, column.spot.top());
                    self.boxes.extend((!column.items.is_empty()).then_some(column));
                }
                x += groups[stack[0].0].width;
            }
            floors.push(floor as u64);
            floor += height;
        }
        self.put_rows("wide", rows, groups, &floors, input)
    }
}
