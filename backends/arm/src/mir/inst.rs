//! Machine instructions, and what each does besides reading and writing registers.
//!
//! The matches here name every operation, so that a new one cannot be moved or removed until it has
//! been classified.

use super::{Address, Area, Cc, Class, Direction, Flags, Op};

/// An operation, when it runs, and where it came from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Inst {
    pub(crate) op: Op,
    /// Its predicate. This is `Always` unless the target has conditional execution.
    pub(crate) when: Cc,
    /// Its source line, or zero for none.
    pub(crate) line: u32,
    /// For an access that is also an implicit null check, the line to report when it faults.
    pub(crate) null_check: Option<u32>,
    /// For a call, a trap or an access to the heap, its place in the program's order.
    pub(crate) rank: Option<Rank>,
    /// For a load or store, the sort of place that it touches, if that is known.
    pub(crate) storage: Option<Storage>,
}

/// A sort of place in memory. Accesses to different sorts never alias.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Global,
    Field(polyc_ir::FieldId),
    Element,
    Length,
    Spill,
}

/// The place of an IR instruction. An implicit null check has the place of the check, not of the access.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rank {
    pub(crate) block: polyc_ir::Block,
    pub(crate) index: u32,
}

/// What an operation touches, beyond registers and the flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Nothing.
    Pure,
    Load,
    Store,
    /// It may leave the function, for a while or for good.
    Control,
    /// It receives the parameters or builds the frame, and so stays where it is.
    Entry,
}

impl Op {
    pub(crate) fn kind(&self) -> Kind {
        match self {
            Op::Load { .. } | Op::LoadPair { .. } => Kind::Load,
            Op::Store { .. } | Op::StorePair { .. } => Kind::Store,
            Op::LoadNextVector { .. } => Kind::Load,
            Op::StoreNextVector { .. } => Kind::Store,
            Op::PostIndexed { transfer, .. } => match transfer.direction {
                Direction::Load => Kind::Load,
                Direction::Store => Kind::Store,
            },
            Op::Vector { .. } => Kind::Pure,
            Op::Call(_) | Op::TrapIf { .. } => Kind::Control,
            Op::Parameters(_) | Op::Prologue => Kind::Entry,
            Op::Predicated { update, .. } => update.kind(),
            Op::Move { .. } | Op::Constant { .. } | Op::AddressOf { .. } | Op::AddressInFrame { .. } => {
                Kind::Pure
            }
            Op::Copy { .. } | Op::Alu { .. } | Op::Compare { .. } | Op::Negate { .. } => Kind::Pure,
            // Division by zero gives zero on ARM. The check before it is what traps.
            Op::Mul { .. } | Op::MulAdd { .. } | Op::MulPair { .. } => Kind::Pure,
            Op::SetBool { .. } | Op::Select { .. } | Op::SelectOrIncrement { .. } => Kind::Pure,
            Op::Float { .. } | Op::FloatCompare { .. } | Op::Convert { .. } => Kind::Pure,
            Op::PackSingles { .. } | Op::HighSingle { .. } => Kind::Pure,
        }
    }

    fn flag_use(&self) -> FlagUse {
        const NEITHER: FlagUse = FlagUse { reads: false, writes: false };
        match *self {
            Op::Alu { op, flags, .. } => FlagUse { reads: op.reads_carry(), writes: flags == Flags::Set },
            Op::Compare { op, .. } => FlagUse { reads: op.reads_carry(), writes: true },
            Op::FloatCompare { .. } | Op::Call(_) => FlagUse { reads: false, writes: true },
            Op::SetBool { .. } | Op::Select { .. } | Op::SelectOrIncrement { .. } | Op::Predicated { .. } => {
                FlagUse { reads: true, writes: false }
            }
            Op::TrapIf { test, .. } => FlagUse { reads: test.reads_flags(), writes: false },
            Op::Move { .. } | Op::Constant { .. } | Op::AddressOf { .. } | Op::AddressInFrame { .. } => {
                NEITHER
            }
            Op::Copy { .. } | Op::Negate { .. } | Op::Mul { .. } | Op::MulAdd { .. } | Op::MulPair { .. } => {
                NEITHER
            }
            Op::Float { .. } | Op::Convert { .. } | Op::PackSingles { .. } | Op::HighSingle { .. } => NEITHER,
            Op::Load { .. } | Op::Store { .. } | Op::LoadPair { .. } | Op::StorePair { .. } => NEITHER,
            Op::Vector { .. } | Op::LoadNextVector { .. } | Op::StoreNextVector { .. } => NEITHER,
            Op::PostIndexed { .. } | Op::Parameters(_) | Op::Prologue => NEITHER,
        }
    }

    /// Whether it reads or writes a vector register.
    pub(crate) fn touches_vectors(&self) -> bool {
        let mut found = false;
        self.visit_regs(&mut |reg, _| found |= reg.class() == Class::Vector);
        found
    }

    /// The spill slot that this loads or stores, by its offset.
    pub(crate) fn spill_slot(&self) -> Option<i32> {
        match self.address()? {
            Address::Frame(Area::Spills, slot) => Some(slot),
            _ => None,
        }
    }
}

struct FlagUse {
    reads: bool,
    writes: bool,
}

impl Inst {
    pub(crate) fn new(op: Op, line: u32) -> Inst {
        Inst { op, when: Cc::Always, line, null_check: None, rank: None, storage: None }
    }

    pub(crate) fn is_predicated(&self) -> bool {
        self.when != Cc::Always
    }

    pub(crate) fn reads_flags(&self) -> bool {
        self.is_predicated() || self.op.flag_use().reads
    }

    pub(crate) fn writes_flags(&self) -> bool {
        self.op.flag_use().writes
    }

    pub(crate) fn touches_flags(&self) -> bool {
        self.reads_flags() || self.writes_flags()
    }

    /// Whether it must run even if no register or flag that it sets is read.
    pub(crate) fn has_side_effect(&self) -> bool {
        match self.op.kind() {
            Kind::Pure => false,
            Kind::Load => self.null_check.is_some(),
            Kind::Store | Kind::Control | Kind::Entry => true,
        }
    }
}
