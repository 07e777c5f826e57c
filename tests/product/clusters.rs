//! The resource problem and several clusters, through each command.

use crate::workspace::Workspace;

const FORMS: [&str; 4] = [
    "full-resource --items 9 --machines 3",
    "full-resource --items 10 --machines 2 --clusters 2",
    "full-clusters --items 9 --problem parallel",
    "full-clusters --items 9 --problem strip",
];

#[test]
fn a_planted_optimum_is_proven_checked_bounded_and_drawn() {
    let space = Workspace::new();
    for form in FORMS {
        let planted = space.json(&format!("generate {form}"));
        space.write("jobs.json", planted.to_string());
        let optimum = &planted["known"]["upper"];
        let answer = space.json("solve jobs.json --json -o answer.csv");
        assert_eq!((&answer["status"], &answer["objective"]), (&"optimal".into(), optimum), "{form}");
        assert_eq!(&space.json("check jobs.json answer.csv --json")["objective"], optimum);
        assert_eq!(&space.json("bounds jobs.json --json")["lower_bound"], optimum);
        let picture = space.ok("draw jobs.json answer.csv");
        assert!(picture.contains("class=\"border\""));
        assert_eq!(picture.contains("resource in use"), form.starts_with("full-resource"));
        space.fails("solve jobs.json --proof proof", 2, "no proof is offered");
        space.fails("export jobs.json --as lp", 2, "`export` is not supported");
        space.fails("solve jobs.json --algorithm nfdh", 2, "`auto`");
    }
}

#[test]
fn the_checker_names_each_fault_of_a_cap_and_of_clusters() {
    let space = Workspace::new();
    let items = r#"[{"width": 0, "height": 2, "count": 2}, {"width": 3, "height": 2, "count": 2}]"#;
    space.write(
        "jobs.json",
        format!(r#"{{"problem": "resource", "width": 4, "machines": 2, "clusters": 2, "items": {items}}}"#),
    );
    let write = |places: [(u64, &str); 4]| {
        let entry = |((cluster, more), width)| {
            format!(r#"{{"cluster": {cluster}, "y": 0, "width": {width}, "height": 2{more}}}"#)
        };
        space.write(
            "answer.json",
            format!("[{}]", Vec::from_iter(places.into_iter().zip([0, 0, 3, 3]).map(entry)).join(",")),
        );
    };
    let on = [
        r#", "machines": [[0, 1]]"#,
        r#", "machines": [[1, 2]]"#,
        r#", "machines": [[2, 3]]"#,
        r#", "machines": [[0, 2]]"#,
    ];
    write([(0, ""), (1, ""), (0, ""), (1, "")]);
    assert_eq!(space.json("check jobs.json answer.json --json")["objective"], 2);
    for (places, cause) in [
        ([(0, ""), (0, ""), (0, ""), (1, "")], "in cluster 0"),
        ([(0, ""), (0, ""), (1, ""), (1, "")], "in cluster 1"),
        ([(0, ""), (2, ""), (0, ""), (1, "")], "past the instance's 2 `clusters`"),
        ([(0, on[0]), (1, on[0]), (0, on[0]), (1, on[1])], "machine"),
        ([(0, on[0]), (1, on[0]), (0, on[2]), (1, on[1])], "machine"),
        ([(0, on[3]), (1, on[0]), (0, on[1]), (1, on[1])], "machine"),
    ] {
        write(places);
        space.fails("check jobs.json answer.json", 1, cause);
    }
    space.write("answer.json", space.read("answer.json").replace(r#""cluster": 1, "#, ""));
    space.fails("check jobs.json answer.json", 1, "has no cluster");
}

#[test]
fn a_schedule_in_clock_times_keeps_its_clusters() {
    let space = Workspace::new();
    space.write("jobs.csv", "job,duration,resource\na,1h,3\nb,90m,3\nc,30m,0\nd,1h,2\n");
    let options = "--problem resource --machines 2 --clusters 2 --width 4 --slot 30m";
    assert_eq!(space.json(&format!("solve jobs.csv {options} --json -o schedule.csv"))["objective"], 4);
    assert_eq!(space.json(&format!("check jobs.csv schedule.csv {options} --json"))["objective"], 4);
}

#[test]
fn a_study_takes_machines_and_clusters_from_its_experiment() {
    let space = Workspace::new();
    let families = "[[families]]\nname = 'resource-jobs'\nitems = 8\nmachines = 3\nseeds = 2\nalgorithms = ['list']\n\
                    [[families]]\nname = 'full-clusters'\nitems = 8\nclusters = 2\nseeds = 2\nalgorithms = ['widest-first']";
    space.write("study.toml", format!("format = 1\n{families}"));
    space.ok("ratios study.toml --out study");
    let rows = space.read("study/ratios.csv");
    assert_eq!([",list,", ",widest-first,"].map(|name| rows.matches(name).count()), [2, 2], "{rows}");
    assert!(space.read("study/report.html").contains("resource in use"));
}

#[test]
fn an_exhaustive_hunt_finds_the_worst_ratio_and_annealing_keeps_a_witness() {
    let space = Workspace::new();
    let reason = |arguments: &str| {
        space.ok(&format!("hunt {arguments} --threads 1 -o worst.json"));
        space.json("convert worst.json")["known"]["reason"].as_str().unwrap().to_owned()
    };
    // Two machines alone give Graham's 3/2, which is also 3 − 3/m.
    let found = reason("--algorithm list --machines 2 --exhaustive --items 3 --max-width 2 --max-height 2");
    assert!(found.contains("3 against 2") && found.contains("2 machines"), "{found}");
    for target in ["list --machines 3", "widest-first --clusters 3", "cluster-partition --problem strip --clusters 2"] {
        let found = reason(&format!("--algorithm {target} --items 6 --iteration-limit 2"));
        assert!(found.contains("(proven)") && !found.contains("none found"), "{found}");
        space.write("start.json", space.read("worst.json"));
        assert!(
            !reason(&format!("--algorithm {target} --start start.json --iteration-limit 1")).contains("none found")
        );
    }
}
