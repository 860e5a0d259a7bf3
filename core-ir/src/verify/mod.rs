//! Checks the invariants that passes and back ends rely on.
//!
//! Declarations:
//! - Nothing that holds a value has type `void`. The entry function is `() -> i32`.
//! - A vtable extends its parent's, with the same signatures but for the receiver, which is the
//!   record or an ancestor.
//!
//! The graph of each body:
//! - The entry block's parameters are the function's, and no edge leads to it.
//! - Every other block has an edge from an earlier one.
//! - The graph is reducible: an edge goes backwards only to a block that dominates its source.
//! - Each loop is an unbroken range of blocks.
//!
//! Values:
//! - Each is defined once. Constants stand in no block; every other definition dominates its uses.
//! - Operands, arguments and results have the types that their instructions need (see `typing`).

mod typing;

use cranelift_entity::SecondaryMap;

use crate::analysis::{Dominators, Loops, Predecessors};
use crate::{Block, Body, Decls, FuncId, Module, Op, RecordId, Signature, Type, Value};

/// A broken invariant.
#[derive(Debug, thiserror::Error)]
#[error("{subject}: {problem}")]
pub struct VerifyError {
    subject: String,
    problem: String,
    /// The function and instruction at fault, so that a parser can point to them.
    pub(crate) culprit: (Option<FuncId>, Option<Value>),
}

/// What is wrong, in words.
type Verdict = Result<(), String>;

fn require(holds: bool, problem: &str) -> Verdict {
    if holds { Ok(()) } else { Err(problem.to_owned()) }
}

/// Checks a whole module.
pub fn verify(module: &Module) -> Result<(), VerifyError> {
    let decls = &module.decls;
    let blame = |subject: String| move |problem| VerifyError { subject, problem, culprit: (None, None) };
    for (_, global) in decls.globals() {
        require(global.ty != Type::Void, "a global is void").map_err(blame(format!("${}", global.name)))?;
    }
    for (id, record) in decls.records() {
        verify_record(decls, id).map_err(blame(format!("%{}", record.name)))?;
    }
    let entry = Signature { params: Vec::new(), result: Type::I32 };
    require(*decls.signature(module.entry) == entry, "the entry function must be () -> i32")
        .map_err(blame(format!("@{}", decls[module.entry].name)))?;
    module.functions().try_for_each(|(function, body)| verify_body(decls, function, body))
}

fn verify_record(decls: &Decls, id: RecordId) -> Verdict {
    let record = &decls[id];
    require(record.fields.iter().all(|&field| decls[field].ty != Type::Void), "a field is void")?;
    let inherited = record.parent.map_or(&[][..], |parent| &decls[parent].methods);
    require(record.methods.len() >= inherited.len(), "the method table is shorter than the parent's")?;
    for (slot, &method) in record.methods.iter().enumerate() {
        let own = decls.signature(method);
        let receives = own.params.first().is_some_and(|&receiver| decls.fits(Type::Record(id), receiver));
        require(receives, "a method's first parameter must accept the record")?;
        if let Some(parent) = inherited.get(slot).map(|&parent| decls.signature(parent)) {
            let same = own.result == parent.result && own.params[1..] == parent.params[1..];
            require(same, "an overriding method has another signature")?;
        }
    }
    Ok(())
}

/// Checks one function.
pub(crate) fn verify_body(decls: &Decls, function: FuncId, body: &Body) -> Result<(), VerifyError> {
    let blame = |at: Option<Value>| {
        move |problem| {
            let mut subject = format!("@{}", decls[function].name);
            if let Some(inst) = at {
                subject += &format!(", at `{}`", crate::text::describe(decls, body, inst));
            }
            VerifyError { subject, problem, culprit: (Some(function), at) }
        }
    };
    let signature = decls.signature(function);
    let dominators = verify_graph(body, signature).map_err(blame(None))?;

    let mut defined_in: SecondaryMap<Value, Option<Block>> = SecondaryMap::new();
    for (block, data) in &body.blocks {
        // Blocks come after their dominators, so a definition that may be used has been seen.
        let available = |defined_in: &SecondaryMap<Value, Option<Block>>, operand: Value| {
            let defined = defined_in[operand].is_some_and(|definer| dominators.dominates(definer, block));
            body[operand].ty != Type::Void && (defined || body.as_const(operand).is_some())
        };
        for &param in &data.params {
            let sound = body[param].op == Op::Param && body[param].ty != Type::Void;
            require(sound && defined_in[param].replace(block).is_none(), "a malformed parameter")
                .map_err(blame(Some(param)))?;
        }
        for &inst in &data.insts {
            let ready = !body[inst].op.any_operand(|operand| !available(&defined_in, operand));
            require(ready, "an operand is not defined on every path to here")
                .and_then(|()| require(defined_in[inst].replace(block).is_none(), "defined twice"))
                .and_then(|()| typing::check_inst(decls, body, inst))
                .map_err(blame(Some(inst)))?;
        }
        let ready = !data.terminator.any_operand(|operand| !available(&defined_in, operand));
        require(ready, "an operand is not defined on every path to here")
            .and_then(|()| typing::check_terminator(decls, body, &data.terminator, signature.result))
            .map_err(|problem| blame(None)(format!("at the end of {block}, {problem}")))?;
    }
    Ok(())
}

fn verify_graph(body: &Body, signature: &Signature) -> Result<Dominators, String> {
    require(!body.blocks.is_empty(), "the function has no body")?;
    let types = body.params().iter().map(|&param| body[param].ty);
    require(types.eq(signature.params.iter().copied()), "the parameters differ from the signature")?;
    let predecessors = Predecessors::of(body);
    require(predecessors.edges(Block::ENTRY).is_empty(), "an edge leads to the entry block")?;
    let dominators = Dominators::of(body, &predecessors);
    let loops = Loops::of(body);
    for block in body.blocks().skip(1) {
        require(predecessors.blocks(block).any(|from| from < block), "a block is unreachable or misplaced")?;
        let mut latches = predecessors.blocks(block).filter(|&from| from >= block);
        require(latches.all(|latch| dominators.dominates(block, latch)), "a loop has two ways in")?;
        if let Some(around) = loops.around(block) {
            let stays = body[block].terminator.successors().any(|next| around.contains(next));
            let entered = dominators.dominates(around.header, block);
            require(stays && entered, "a loop's blocks are not together")?;
        }
    }
    Ok(dominators)
}
