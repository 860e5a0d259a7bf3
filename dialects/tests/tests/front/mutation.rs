//! Damaged programs never panic a front end, and those that it accepts lower to IR that verifies.

use std::panic::catch_unwind;

use fastrand::Rng;
use polyc_dialect_tests::{DIALECTS, dialect, exercise};
use polyc_suite::examples;

const MUTANTS_PER_DIALECT: u64 = 2500;

#[test]
fn mutants_never_panic_and_survivors_verify() {
    for language in DIALECTS.iter().map(|dialect| dialect.info().name) {
        let programs = ["run", "accept"].into_iter().flat_map(|kind| examples(language, kind));
        let programs: Vec<_> =
            programs.map(|case| pieces(case.text)).filter(|pieces| !pieces.is_empty()).collect();
        let accepted = (0..MUTANTS_PER_DIALECT).filter(|&seed| {
            let mutant = mutate(&mut Rng::with_seed(seed), &programs);
            let verdict = catch_unwind(|| exercise(dialect(language), seed % 2 == 0, &mutant));
            verdict
                .unwrap_or_else(|_| panic!("{language}, seed {seed}:\n{}", String::from_utf8_lossy(&mutant)))
        });
        let accepted = accepted.count();
        assert!(accepted >= 100, "only {accepted} {language} mutants reached lowering");
    }
}

/// A program cut into words and single marks, each with the blanks that follow it.
fn pieces(text: &str) -> Vec<&[u8]> {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    text.as_bytes()
        .chunk_by(|left, right| right.is_ascii_whitespace() || in_word(left) && in_word(right))
        .collect()
}

fn mutate(rng: &mut Rng, programs: &[Vec<&[u8]>]) -> Vec<u8> {
    let mut program = programs[rng.usize(..programs.len())].clone();
    let noise: Vec<_> = (0..rng.usize(1..4)).map(|_| rng.u8(..)).collect();
    for _ in 0..rng.usize(1..3) {
        let donor = if rng.bool() { program.clone() } else { programs[rng.usize(..programs.len())].clone() };
        let (at, from) = (rng.usize(..program.len()), rng.usize(..donor.len()));
        let is_word = |piece: &[u8]| piece[0].is_ascii_alphanumeric();
        let next_statement =
            donor[from..].split_inclusive(|piece| piece[0] == b';').nth(1).unwrap_or_default();
        match rng.u8(..8) {
            0 if program.len() > 1 => _ = program.remove(at),
            1 => program.insert(at, donor[from]),
            2 => program.insert(at, &noise),
            3 => program.truncate(at + 1),
            4 | 5 => {
                let after =
                    program[at..].iter().position(|piece| piece[0] == b';').map_or(at, |end| at + end + 1);
                program.splice(after..after, next_statement.iter().copied());
            }
            _ => {
                program[at] = *donor[from..]
                    .iter()
                    .find(|piece| is_word(piece) == is_word(program[at]))
                    .unwrap_or(&donor[from])
            }
        }
    }
    program.concat()
}
