//! `machines` and `clusters` in each format.

use peakpack_testkit::clusters::{Form, cases};

use super::*;

const UPMR: &str = "3\t2\t1\n2\n\t0\t28\t1\t20\n\t0\t7\t1\t6\n\t1\t3\t0\t5\nResources\n1\nR0\n10\n\t0\t6\t1\t1\n\t0\t0\t1\t3\n\t0\t3\t1\t6\n";

#[test]
fn the_public_layout_takes_machine_0_and_says_so() {
    let changed = |old: &str, new: &str| UPMR.replacen(old, new, 1);
    assert_cases(&[
        (UPMR.to_owned(), "", "10 6×28 0×7 3×5"),
        (UPMR.replace('\n', "\r\n\r\n").replace('\t', "  "), "--format upmr --width 12", "12 6×28 0×7 3×5"),
        (changed("Resources\n1", "Resources\n2"), "", "refused: line 7 & 2 resources"),
        (changed("3\t2", "4\t2"), "", "refused: line 6 & job 4 of 4"),
        (changed("3\t2", "2\t2"), "", "refused: line 5 & `Resources` after 2 jobs"),
        (changed("\n2\n", "\n3\n"), "", "refused: line 2 & 3 machines"),
        (changed("1\t20", "0\t20"), "", "refused: line 3 & each once"),
        (changed("0\t6\t1\t1", "0\t11\t1\t1"), "", "refused: line 10 & 11 units of the resource"),
        (changed("\t0\t3\t1\t6\n", ""), "", "refused: ends before & job 3 of 3"),
        (format!("{UPMR}0 1 1 1\n"), "", "refused: line 13 & goes on"),
        ("2 3 1\n3\n0 5 1 5 2 5\n".to_owned(), "", "refused: ends before & job 2 of 2"),
    ]);
    let input = parse(UPMR, &ReadOptions::default()).unwrap();
    assert_eq!((input.stated_problem, input.instance.spec().machines), (Problem::Resource, Some(2)));
    assert_noted(UPMR, "", &["upmr", "machine 0"]);
}

#[test]
fn a_table_of_the_resource_problem_has_needs_and_durations() {
    let resource = "--problem resource --machines 2 --width 10";
    assert_cases(&[
        ("duration,resource\n5,3\n", resource, "10 3×5"),
        ("job,demand,time\na,3,5\n", resource, "10 3×5"),
        ("duration,power (kW)\n5,3\n", resource, "10 3×5"),
        ("width,height,instance_machines\n3,5,2\n", "--width 10", "10 3×5"),
        ("width,height\n3,5\n", "--problem resource --width 10", "refused: --machines"),
        ("width,height,machines\n3,5,2\n", resource, "refused: holds one machine & instance_machines=machines"),
        ("duration,cores\n5,3\n", &format!("{resource} --columns machines=cores"), "10 3×5"),
        ("width,height,instance_machines\n3,5,2\n3,5,4\n", "--width 10", "refused: line 3 & instance_machines"),
        ("width,height,instance_machines\n3,5,2\n", "--width 10 --problem parallel", "refused: `machines` belongs"),
        ("width,height,clusters\n3,5,1.5\n", "--width 10", "refused: whole numbers"),
        ("width,height,number of clusters\n3,5,2\n", "--width 10", "refused: may hold the number of clusters"),
        ("resource,duration,load\n4,1,1\n", resource, "refused: `resource` may hold the need"),
        ("resource,duration,load\n4,1,1\n", &format!("{resource} --columns width=resource"), "10 4×1"),
        ("resource,width,height\n4,1,1\n", resource, "refused: `resource` may hold the need"),
        ("resource,duration\n4,1\n", "--machines 2 --width 10", "refused: give --problem resource"),
        ("width,height,clusters\n3,5,north\n", "--width 10", "10 3×5"),
        ("width,height,cluster\n3,5,2\n", "--width 10", "10 3×5"),
    ]);
}

#[test]
fn what_clusters_and_the_resource_problem_lack_is_refused_by_name() {
    let json = |fields: &str, item: &str| format!(r#"{{"width": 5, {fields}, "items": [{{{item}}}]}}"#);
    let (size, modes) = (r#""width": 1, "height": 1"#, r#""modes": [{"width": 1, "height": 1}]"#);
    assert_cases(&[
        (json(r#""clusters": 2"#, size), "--rotation", "refused: `rotation` & `clusters`"),
        (json(r#""clusters": 2, "problem": "parallel""#, modes), "", "refused: `modes` & `clusters`"),
        (json(r#""clusters": 2"#, size), "--problem demand", "refused: `clusters` & demand"),
        (json(r#""clusters": 0"#, size), "", "refused: `clusters` is 0"),
        (json(r#""machines": 2"#, size), "", "refused: `machines` belongs"),
        (json(r#""machines": -2"#, size), "--problem resource", "refused: whole numbers"),
        (json(r#""machines": 2"#, modes), "--problem resource", "refused: `modes`"),
        (json(r#""machines": 2"#, size), "--problem resource --rotation", "refused: `rotation`"),
        (json(r#""machines": 2, "contiguous": true"#, size), "--problem resource", "refused: `contiguous`"),
    ]);
}

#[test]
fn instances_and_solutions_read_back_the_same_as_json_and_as_csv() {
    for case in Form::ALL.into_iter().flat_map(|form| &cases(form)[..25]) {
        let json = instance_json(&case.instance).to_string();
        assert!(json.starts_with(r#"{"format": 3, "#));
        let input = parse(convert(&case.instance, Format::Csv).unwrap().to_string(), &ReadOptions::default()).unwrap();
        assert_eq!(instance_json(&input.instance).to_string(), json);
        assert!(convert(&case.instance, Format::Plain).is_err());
        let solution = solve(&input.instance, &Options { threads: Some(1), ..Options::default() }).unwrap();
        for text in [solution.json().to_string(), input.solution_csv(&solution).to_string()] {
            let file = input.adopt(SolutionFile::parse(text.as_bytes()).unwrap()).unwrap();
            assert!(file.problem.is_none_or(|problem| problem == solution.problem), "{text}");
            assert_eq!(file.placements, solution.placements, "{text}");
        }
    }
}

#[test]
fn a_column_of_clusters_is_noted_unless_peakpack_wrote_it() {
    assert_noted("width,height,clusters\n3,5,2\n3,5,\n", "--width 10", &["2 clusters"]);
}

#[test]
fn only_the_resource_problem_reads_a_column_of_single_machines() {
    let verdict = |problem: &str, solution: &str| {
        let input = parse("4\n2\n2 1\n2 1\n", &given(problem)).unwrap();
        input
            .adopt(SolutionFile::parse(solution.as_bytes()).unwrap())
            .and_then(|own| own.check(&input.instance))
            .is_ok()
    };
    let (shared, named) =
        ("x,y,width,height,machine\n0,0,2,1,0\n2,0,2,1,0\n", "y,width,height,machine,cluster\n0,2,1,a,x\n0,2,1,b,x\n");
    let own_field =
        r#"[{"y": 0, "width": 2, "height": 1, "cluster": "x"}, {"y": 0, "width": 2, "height": 1, "cluster": []}]"#;
    assert!([shared, named, own_field].iter().all(|solution| verdict("--problem parallel", solution)));
    assert!([shared, named].iter().all(|solution| !verdict("--problem resource --machines 2", solution)));
}
