//! Runs a program, to learn what it prints and to mend whatever it must not do.
//!
//! As in YARPGen (Livinskii et al.), undefined behaviour is found by evaluation rather than ruled out
//! by guards. When something goes wrong, the nearest scalar expression around it becomes a literal, or
//! failing that its statement goes. The run carries on, and is repeated until one needs no mending.
//!
//! This evaluator shares no code with polyc's front ends, optimiser or back ends.

mod calls;
mod expressions;
mod operators;

use cranelift_entity::SecondaryMap;
use polyc_abi::{Trap, float_text};

use crate::feature::Feature;
use crate::model::{ExprId, Literal, Program, RecordId, Stmt, StmtId, Type, VariableId};
use crate::profile::{Profile, Property};
use crate::variant::Variant;

/// The steps that one statement of `main` may take.
const FUEL: u32 = 20_000;
/// The iterations of the long loop that cost no fuel.
const LONGEST_LOOP: u32 = 100_000;

/// What a program does.
pub(crate) struct Behaviour {
    pub input: String,
    pub output: String,
    pub end: End,
    pub overflowed: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum End {
    Exit(u8),
    /// A run-time error, in this expression.
    Trap(Trap, ExprId),
}

impl End {
    pub(crate) fn culprit(self) -> Option<ExprId> {
        match self {
            End::Exit(_) => None,
            End::Trap(_, culprit) => Some(culprit),
        }
    }
}

/// Mends the program until it stays within its profile, and says what it then does. A run-time error is
/// left to stand from statement `traps_from` of `main` on.
///
/// Gives none if nothing that could be mended is to blame, as when a declaration's many elements share out
/// the fuel.
pub(crate) fn settle(
    program: &mut Program,
    profile: Profile,
    traps_from: Option<usize>,
) -> Option<Behaviour> {
    loop {
        let mut run = Run {
            program,
            profile,
            may_trap: false,
            mended: false,
            overflowed: false,
            cells: Vec::new(),
            homes: SecondaryMap::new(),
            times_read: SecondaryMap::new(),
            input: String::new(),
            output: String::new(),
            spent: 0,
            depth: 0,
        };
        let end = match run.main(traps_from) {
            _ if run.mended => continue,
            Ok(status) => End::Exit(status),
            Err(Stop::Trap(trap, culprit)) => End::Trap(trap, culprit),
            Err(_) => return None,
        };
        return Some(Behaviour { input: run.input, output: run.output, end, overflowed: run.overflowed });
    }
}

struct Run<'p> {
    program: &'p mut Program,
    profile: Profile,
    may_trap: bool,
    mended: bool,
    overflowed: bool,
    /// Every variable, field and element that there has been.
    cells: Vec<Value>,
    /// The cell that each variable stands for now. A call saves and restores those of its function.
    homes: SecondaryMap<VariableId, Cell>,
    times_read: SecondaryMap<ExprId, usize>,
    /// What has been read so far.
    input: String,
    output: String,
    spent: u32,
    depth: u32,
}

/// An index into [`Run::cells`].
type Cell = usize;

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Unset,
    Deleted,
    Plain(Literal),
    /// A record's fields start at this cell.
    Record(RecordId, Cell),
    /// An array's elements start at this cell, and there are so many.
    Array(Cell, usize),
    /// What a reference parameter receives, or a reference result gives.
    Place(Cell),
}

/// Why evaluation does not go on to the next thing.
#[derive(Clone, Copy)]
enum Stop {
    Break,
    Continue,
    Return(Value),
    /// A run-time error that ends the program, and the expression that it is in.
    Trap(Trap, ExprId),
    /// Something that the program must not do.
    Forbidden,
    OutOfFuel,
}

type Flow<T> = Result<T, Stop>;

