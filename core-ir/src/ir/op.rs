//! The instruction set.

use polyc_abi::{Builtin, Trap};

use crate::{Body, Decls, FieldId, FuncId, GlobalId, StringId, Type, Value};

/// What an instruction does. Its result type is in the [`Inst`](crate::Inst).
///
/// Only a [`Check`](Op::Check), an allocation or a call can stop the program. Every other operation
/// assumes that the checks it needs came first; without them, what it does is left open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A parameter of a block. The entry block's are the function's.
    Param,
    /// A constant. It stands in no block and may be used anywhere.
    Const(Const),
    /// An operation on one value.
    Unary(UnaryOp, Value),
    /// An operation on two values of the result's type.
    Binary(BinaryOp, Value, Value),
    /// A comparison, giving a bool. References compare by address.
    Compare(Cond, Value, Value),
    /// The second operand if the first is true, else the third.
    Select(Value, Value, Value),
    /// Reads memory.
    Load(Place),
    /// Writes memory.
    Store(Place, Value),
    /// The length of an array that is not null, as an `i32`.
    Length(Value),
    /// A zeroed record of the result's type, on the heap.
    New,
    /// A zeroed record of the result's type, in the frame. It lives until the function returns or
    /// this instruction runs again.
    Local,
    /// A zeroed array of the result's type, of an `i32` length that is not negative.
    NewArray(Value),
    /// Frees an array, or a heap record with no parent or child. Null is allowed.
    Delete(Value),
    /// Calls a function.
    Call(Callee, Box<[Value]>),
    /// Stops the program unless a bool is true.
    Check {
        /// What must hold.
        cond: Value,
        /// The error otherwise.
        trap: Trap,
        /// Whether the language demands it, so that it stays in an unchecked build.
        required: bool,
    },
}

/// A constant. Floats are kept as bits, so that constants can be hashed and compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Const {
    /// An integer, sign-extended; or a bool, as 0 or 1.
    Int(i64),
    /// The bits of an `f32`.
    F32(u32),
    /// The bits of an `f64`.
    F64(u64),
    /// The null of a reference type.
    Null,
    /// A string.
    Str(StringId),
    /// A function as a value.
    Func(FuncId),
}

/// An operation on one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// Negates an integer, wrapping, or flips the sign of a float.
    Neg,
    /// Negates a bool.
    Not,
    /// Converts to the result's type: a bool to an integer; an integer to the other width (by sign
    /// extension or truncation) or to the nearest float; a float to the other width; or a record to a
    /// descendant that it is known to be.
    Convert,
}

/// An operation on two values of one type. Integers wrap; each float operation rounds on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// Adds integers or floats.
    Add,
    /// Subtracts integers or floats.
    Sub,
    /// Multiplies integers or floats.
    Mul,
    /// Divides floats, or integers (truncating; the least divided by -1 is itself).
    Div,
    /// The integer remainder, with the sign of the dividend.
    Rem,
    /// Divides integers read as unsigned.
    UDiv,
    /// The remainder of integers read as unsigned.
    URem,
    /// Bitwise and, of integers or bools.
    And,
    /// Bitwise or, of integers or bools.
    Or,
    /// Bitwise exclusive or, of integers or bools.
    Xor,
}

impl BinaryOp {
    /// Whether the operands may be swapped.
    pub fn commutes(self) -> bool {
        matches!(self, BinaryOp::Add | BinaryOp::Mul | BinaryOp::And | BinaryOp::Or | BinaryOp::Xor)
    }

    /// Whether, on integers, the right operand must not be zero.
    pub fn divides(self) -> bool {
        matches!(self, BinaryOp::Div | BinaryOp::Rem | BinaryOp::UDiv | BinaryOp::URem)
    }
}

/// A comparison. If a float is NaN, only `Ne` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cond {
    /// Equal; any type.
    Eq,
    /// Not equal; any type.
    Ne,
    /// Less; numbers.
    Lt,
    /// Less or equal; numbers.
    Le,
    /// Greater; numbers.
    Gt,
    /// Greater or equal; numbers.
    Ge,
    /// Less; integers read as unsigned.
    ULt,
    /// Less or equal; integers read as unsigned.
    ULe,
    /// Greater; integers read as unsigned.
    UGt,
    /// Greater or equal; integers read as unsigned.
    UGe,
}

impl Cond {
    /// The comparison that gives the same answer with its operands swapped.
    pub fn swapped(self) -> Cond {
        match self {
            Cond::Eq | Cond::Ne => self,
            Cond::Lt => Cond::Gt,
            Cond::Le => Cond::Ge,
            Cond::Gt => Cond::Lt,
            Cond::Ge => Cond::Le,
            Cond::ULt => Cond::UGt,
            Cond::ULe => Cond::UGe,
            Cond::UGt => Cond::ULt,
            Cond::UGe => Cond::ULe,
        }
    }

    /// The comparison that gives the opposite answer, unless it orders floats.
    pub fn negated(self) -> Cond {
        match self {
            Cond::Eq => Cond::Ne,
            Cond::Ne => Cond::Eq,
            Cond::Lt => Cond::Ge,
            Cond::Le => Cond::Gt,
            Cond::Gt => Cond::Le,
            Cond::Ge => Cond::Lt,
            Cond::ULt => Cond::UGe,
            Cond::ULe => Cond::UGt,
            Cond::UGt => Cond::ULe,
            Cond::UGe => Cond::ULt,
        }
    }

