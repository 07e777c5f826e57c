//! Knapsacks that also cap the number of items: the rows of `resource`.
//!
//! Source: the problem is that of Caprara, Kellerer, Pferschy and Pisinger, "Approximation algorithms for knapsack
//! problems with cardinality constraints". This search stands in for the approximation in §6.4 of the thesis.
//! Idea: charge a *toll* for each item taken. What is left is a plain knapsack, and its value plus the toll for all
//! places bounds the real one. The best toll is the dual value of the cap in the linear relaxation.

use super::knapsack::{KnapsackItem, NEGLIGIBLE, frontier};

/// The toll is found by so many bisections.
const BISECTIONS: u32 = 14;

/// The dual values of the linear relaxation.
#[derive(Clone, Copy)]
pub struct Duals {
    pub toll: f64,
    per_size: f64,
}

/// How many copies of `item` one knapsack can hold.
fn usable<V>(item: &KnapsackItem<V>, capacity: u64, most: u64) -> u64 {
    item.copies.min(most).min(capacity.checked_div(item.size).unwrap_or(u64::MAX))
}

pub fn duals(items: &[KnapsackItem<f64>], capacity: u64, most: u64) -> Duals {
    let mut paying = Vec::with_capacity(items.len());
    // The number of items that the fractional knapsack takes under a toll, and the density at which it stops.
    let mut relaxed = |toll: f64| {
        paying.clear();
        let entry = |item: &KnapsackItem<f64>| {
            ((item.value - toll) / item.size as f64, item.size as f64, usable(item, capacity, most) as f64)
        };
        paying.extend(items.iter().filter(|item| item.value > toll).map(entry));
        paying.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
        let (mut room, mut count) = (capacity as f64, 0.0);
        for &(density, size, copies) in &paying {
            if size * copies > room {
                return (count + room / size, density);
            }
            (room, count) = (room - size * copies, count + copies);
        }
        (count, 0.0)
    };
    let (mut low, mut high) = (0.0, items.iter().map(|item| item.value).fold(0.0, f64::max));
    if relaxed(0.0).0 <= most as f64 {
        high = 0.0;
    }
    for _ in (0..BISECTIONS).take_while(|_| most < u64::MAX) {
        let toll = (low + high) / 2.0;
        *if relaxed(toll).0 > most as f64 { &mut low } else { &mut high } = toll;
    }
    Duals { toll: high, per_size: relaxed(high).1 }
}

/// A depth-first search for at most `most` items, which is exact unless it runs out of `steps`.
/// Returns the value, and how many copies of which items it takes. A size may be 0.
pub fn search(items: &[KnapsackItem<f64>], capacity: u64, most: u64, steps: &mut u64) -> (f64, Vec<(usize, u64)>) {
    let Duals { toll, per_size } = duals(items, capacity, most);
    *steps = steps.saturating_sub(u64::from(BISECTIONS) * items.len() as u64);
    let gain = |index: usize| items[index].value - toll - per_size * items[index].size as f64;
    let mut order =
        Vec::from_iter((0..items.len()).filter(|&at| items[at].value > NEGLIGIBLE && items[at].size <= capacity));
    order.sort_by(|&one, &other| gain(other).total_cmp(&gain(one)));
    // For each place in the order, the most that the items from there on gain over the dual values.
    let mut later_gains = vec![0.0; order.len() + 1];
    for (place, &index) in order.iter().enumerate().rev() {
        later_gains[place] =
            later_gains[place + 1] + gain(index).max(0.0) * usable(&items[index], capacity, most) as f64;
    }
    let (mut best, mut taken) = ((0.0, Vec::new()), Vec::<(usize, u64)>::new());
    let (mut next, mut room, mut places, mut value) = (0, capacity, most, 0.0);
    loop {
        while let Some(&index) = order.get(next).filter(|_| places > 0) {
            // Past the items that gain, taking anything at all loses at least what this one does.
            let gains =
                if gain(index) > 0.0 { later_gains[next].min(gain(index) * places as f64) } else { gain(index) };
            if value + toll * places as f64 + per_size * room as f64 + gains <= best.0 + NEGLIGIBLE {
                break;
            }
            *steps = steps.saturating_sub(1);
            let copies = usable(&items[index], room, places);
            (room, places) = (room - copies * items[index].size, places - copies);
            value += copies as f64 * items[index].value;
            taken.extend((copies > 0).then_some((next, copies)));
            next += 1;
        }
        if value > best.0 {
            best = (value, taken.iter().map(|&(place, copies)| (order[place], copies)).collect());
        }
        let Some((place, copies)) = taken.pop().filter(|_| *steps > 0) else { return best };
        *steps -= 1;
        taken.extend((copies > 1).then_some((place, copies - 1)));
        let item = &items[order[place]];
        (next, room, places, value) = (place + 1, room + item.size, places + 1, value - item.value);
    }
}

