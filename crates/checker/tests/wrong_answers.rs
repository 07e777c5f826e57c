//! The checker must reject every kind of wrong answer, and agree with a cell-by-cell count.

use peakpack_checker::{check, check_refutation};
use peakpack_model::{Decimal, Instance, InstanceSpec, ItemSpec, Objective, Placement, Problem, Size, Value};

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

/// A placement from "x y width height", with `-` for an absent coordinate.
fn placed(text: &str) -> Placement {
    let fields: Vec<Option<Decimal>> = text.split(' ').map(|field| field.parse().ok()).collect();
    let mut placement = Placement::default();
    (placement.x, placement.y) = (fields[0], fields[1]);
    (placement.width, placement.height) = (fields[2].unwrap(), fields[3].unwrap());
    placement
}

fn pair(problem: Problem) -> InstanceSpec {
    InstanceSpec::new(problem, 5, [ItemSpec::new(3, 2), ItemSpec::new(2, 4)])
}

fn verdict(spec: &InstanceSpec, placements: &[Placement]) -> String {
    match check(&Instance::new(spec.clone()).unwrap(), placements) {
        Ok(checked) => checked.value.to_string(),
        Err(fault) => fault.to_string(),
    }
}

#[test]
fn strip_faults_are_named() {
    let cases = [
        ("3 0 2 4", "4"),
        ("0.5 2.25 2 4", "6.25"),
        ("2 1 2 4", "item 1 overlaps item 2"),
        ("2.999 0 2 4", "item 1 overlaps item 2"),
        ("4 0 2 4", "item 2 leaves the width [0, 5)"),
        ("-1 2 2 4", "item 2 leaves the width [0, 5)"),
        ("3 -1 2 4", "item 2 lies below 0"),
        ("- 2 2 4", "item 2 has no x"),
        ("0 2 4 2", "item 2 has the size 4 × 2, which is not a shape that it may take"),
        ("0 1e38 2 4", "item 2 has 100000000000000000000000000000000000000, too large or fine to check exactly"),
    ];
    for (second, expected) in cases {
        assert_eq!(verdict(&pair(Problem::Strip), &[placed("0 0 3 2"), placed(second)]), expected);
    }
    assert_eq!(verdict(&pair(Problem::Strip), &[placed("0 0 3 2")]), "there are 1 placements for 2 items");
}

#[test]
fn demand_keeps_windows_and_slots() {
    let mut spec = pair(Problem::Demand);
    spec.items[1] = ItemSpec::new(2, 4).window(1, 4);
    let with_start =
        |spec: &InstanceSpec, start| verdict(spec, &[placed("0 - 3 2"), placed(&format!("{start} - 2 4"))]);
    assert_eq!(with_start(&spec, "2"), "6");
    assert_eq!(with_start(&spec, "0"), "item 2 starts at 0 and leaves its window [1, 4)");
    assert_eq!(with_start(&spec, "3"), "item 2 starts at 3 and leaves its window [1, 4)");
    assert_eq!(with_start(&spec, "1.5"), "item 2 starts at 1.5, between two time slots");
    spec.objective = Objective::Cost;
    assert_eq!(with_start(&spec, "2"), (4 + 4 + 36 + 16).to_string());
    spec.alpha = Some(number("1.5"));
    let cost: f64 = with_start(&spec, "2").parse().unwrap();
    assert!((cost - (2.0 * 2f64.powf(1.5) + 6f64.powf(1.5) + 8.0)).abs() < 1e-12);
}

#[test]
fn parallel_jobs_keep_to_their_machines() {
    let on = |text, ranges: &[(u64, u64)]| {
        let mut placement = placed(text);
        placement.machines = Some(ranges.iter().map(|&(from, to)| (from.into(), to.into())).collect());
        placement
    };
    let mut spec = pair(Problem::Parallel);
    let beside = |ranges| verdict(&spec, &[on("- 0 3 2", &[(1, 4)]), on("- 0 2 4", ranges)]);
    assert_eq!(beside(&[(0, 1), (4, 5)]), "4");
    assert_eq!(beside(&[(0, 2)]), "item 1 shares a machine with item 2");
    assert_eq!(beside(&[(0, 1), (0, 1)]), "item 2 shares a machine with item 2");
    assert_eq!(beside(&[(0, 1)]), "item 2 names 1 machines and needs 2");
    assert_eq!(beside(&[(4, 6)]), "item 2 names [4, 6), which is no range of machines");
    spec.width = 4.into();
    let unnamed = [placed("- 0 3 2"), placed("- 1 2 4")];
    assert_eq!(verdict(&spec, &unnamed), "at time 1 the jobs use 5 machines, and there are 4");
}

