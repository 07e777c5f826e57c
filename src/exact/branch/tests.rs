use super::*;
use crate::testing::{Variant, cases, checked_value};

fn decide(task: &Task, height: u64, view: View, style: Style, rules: Rules) -> Option<Layout> {
    let mut probe = Plan { view, style, rules, seed: 1, memory: 1 << 22 }.probe(task, height)?;
    loop {
        match probe.run(task, 1000) {
            Answer::Open => {}
            Answer::Fits(layout) => return Some(layout),
            Answer::Refuted => return None,
            Answer::GaveUp => panic!("gave up on {task:?}"),
        }
    }
}

/// On every `stride`-th case: the optimum fits, one less does not, and no relaxation refutes the optimum.
fn assert_decides(style: Style, rules: Rules, stride: usize) {
    for case in Variant::WITH_TOP.into_iter().flat_map(cases).step_by(stride) {
        let (task, optimum) = (&case.task, case.optimum as u64);
        let mut exact = vec![View::of(task.goal)];
        if task.goal == Goal::Height {
            exact.push(View::TurnedRectangles);
            for relaxed in [View::Demand, View::Parallel] {
                assert!(decide(task, optimum, relaxed, style, rules).is_some(), "{relaxed:?} {rules:?} {case:?}");
            }
        }
        for view in exact {
            let layout =
                decide(task, optimum, view, style, rules).unwrap_or_else(|| panic!("{view:?} {rules:?} {case:?}"));
            assert_eq!(checked_value(task, &layout), case.optimum, "{view:?} {rules:?} {case:?}");
            assert_eq!(decide(task, optimum - 1, view, style, rules), None, "{view:?} {rules:?} {case:?}");
        }
    }
}

#[test]
fn all_rules_together_agree_with_brute_force() {
    assert_decides(Style::Prove, Rules::ALL, 1);
    assert_decides(Style::Dive, Rules::ALL, 1);
}

#[test]
fn each_rule_alone_agrees_with_brute_force() {
    Rule::ALL.into_iter().for_each(|rule| assert_decides(Style::Prove, Rules::only(rule), 3));
}

#[test]
fn the_rest_agree_with_brute_force_without_any_one_rule() {
    Rule::ALL.into_iter().for_each(|rule| assert_decides(Style::Prove, Rules::ALL.without(rule), 3));
}

/// With every side a million times longer, subset sums no longer fit a bitset.
#[test]
fn long_sides_agree_with_brute_force() {
    for case in Variant::WITH_TOP.into_iter().flat_map(cases).step_by(3) {
        let (task, optimum) = (crate::testing::magnified(&case.task, 1_000_000), case.optimum as u64 * 1_000_000);
        assert!(decide(&task, optimum, View::of(task.goal), Style::Prove, Rules::ALL).is_some(), "{case:?}");
        assert_eq!(decide(&task, optimum - 1, View::of(task.goal), Style::Prove, Rules::ALL), None, "{case:?}");
    }
}
