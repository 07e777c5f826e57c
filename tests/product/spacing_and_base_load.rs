//! Spacing, base loads and generation, as instance JSON states them.

use serde_json::json;

use crate::workspace::Workspace;

const SPACED: &str = r#"{"width": 100, "spacing": 2,
    "items": [{"id": "a", "width": 60, "height": 40}, {"id": "b", "width": 30, "height": 20}, {"width": 50, "height": 50}]}"#;

const SOLAR: &str = r#"{"problem": "demand", "width": 10,
    "items": [{"id": "sun", "width": 4, "height": -5, "release": 2, "deadline": 6}, {"width": 3, "height": 7}]}"#;

const EXPORTING: &str = r#"{"problem": "demand", "width": 6, "items": [{"width": 2, "height": 3, "count": 2}],
    "base_load": [{"time": 0, "load": -4}, {"time": 2, "load": -10.5}, {"time": 6, "load": 99}]}"#;

fn space() -> Workspace {
    let space = Workspace::new();
    for (name, text) in [("spaced.json", SPACED), ("solar.json", SOLAR), ("exporting.json", EXPORTING)] {
        space.write(name, text);
    }
    space
}

#[test]
fn answers_bounds_and_pictures_are_in_real_sizes() {
    let space = space();
    let answer = space.json("solve spaced.json --json --svg spaced.svg");
    assert_eq!([&answer["objective"], &answer["lower_bound"], &answer["placements"][0]["width"]], [92, 92, 60]);
    assert!(space.read("spaced.svg").contains("a: 60 × 40"));
    let bounds = space.json("bounds spaced.json --json");
    let parameters = &bounds["parameters"];
    assert_eq!([&bounds["bounds"]["tallest"], &parameters["width"], &parameters["max_width"]], [50, 100, 60]);
    space.write("fine.json", SPACED.replace("\"spacing\": 2", "\"spacing\": 0.25"));
    assert_eq!(space.json("solve fine.json --json")["objective"], 90.25);
    space.write("empty.json", r#"{"width": 5, "spacing": 2, "items": [{"width": 5, "height": 0}]}"#);
    assert_eq!(space.json("solve empty.json --json")["objective"], 0);
}

#[test]
fn the_checker_names_the_two_items_that_are_too_close() {
    let space = space();
    let place = |x: f64, y: f64| {
        let sizes = [(0.0, 0.0, 60, 40), (x, y, 30, 20), (50.0, 70.0, 50, 50)];
        let placements = sizes.map(|(x, y, width, height)| json!({"x": x, "y": y, "width": width, "height": height}));
        space.write("answer.json", json!(placements).to_string());
    };
    for (x, y) in [(62.0, 0.0), (0.0, 42.0), (70.0, 48.0), (61.0, 42.0)] {
        place(x, y);
        assert!(space.ok("check spaced.json answer.json").contains("objective 120"));
    }
    for (x, y) in [(61.999, 0.0), (0.0, 40.0), (61.5, 41.5)] {
        place(x, y);
        space.fails("check spaced.json answer.json", 1, r#"item 1 ("a") is closer to item 2 ("b") than the spacing 2"#);
    }
    place(71.0, 0.0);
    space.fails("check spaced.json answer.json", 1, "leaves the width [0, 100)");
}

#[test]
fn generation_keeps_its_placement_and_a_base_load_has_none() {
    let space = space();
    let answer = space.json("solve solar.json --json --svg solar.svg");
    assert_eq!(answer["placements"][0], json!({"id": "sun", "x": 2, "width": 4, "height": -5}));
    assert_eq!(
        [&answer["objective"], &answer["details"]["peak_on_arrival"], &answer["details"]["peak_saved"]],
        [2, 7, 5]
    );
    assert!(space.read("solar.svg").contains("<title>generation</title>"));
    let answer = space.json("solve exporting.json --json -o answer.json");
    assert_eq!((&answer["status"], &answer["objective"]), (&json!("optimal"), &json!(-4)));
    assert_eq!(answer["placements"].as_array().unwrap().len(), 2);
    assert!(space.ok("check exporting.json answer.json").contains("objective -4"));
    assert_eq!(space.json("bounds exporting.json --json")["parameters"]["items"], 2);
    space.fails("solve exporting.json --algorithm nfdh", 2, "each step of the base load");
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name() {
    let space = space();
    let refusals = [
        (
            SPACED,
            ("\"width\": 100", "\"problem\": \"demand\", \"width\": 100"),
            "`spacing` belongs to the strip problem",
        ),
        (SPACED, ("\"spacing\": 2", "\"spacing\": -2"), "the spacing -2 is negative"),
        (SPACED, ("\"spacing\": 2", "\"spacing\": 4611686018427387900"), "the width with the spacing"),
        (SPACED, ("\"spacing\": 2", "\"spacing\": 2e18"), "the sum of the heights"),
        (SPACED, ("\"width\": 60", "\"width\": 101"), "its width 101 is wider than the strip (100)"),
        (SPACED, ("\"height\": 40", "\"height\": -40"), "the height -40 is negative"),
        (SOLAR, ("\"deadline\": 6", "\"deadline\": 7"), "its window [2, 7) must be exactly as long as its width 4"),
        (SOLAR, ("\"width\": 10", "\"width\": 10, \"objective\": \"cost\""), "for the peak objective only"),
        (SOLAR, ("-5", "-3e18, \"count\": 2"), "the sum of the heights"),
        (EXPORTING, ("\"width\": 6", "\"width\": 6, \"objective\": \"cost\""), "step 1 of the base load: the load -4"),
        (EXPORTING, ("demand", "parallel"), "`base_load` belongs to the demand problem"),
        (EXPORTING, ("\"time\": 2", "\"time\": 0"), "step 2 of the base load: the time 0 is not after 0"),
        (EXPORTING, ("\"time\": 0", "\"time\": -1"), "the time -1 is negative"),
        (EXPORTING, ("-10.5", "-1e30"), "at time 2 the size of the base load"),
        (
            EXPORTING,
            ("-4}, {\"time\": 2, \"load\": -10.5", "4e18}, {\"time\": 2, \"load\": -4e18"),
            "the sum of the heights",
        ),
        (EXPORTING, ("\"problem\"", "\"format\": 99, \"problem\""), "this is format 99"),
    ];
    for (text, (old, new), cause) in refusals {
        space.write("bad.json", text.replacen(old, new, 1));
        space.fails("solve bad.json", 2, cause);
    }
    for (name, field) in [("spaced", "`spacing`"), ("solar", "a negative `height`"), ("exporting", "`base_load`")] {
        for target in ["csv", "plain", "2dpacklib"] {
            space.fails(&format!("convert {name}.json --as {target}"), 2, &format!("cannot hold {field}"));
        }
    }
}

/// Each second instance has the task of the first, and another optimum or other placements.
#[test]
fn a_proof_holds_for_its_own_spacing_and_base_load_only() {
    let space = space();
    let enlarged = r#"{"width": 102, "items": [{"width": 62, "height": 42}, {"width": 32, "height": 22}, {"width": 52, "height": 52}]}"#;
    let raised = EXPORTING.replace("-4", "-3").replace("-10.5", "-9.5");
    for (name, other) in [("spaced.json", enlarged), ("exporting.json", &raised)] {
        space.ok(&format!("solve {name} -o answer.json --proof proof"));
        assert!(space.ok(&format!("check {name} answer.json --proof proof")).contains("proven optimal"));
        space.write("other.json", other);
        space.ok("solve other.json -o answer.json");
        space.fails("check other.json answer.json --proof proof", 1, "another instance");
    }
}

#[test]
fn an_optimum_that_is_not_positive_has_no_ratio() {
    let space = space();
    let ended = space.run("ratios solar.json exporting.json --algorithms asap --out study");
    assert_eq!(ended.code, 0, "{}", ended.err);
    let table = space.read("study/ratios.csv");
    assert!(table.contains(",7,2,2,3.500000000,3.500000000,") && table.contains(",2,-4,-4,,,"), "{table}");
    let summary = space.read("study/summary.md");
    assert!(summary.contains("no ratios") && !summary.contains("BROKEN"), "{summary}");
    assert!(space.read("study/report.html").contains("<title>generation</title>"));
}

#[test]
fn a_bare_list_is_an_instance_without_a_width() {
    let space = Workspace::new();
    space.write("list.json", r#"[{"width": 7, "height": 3}, {"width": 2, "height": 8}]"#);
    assert_eq!(space.json("solve list.json --width 10 --json")["objective"], 8);
    space.fails("solve list.json", 2, "--width");
    space.write("list.json", "[]");
    space.fails("solve list.json --width 10", 2, "the list has no items");
}