#[test]
fn overlap_agrees_with_counting_cells() {
    let sizes = [(1, 3), (3, 1), (2, 2)];
    let instance = InstanceSpec::new(Problem::Strip, 6, sizes.map(|(width, height)| ItemSpec::new(width, height)));
    let instance = Instance::new(instance).unwrap();
    for code in 0..4u64.pow(6) {
        let (mut cells, mut placements, mut top) = (Vec::new(), Vec::new(), 0);
        for (index, (width, height)) in sizes.into_iter().enumerate() {
            let (x, y) = (code >> (4 * index) & 3, code >> (4 * index + 2) & 3);
            cells.extend((0..width * height).map(|cell| (x + cell % width, y + cell / width)));
            placements.push(placed(&format!("{x} {y} {width} {height}")));
            top = top.max(y + height);
        }
        cells.sort_unstable();
        cells.dedup();
        let expected = (cells.len() == 10).then_some(Value::from(top));
        assert_eq!(check(&instance, &placements).ok().map(|checked| checked.value), expected);
    }
}

#[test]
fn refutations_pass_only_if_every_line_follows() {
    let all_four = [1, 2, 0, 1, -2, 0, -1, 2, 0, -1, -2, 0];
    let verdict = |formula: &[i32], text: &str| {
        check_refutation(formula, text.as_bytes(), 1 << 20).map_err(|fault| fault.to_string())
    };
    assert_eq!(verdict(&all_four, "1 0\nd 1 2 0\n0\n"), Ok(()));
    assert_eq!(verdict(&[1, 0, -1, 0], ""), Ok(()));
    let rejected = [
        (&all_four[..], "", "ends without a contradiction"),
        (&all_four, "0\n", "line 1 of the refutation does not follow"),
        (&all_four, "d 2 1 0\n1 0\n0\n", "line 2 of the refutation does not follow"),
        (&all_four[..9], "1 0\n0\n", "line 2 of the refutation does not follow"),
        (&all_four, "1\n", "ends in 0"),
        (&all_four, "3 0\n", "names a variable"),
        (&all_four, "one 0\n", "is not a clause"),
    ];
    for (formula, text, expected) in rejected {
        assert!(verdict(formula, text).unwrap_err().contains(expected), "{text}");
    }
}

#[test]
fn jobs_keep_their_blocks_of_machines_exactly_if_those_are_apart() {
    let sizes = [(1, 3), (3, 1), (2, 2)];
    let [strip, parallel] = [Problem::Strip, Problem::Parallel].map(|problem| {
        Instance::new(InstanceSpec::new(problem, 5, sizes.map(|(width, height)| ItemSpec::new(width, height)))).unwrap()
    });
    for code in 0..4u64.pow(6) {
        let spot = |(index, (width, height))| {
            Size::new(width, height).at(code >> (4 * index) & 3, code >> (4 * index + 2) & 3)
        };
        let layout = Vec::from_iter(sizes.into_iter().enumerate().map(spot));
        let (jobs, rectangles) = (parallel.sizes(), strip.sizes());
        let placements = jobs.placements_in_blocks(&layout);
        if let Ok(packed) = check(&strip, &rectangles.placements(&layout)) {
            let blocks = layout.iter().map(|spot| Some(vec![(spot.x.into(), spot.right().into())]));
            assert!(placements.iter().map(|placement| placement.machines.clone()).eq(blocks));
            assert_eq!(check(&parallel, &placements), Ok(packed));
        } else {
            assert_eq!(placements, jobs.placements(&layout));
        }
    }
}
