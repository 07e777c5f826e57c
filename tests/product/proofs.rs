//! Proofs are accepted as they were written, and in no other form.

use crate::workspace::Workspace;

type Tampering = fn(&str) -> String;

const GAP: &str = "examples/instances/gap-5-4.json";

#[test]
fn bounds_and_refutations_are_checked_for_all_three_problems() {
    let space = Workspace::new();
    let mut reasons = std::collections::BTreeSet::new();
    for (seed, problem) in (0..18).zip(["strip", "demand", "parallel"].into_iter().cycle()) {
        space.ok(&format!("generate class3 --items 7 --seed {seed} --problem {problem} -o instance.json"));
        space.ok("solve instance.json -o answer.json --proof proof");
        assert!(space.ok("check instance.json answer.json --proof proof").contains("proven optimal"));
        reasons.insert(space.read("proof/proof.json").contains("\"refutation\""));
    }
    assert_eq!(reasons.len(), 2);
    space.fails(&format!("solve {GAP} --problem demand --objective cost --proof cost"), 2, "no proof is offered");
}

#[test]
fn a_tampered_proof_and_another_instances_are_rejected() {
    let space = Workspace::new();
    space.ok(&format!("solve {GAP} -o answer.json --proof proof"));
    let check = format!("check {GAP} answer.json --proof proof");
    let tamperings: [(&str, Tampering); 6] = [
        ("refutation.drat", |_| "0\n".into()),
        ("refutation.drat", |text| {
            text.lines().take(text.lines().count() / 3).map(|line| format!("{line}\n")).collect()
        }),
        ("formula.cnf", |text| format!("{text}-1 0\n")),
        ("proof.json", |text| text.replace("\"refutation\"", "\"bound\"")),
        ("proof.json", |text| text.replace("\"optimum\": 5", "\"optimum\": 4")),
        ("proof.json", |text| text.replace("rectangles", "demand")),
    ];
    for (name, tamper) in tamperings {
        let (path, honest) = (format!("proof/{name}"), space.read(&format!("proof/{name}")));
        space.write(&path, tamper(&honest));
        space.fails(&check, 1, "the proof is rejected");
        space.write(&path, honest);
    }
    space.ok(&check);
    space.ok("solve examples/instances/gap-squares.json -o other.json");
    space.fails("check examples/instances/gap-squares.json other.json --proof proof", 1, "another instance");
    space.ok(&format!("solve {GAP} --algorithm nfdh -o worse.json"));
    space.fails(&format!("check {GAP} worse.json --proof proof"), 1, "the proven optimum is 5");
}
