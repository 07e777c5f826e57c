//! Clauses as DIMACS CNF. Stored proofs hold this text, so its form is part of the proof format.

use std::fmt::{self, Display};

/// `literals` are clauses that each end in 0.
pub(crate) fn cnf(literals: &[i32]) -> impl Display {
    fmt::from_fn(|out| {
        let variables = literals.iter().map(|literal| literal.unsigned_abs()).max().unwrap_or(0);
        writeln!(out, "p cnf {variables} {}", literals.iter().filter(|&&literal| literal == 0).count())?;
        literals
            .iter()
            .try_for_each(|&literal| if literal == 0 { out.write_str("0\n") } else { write!(out, "{literal} ") })
    })
}