/// The greatest value of at most `most` items, in integers. `None` if that takes more than `work` steps.
pub fn best_value(items: &[KnapsackItem<u64>], capacity: u64, most: u64, mut work: usize) -> Option<u64> {
    // For each number of items, the list of [`frontier`] for at most so many.
    let mut lists = vec![frontier(&[], capacity, 0)?; usize::try_from(most).ok().filter(|&most| most < work)? + 1];
    for item in items.iter().filter(|item| item.value > 0) {
        let (mut left, mut bundle) = (usable(item, capacity, most), 1);
        while left > 0 {
            let copies = bundle.min(left);
            (left, bundle) = (left - copies, 2 * bundle);
            let (size, value) = (copies * item.size, copies.checked_mul(item.value)?);
            for count in (copies as usize..lists.len()).rev() {
                let (fewer, own) = lists.split_at_mut(count);
                let (fewer, own) = (&fewer[count - copies as usize], &mut own[0]);
                work = work.checked_sub(fewer.len() + own.len())?;
                fewer[fewer.len() - 1].1.checked_add(value)?;
                own.extend(
                    fewer.iter().map(|entry| (entry.0 + size, entry.1 + value)).filter(|entry| entry.0 <= capacity),
                );
                own.sort_by_key(|entry| (entry.0, std::cmp::Reverse(entry.1)));
                own.dedup_by(|later, earlier| later.1 <= earlier.1);
            }
        }
    }
    Some(lists.last()?.last()?.1)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn both_solvers_agree_with_all_subsets() {
        let mut random = peakpack_testkit::random(8);
        for _ in 0..1500 {
            let (capacity, most) = (random.random_range(0..40), random.random_range(1..6));
            let mut item = |_| {
                let size = random.random_range(0..20);
                KnapsackItem { size, value: size + random.random_range(0..12), copies: random.random_range(1..3) }
            };
            let items = Vec::from_iter((0..6).map(&mut item));
            let copies = Vec::from_iter(items.iter().flat_map(|item| std::iter::repeat_n(item, item.copies as usize)));
            let total = |set: u32, measure: fn(&KnapsackItem<u64>) -> u64| -> u64 {
                (0..copies.len()).filter(|index| set >> index & 1 == 1).map(|index| measure(copies[index])).sum()
            };
            let fits = |&set: &u32| u64::from(set.count_ones()) <= most && total(set, |item| item.size) <= capacity;
            let best = (0..1 << copies.len()).filter(fits).map(|set| total(set, |item| item.value)).max().unwrap();
            assert_eq!(best_value(&items, capacity, most, usize::MAX), Some(best));
            let priced = Vec::from_iter(items.iter().map(|item| item.with_value(item.value as f64)));
            let (value, taken) = search(&priced, capacity, most, &mut { u64::MAX });
            assert_eq!(value, best as f64, "{items:?} {capacity} {most}");
            assert!(taken.iter().map(|entry| entry.1).sum::<u64>() <= most);
            assert!(taken.iter().map(|&(item, copies)| items[item].size * copies).sum::<u64>() <= capacity);
        }
    }
}
