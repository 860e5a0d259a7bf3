//! Runs a program, to learn what it prints and to mend whatever it must not do.
//!
//! As in YARPGen (Livinskii et al.), undefined behaviour is found by evaluation rather than ruled out
//! by guards. When something goes wrong, the nearest scalar expression around it becomes a literal, or
//! failing that its statement goes. The run carries on, and is repeated until one needs no mending.
//!
//! This evaluator shares no code with polyc's front ends, optimiser or back ends.

mod expressions;
mod operators;

use cranelift_entity::SecondaryMap;
use polyc_abi::float_text;

use crate::feature::Feature;
use crate::model::{ExprId, Literal, Program, RecordId, Stmt, StmtId, VariableId};

/// The steps that one statement of `main` may take.
const FUEL: u32 = 20_000;

/// What a program may do.
#[derive(Clone, Copy)]
pub(crate) struct Licence {
    pub wrapping: bool,
    /// The first statement of `main` in which a run-time error is left to stand.
    pub traps_from: usize,
}

pub(crate) struct Behaviour {
    pub output: String,
    /// None if the program stops with a run-time error.
    pub status: Option<u8>,
}

/// Mends the program until it stays within its licence, and says what it then does. Gives none if
/// nothing that could be mended is to blame, as when a declaration's many elements share out the fuel.
pub(crate) fn settle(
    program: &mut Program,
    features: &'static [Feature],
    licence: Licence,
) -> Option<Behaviour> {
    loop {
        let mut run = Run {
            program,
            features,
            wrapping: licence.wrapping,
            may_trap: false,
            mended: false,
            cells: Vec::new(),
            homes: SecondaryMap::new(),
            output: String::new(),
            spent: 0,
            depth: 0,
        };
        let status = match run.main(licence.traps_from) {
            _ if run.mended => continue,
            Ok(status) => Some(status),
            Err(Stop::Trap) => None,
            Err(_) => return None,
        };
        return Some(Behaviour { output: run.output, status });
    }
}

struct Run<'p> {
    program: &'p mut Program,
    features: &'static [Feature],
    wrapping: bool,
    may_trap: bool,
    mended: bool,
    /// Every variable, field and element that there has been.
    cells: Vec<Value>,
    /// The cell that each variable stands for now. A call saves and restores those of its function.
    homes: SecondaryMap<VariableId, Cell>,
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
    /// A run-time error that ends the program.
    Trap,
    /// Something that the program must not do.
    Forbidden,
    OutOfFuel,
}

type Flow<T> = Result<T, Stop>;

impl Run<'_> {
    fn main(&mut self, traps_from: usize) -> Flow<u8> {
        let globals = self.program.globals.clone();
        self.block(&globals)?;
        for (index, statement) in self.program.main.body.clone().into_iter().enumerate() {
            (self.spent, self.may_trap) = (0, index >= traps_from);
            self.statement(statement)?;
        }
        self.program.main.result.map_or(Ok(0), |status| Ok(self.int(status)? as u8))
    }

    fn block(&mut self, block: &[StmtId]) -> Flow<()> {
        block.iter().try_for_each(|&statement| self.statement(statement))
    }

    fn statement(&mut self, id: StmtId) -> Flow<()> {
        let (before, statement) = (self.spent, self.program[id].clone());
        let may_go = !matches!(statement, Stmt::Declare(..));
        match self.perform(statement) {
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
            (self.spent, self.mended) = (before, true);
        }
        is_to_blame
    }

    fn perform(&mut self, statement: Stmt) -> Flow<()> {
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
            Stmt::Loop { condition, body, step } => self.repeat(condition, &body, step)?,
            Stmt::Break => return Err(Stop::Break),
            Stmt::Continue => return Err(Stop::Continue),
            Stmt::Return(result) => {
                return Err(Stop::Return(result.map_or(Ok(Value::Unset), |result| self.value(result))?));
            }
            Stmt::Delete(record) => {
                if let record @ Value::Record(id, start) = self.value(record)? {
                    self.check_alive(record)?;
                    self.cells[start..][..self.program.fields_of(id).len()].fill(Value::Deleted);
                }
            }
        }
        Ok(())
    }

    /// A jump in the condition belongs to the loop around this one.
    fn repeat(&mut self, condition: ExprId, body: &[StmtId], step: Option<ExprId>) -> Flow<()> {
        while self.bool(condition)? {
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

    fn check_alive(&self, value: Value) -> Flow<()> {
        match value {
            Value::Record(_, start) if self.cells[start] == Value::Deleted => Err(Stop::Forbidden),
            _ => Ok(()),
        }
    }

    /// Only loops and calls can go on for long, so only they look at the gauge.
    fn spend(&mut self) -> Flow<()> {
        self.spent += 1;
        if self.spent > FUEL { Err(Stop::OutOfFuel) } else { Ok(()) }
    }

    /// What a run-time error leads to here.
    fn trap(&self) -> Stop {
        if self.may_trap { Stop::Trap } else { Stop::Forbidden }
    }

    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Fate, Settings, generate};

    /// With this seed, the first program that is invented runs out of fuel in an array's elements.
    #[test]
    fn running_out_of_fuel_is_no_run_time_error() {
        let settings = Settings { wrapping: true, ..Settings::new("fdmj".parse().unwrap(), 9758) };
        assert!(matches!(generate(settings).unwrap().fate, Fate::Exits(..)));
    }
}
