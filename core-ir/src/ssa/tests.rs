//! Checks SSA construction against plain mutable variables, along random paths through random graphs.

use cranelift_entity::SecondaryMap;
use fastrand::Rng;

use super::SsaBuilder;
use crate::analysis::Predecessors;
use crate::ir::edit::Substitution;
use crate::random_cfg::random_cfg;
use crate::verify::verify_body;
use crate::{Block, Body, Builtin, Callee, Decls, Op, Signature, Type, Value};

const SEEDS: u64 = 2_000;
const VARIABLES: usize = 3;
const PATHS: usize = 8;
const LONGEST_PATH: usize = 60;

#[derive(Clone, Copy)]
enum Statement {
    Set { target: usize, constant: i64 },
    Copy { target: usize, source: usize },
    Print { source: usize },
}

/// A program in SSA form, and the statements that it was made from.
struct Program {
    body: Body,
    /// Each block's statements. Blocks get renumbered, so a block's `line` is its index here.
    source: Vec<Vec<Statement>>,
}

fn random_statement(rng: &mut Rng) -> Statement {
    let target = rng.usize(..VARIABLES);
    let source = rng.usize(..VARIABLES);
    match rng.u8(..4) {
        0 => Statement::Set { target, constant: rng.i64(1..1_000_000) },
        1 => Statement::Copy { target, source },
        _ => Statement::Print { source },
    }
}

fn random_program(rng: &mut Rng) -> Program {
    let mut body = random_cfg(rng);
    let mut ssa = SsaBuilder::default();
    let variables = [(); VARIABLES].map(|()| ssa.declare(Type::I32));
    let mut source = Vec::new();
    for block in body.blocks() {
        let statements: Vec<Statement> = (0..rng.usize(..4)).map(|_| random_statement(rng)).collect();
        for &statement in &statements {
            match statement {
                Statement::Set { target, constant } => {
                    ssa.write(variables[target], block, body.int(Type::I32, constant));
                }
                Statement::Copy { target, source } => {
                    let value = ssa.read(&mut body, variables[source], block);
                    ssa.write(variables[target], block, value);
                }
                Statement::Print { source } => {
                    let value = ssa.read(&mut body, variables[source], block);
                    body.append(
                        block,
                        Op::Call(Callee::Builtin(Builtin::PrintI32), [value].into()),
                        Type::Void,
                        0,
                    );
                }
            }
        }
        body[block].line = source.len() as u32;
        source.push(statements);
    }
    ssa.finish(&mut body, Substitution::default());
    Program { body, source }
}

/// Runs both forms along one random path. Gives what the statements print, and what the SSA form does.
fn run(Program { body, source }: &Program, rng: &mut Rng) -> (Vec<i64>, Vec<i64>) {
    let mut variables = [0; VARIABLES];
    let mut params: SecondaryMap<Value, Option<i64>> = SecondaryMap::new();
    let mut expected = Vec::new();
    let mut printed = Vec::new();
    let mut block = Block::ENTRY;
    for _ in 0..LONGEST_PATH {
        for &statement in &source[body[block].line as usize] {
            match statement {
                Statement::Set { target, constant } => variables[target] = constant,
                Statement::Copy { target, source } => variables[target] = variables[source],
                Statement::Print { source } => expected.push(variables[source]),
            }
        }
        let evaluate = |value: Value| body.as_int(value).or(params[value]).unwrap();
        for &inst in &body[block].insts {
            body[inst].op.for_each_operand(|operand| printed.push(evaluate(operand)));
        }
        let Some(edge) = rng.choice(body[block].terminator.edges()) else { break };
        let args: Vec<i64> = edge.args.iter().map(|&arg| evaluate(arg)).collect();
        block = edge.target;
        for (&param, arg) in body[block].params.iter().zip(args) {
            params[param] = Some(arg);
        }
    }
    (expected, printed)
}

#[test]
fn every_read_gives_the_last_write() {
    let mut decls = Decls::default();
    let function = decls.add_function("f", Signature { params: vec![Type::Bool], result: Type::Void });
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let program = random_program(rng);
        verify_body(&decls, function, &program.body).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        for _ in 0..PATHS {
            let (expected, printed) = run(&program, rng);
            assert_eq!(printed, expected, "seed {seed}");
        }
    }
}

#[test]
fn every_parameter_joins_different_values() {
    let mut params_seen = 0;
    for seed in 0..SEEDS {
        let body = random_program(&mut Rng::with_seed(seed)).body;
        let predecessors = Predecessors::of(&body);
        for block in body.blocks().skip(1) {
            for (position, &param) in body[block].params.iter().enumerate() {
                let mut args: Vec<Value> =
                    predecessors.edges(block).iter().map(|&edge| body[edge].args[position]).collect();
                args.retain(|&arg| arg != param);
                assert!(args.iter().any(|&arg| arg != args[0]), "seed {seed}: {param} of {block} is trivial");
                params_seen += 1;
            }
        }
    }
    assert!(params_seen > SEEDS / 2, "the programs are too simple to need parameters");
}