    /// Whether this reads integers as unsigned.
    pub fn is_unsigned(self) -> bool {
        matches!(self, Cond::ULt | Cond::ULe | Cond::UGt | Cond::UGe)
    }
}

/// Somewhere in memory. Places of different kinds, fields or element types never overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// A global variable.
    Global(GlobalId),
    /// A field of a record that is not null.
    Field(Value, FieldId),
    /// An element of an array that is not null, at an `i32` index within its bounds.
    Element(Value, Value),
}

impl Place {
    /// The type of what the place holds.
    pub fn content_type(self, decls: &Decls, body: &Body) -> Type {
        match self {
            Place::Global(global) => decls[global].ty,
            Place::Field(_, field) => decls[field].ty,
            Place::Element(array, _) => match body[array].ty {
                Type::Array(element) => decls[element],
                // Only IR that the verifier is about to refuse indexes anything else.
                _ => Type::Void,
            },
        }
    }
}

/// The function that a call reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A function of the module.
    Direct(FuncId),
    /// A function value that is not null.
    Indirect(Value),
    /// This slot in the vtable of the first argument, which is not null.
    Method(u32),
    /// A function of the runtime. The source line that some take is not among the arguments.
    Builtin(Builtin),
}

/// Visits the operands of an `&Op` or an `&mut Op`, so that the two visitors cannot disagree.
macro_rules! visit_operands {
    ($op:expr, $visit:ident) => {{
        match $op {
            Op::Load(Place::Field(base, _)) | Op::Store(Place::Field(base, _), _) => $visit(base),
            Op::Load(Place::Element(base, index)) | Op::Store(Place::Element(base, index), _) => {
                $visit(base);
                $visit(index);
            }
            Op::Call(Callee::Indirect(function), _) => $visit(function),
            Op::Load(Place::Global(_)) | Op::Store(Place::Global(_), _) => {}
            Op::Call(Callee::Direct(_) | Callee::Method(_) | Callee::Builtin(_), _) => {}
            // The rest have neither a place nor a callee.
            Op::Param | Op::Const(_) | Op::Unary(..) | Op::Binary(..) | Op::Compare(..) | Op::Select(..) => {}
            Op::Length(_) | Op::New | Op::Local | Op::NewArray(_) | Op::Delete(_) | Op::Check { .. } => {}
        }
        match $op {
            Op::Param | Op::Const(_) | Op::Load(_) | Op::New | Op::Local => {}
            Op::Unary(_, a)
            | Op::Store(_, a)
            | Op::Length(a)
            | Op::NewArray(a)
            | Op::Delete(a)
            | Op::Check { cond: a, .. } => $visit(a),
            Op::Binary(_, a, b) | Op::Compare(_, a, b) => [a, b].into_iter().for_each($visit),
            Op::Select(a, b, c) => [a, b, c].into_iter().for_each($visit),
            Op::Call(_, args) => args.into_iter().for_each($visit),
        }
    }};
}

impl Op {
    /// Calls `visit` on each operand, in order.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        let mut visit = |operand: &Value| visit(*operand);
        visit_operands!(self, visit);
    }

    /// Replaces each operand with what `map` gives for it.
    pub(crate) fn map_operands(&mut self, mut map: impl FnMut(Value) -> Value) {
        let mut visit = |operand: &mut Value| *operand = map(*operand);
        visit_operands!(self, visit);
    }

    /// Whether this runs a function, of the module or of the runtime.
    pub fn is_call(&self) -> bool {
        matches!(self, Op::Call(..) | Op::New | Op::NewArray(_) | Op::Delete(_))
    }

    /// Whether the result is a new record or array.
    pub(crate) fn is_allocation(&self) -> bool {
        matches!(self, Op::New | Op::Local | Op::NewArray(_))
    }

    /// Whether the result depends only on the operands, and nothing else happens.
    pub(crate) fn is_pure(&self) -> bool {
        match self {
            Op::Unary(..) | Op::Binary(..) | Op::Compare(..) | Op::Select(..) | Op::Length(_) => true,
            Op::Call(Callee::Builtin(builtin), _) => builtin.info().pure,
            Op::Call(Callee::Direct(_) | Callee::Indirect(_) | Callee::Method(_), _) => false,
            Op::Param | Op::Const(_) | Op::Load(_) | Op::Store(..) | Op::Check { .. } => false,
            Op::New | Op::Local | Op::NewArray(_) | Op::Delete(_) => false,
        }
    }

    /// The place that this loads or stores.
    pub(crate) fn place(&self) -> Option<Place> {
        match *self {
            Op::Load(place) | Op::Store(place, _) => Some(place),
            _ => None,
        }
    }

    /// The reference that this reads or writes through.
    pub(crate) fn dereferenced(&self) -> Option<Value> {
        match *self {
            Op::Load(place) | Op::Store(place, _) => match place {
                Place::Field(base, _) | Place::Element(base, _) => Some(base),
                Place::Global(_) => None,
            },
            Op::Length(array) => Some(array),
            _ => None,
        }
    }

    /// How many of the operands pass a test.
    pub(crate) fn count_operands(&self, mut test: impl FnMut(Value) -> bool) -> usize {
        let mut count = 0;
        self.for_each_operand(|operand| count += usize::from(test(operand)));
        count
    }

    pub(crate) fn any_operand(&self, test: impl FnMut(Value) -> bool) -> bool {
        self.count_operands(test) > 0
    }
}