impl Run<'_> {
    fn main(&mut self, traps_from: Option<usize>) -> Flow<u8> {
        let globals = self.program.globals.clone();
        self.block(&globals)?;
        for (index, statement) in self.program.main.body.clone().into_iter().enumerate() {
            self.spent = 0;
            self.may_trap = traps_from.is_some_and(|first| index >= first);
            self.statement(statement)?;
        }
        self.program.main.result.map_or(Ok(0), |status| Ok(self.int(status)? as u8))
    }

    fn block(&mut self, block: &[StmtId]) -> Flow<()> {
        block.iter().try_for_each(|&statement| self.statement(statement))
    }

    fn statement(&mut self, id: StmtId) -> Flow<()> {
        let before = self.spent;
        let statement = self.program[id].clone();
        let may_go = !matches!(statement, Stmt::Declare(..));
        match self.perform(id, statement) {
            Err(stop) if may_go && self.is_to_blame(stop, before) => {
                self.program.statements[id] = Stmt::Nothing;
                Ok(())
            }
            other => other,
        }
    }

    /// Whether the thing that began when `before` steps had been spent should be mended. For running
    /// out of fuel, that is the innermost one that used most of it.
    fn is_to_blame(&mut self, stop: Stop, before: u32) -> bool {
        let is_to_blame = match stop {
            Stop::Forbidden => true,
            Stop::OutOfFuel => before < FUEL / 2,
            _ => false,
        };
        if is_to_blame {
            self.spent = before;
            self.mended = true;
        }
        is_to_blame
    }

    fn perform(&mut self, id: StmtId, statement: Stmt) -> Flow<()> {
        match statement {
            Stmt::Nothing | Stmt::Define(_) | Stmt::Mistake(..) => {}
            Stmt::Declare(variable, value) => {
                let value = self.bound(self.program[variable].binding.by_reference, value)?;
                self.bind(variable, value);
            }
            Stmt::Evaluate(effect) => self.effect(effect)?,
            Stmt::Print(value) => {
                let value = self.value(value)?;
                let text = self.text(value)?;
                self.output.extend([&text, "\n"]);
            }
            Stmt::If(condition, then, otherwise) => {
                let chosen = if self.bool(condition)? { then } else { otherwise };
                self.block(&chosen)?;
            }
            Stmt::Loop { condition, body, step } => self.repeat(id, condition, &body, step)?,
            Stmt::Break => return Err(Stop::Break),
            Stmt::Continue => return Err(Stop::Continue),
            Stmt::Return(result) => {
                return Err(Stop::Return(result.map_or(Ok(Value::Unset), |result| self.value(result))?));
            }
            Stmt::Delete(doomed) => self.delete(doomed)?,
        }
        Ok(())
    }

    fn delete(&mut self, doomed: ExprId) -> Flow<()> {
        let doomed = self.value(doomed)?;
        self.check_alive(doomed)?;
        let (start, length) = match doomed {
            Value::Record(record, start) => (start, self.program.fields_of(record).len()),
            Value::Array(start, length) => (start, length),
            _ => return Ok(()),
        };
        self.cells[start..start + length].fill(Value::Deleted);
        Ok(())
    }

    /// A jump in the condition belongs to the loop around this one.
    fn repeat(&mut self, id: StmtId, condition: ExprId, body: &[StmtId], step: Option<ExprId>) -> Flow<()> {
        let spent_before = self.spent;
        let mut free_iterations = if self.program.long_loop == Some(id) { LONGEST_LOOP } else { 0 };
        while self.bool(condition)? {
            if free_iterations > 0 {
                free_iterations -= 1;
                self.spent = spent_before;
            }
            self.spend()?;
            match self.block(body) {
                Err(Stop::Break) => break,
                Err(Stop::Continue) => {}
                other => other?,
            }
            step.map_or(Ok(()), |step| self.effect(step))?;
        }
        Ok(())
    }

    fn text(&self, value: Value) -> Flow<String> {
        Ok(match value {
            Value::Plain(Literal::Int(int)) => int.to_string(),
            Value::Plain(Literal::Bool(truth)) if self.has(Variant::BoolDigits) => {
                u8::from(truth).to_string()
            }
            Value::Plain(Literal::Bool(truth)) => truth.to_string(),
            Value::Plain(Literal::Float(float)) => float_text(float as f32),
            Value::Plain(Literal::Str(text)) => text.to_owned(),
            Value::Array(start, length) => {
                let elements = self.cells[start..start + length]
                    .iter()
                    .map(|&element| Ok(format!(" {}", self.text(element)?)));
                format!("{length}:{}", elements.collect::<Flow<String>>()?)
            }
            _ => return Err(Stop::Forbidden),
        })
    }

    fn bind(&mut self, variable: VariableId, value: Value) {
        self.homes[variable] = if let Value::Place(cell) = value { cell } else { self.allocate([value]) };
    }

    fn allocate(&mut self, values: impl IntoIterator<Item = Value>) -> Cell {
        let start = self.cells.len();
        self.cells.extend(values);
        start
    }

    /// What a new field or element holds.
    fn blank(&self, ty: Type) -> Value {
        match ty {
            _ if !self.has(Feature::ZeroDefaults) => Value::Unset,
            Type::Int => Value::Plain(Literal::Int(0)),
            Type::Bool => Value::Plain(Literal::Bool(false)),
            Type::Float => Value::Plain(Literal::Float(0.0)),
            _ => Value::Plain(Literal::Null),
        }
    }

    fn check_alive(&self, value: Value) -> Flow<()> {
        match value {
            Value::Record(_, start) | Value::Array(start, 1..) if self.cells[start] == Value::Deleted => {
                Err(Stop::Forbidden)
            }
            _ => Ok(()),
        }
    }

    /// Only loops and calls can go on for long, so only they look at the gauge.
    fn spend(&mut self) -> Flow<()> {
        self.spent += 1;
        if self.spent > FUEL { Err(Stop::OutOfFuel) } else { Ok(()) }
    }

    /// What a run-time error leads to here.
    fn trap(&self, trap: Trap, culprit: ExprId) -> Stop {
        if self.may_trap { Stop::Trap(trap, culprit) } else { Stop::Forbidden }
    }

    fn has(&self, property: impl Property) -> bool {
        self.profile.has(property)
    }
}
