//! What a program declares. Names stay in the source: a declaration holds the span of its own.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::{Conventions, Signature, Stmt, Type, Types};
use crate::{Source, Span};

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(u32);
        entity_impl!($id);
    )*};
}

ids! {
    /// Names a [`Variable`].
    VariableId;
    /// Names a [`Function`].
    FunctionId;
    /// Names a [`Record`].
    RecordId;
    /// Names a [`Field`].
    FieldId;
}

/// The name of a type is cut short after this many bytes.
const LONGEST_TYPE_NAME: usize = 200;

/// A checked program.
#[derive(Debug)]
pub struct Program {
    /// The habits of the dialect that it is written in.
    pub conventions: Conventions,
    /// The parts of its compound types.
    pub types: Types,
    /// Every variable: global, local or parameter.
    pub variables: PrimaryMap<VariableId, Variable>,
    /// Every function and method, starting with [`Program::START`].
    pub functions: PrimaryMap<FunctionId, Function>,
    /// Every struct or class.
    pub records: PrimaryMap<RecordId, Record>,
    /// Every field.
    pub fields: PrimaryMap<FieldId, Field>,
    /// Every use of a name, in the order in which they were resolved.
    pub uses: Vec<Use>,
}

/// A variable.
#[derive(Debug)]
pub struct Variable {
    /// Its name; empty for a receiver or a temporary.
    pub name: Span,
    /// What it holds.
    pub ty: Type,
    /// Whose it is.
    pub storage: Storage,
    /// Whether a reference or another function can reach it, so that it must live in memory.
    pub shared: bool,
}

/// Where a variable lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// For the whole run.
    Global,
    /// In a call of this function, set by the caller.
    Parameter(FunctionId),
    /// In a call of this function.
    Local(FunctionId),
}

/// A function or a method.
#[derive(Debug)]
pub struct Function {
    /// Its name; empty if the compiler made it.
    pub name: Span,
    /// For a method, its class and the variable that is `this`.
    pub receiver: Option<(RecordId, VariableId)>,
    /// For a method that calls are dispatched to, its index in the vtable.
    pub slot: u32,
    /// Its parameters, apart from the receiver.
    pub parameters: Vec<VariableId>,
    /// The variables of the functions around it that it uses, which every call passes along.
    pub captures: Vec<VariableId>,
    /// The result's type, or [`Type::Void`].
    pub result: Type,
    /// What it does.
    pub body: Vec<Stmt>,
    /// The last character of its text.
    pub end: Span,
}

/// A struct or a class.
#[derive(Debug)]
pub struct Record {
    /// Its name.
    pub name: Span,
    /// The class that it extends.
    pub parent: Option<RecordId>,
    /// Its vtable: the method in each slot, inherited slots first; empty where no call is dispatched.
    pub table: Vec<FunctionId>,
    /// The method that gives its own fields their first values.
    pub initialiser: Option<FunctionId>,
}

/// A field.
#[derive(Debug)]
pub struct Field {
    /// Its name.
    pub name: Span,
    /// The record that declares it.
    pub owner: RecordId,
    /// What it holds.
    pub ty: Type,
}

/// What a name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// A variable.
    Variable(VariableId),
    /// A function or a method.
    Function(FunctionId),
    /// A struct or a class.
    Record(RecordId),
    /// A field.
    Field(FieldId),
}

/// One use of a name.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    /// What the name stands for.
    pub symbol: Symbol,
    /// Where it is written.
    pub span: Span,
    /// The function in which it is written.
    pub within: FunctionId,
    /// How it is used.
    pub role: Role,
}

/// How a name is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is what a call calls.
    Called,
    /// In any other way.
    Mentioned,
}

impl Program {
    /// The function that sets up the globals, calls `main` and gives the exit status.
    pub const START: FunctionId = FunctionId(0);

    /// Where a symbol's name is declared.
    pub fn name_of(&self, symbol: Symbol) -> Span {
        match symbol {
            Symbol::Variable(id) => self.variables[id].name,
            Symbol::Function(id) => self.functions[id].name,
            Symbol::Record(id) => self.records[id].name,
            Symbol::Field(id) => self.fields[id].name,
        }
    }

    /// A function's signature.
    pub fn signature(&self, function: FunctionId) -> Signature {
        let Function { parameters, result, .. } = &self.functions[function];
        Signature {
            parameters: parameters.iter().map(|&id| self.variables[id].ty).collect(),
            result: *result,
        }
    }

    /// A record, then its parent, and so on to the root.
    pub fn ancestry(&self, record: RecordId) -> impl Iterator<Item = RecordId> {
        std::iter::successors(Some(record), |&record| self.records[record].parent)
    }

    /// Every record, each after its parent.
    pub(crate) fn parents_first(&self) -> Vec<RecordId> {
        let mut placed = SecondaryMap::<RecordId, bool>::new();
        let mut order = Vec::new();
        for record in self.records.keys() {
            let first = order.len();
            order.extend(
                self.ancestry(record).take_while(|&next| !std::mem::replace(&mut placed[next], true)),
            );
            order[first..].reverse();
        }
        order
    }

    /// A type as the program's dialect writes it.
    pub fn type_name(&self, ty: Type, source: &Source) -> String {
        let mut name = String::new();
        self.write_type(&mut name, ty, source);
        if name.len() > LONGEST_TYPE_NAME { format!("{}...", &name[..LONGEST_TYPE_NAME]) } else { name }
    }

    fn write_type(&self, name: &mut String, ty: Type, source: &Source) {
        match ty {
            _ if name.len() > LONGEST_TYPE_NAME => {}
            Type::Error => *name += "?",
            Type::Void => *name += "void",
            Type::Null => *name += "null",
            Type::Bool => *name += self.conventions.bool_name,
            Type::I32 | Type::I64 => *name += "int",
            Type::F32 => *name += "float",
            Type::F64 => *name += "double",
            Type::Str => *name += "string",
            Type::Record(id) => {
                name.extend([self.conventions.record_prefix, source.slice(self.records[id].name)])
            }
            Type::Array(element) => {
                self.write_type(name, self.types.part(element), source);
                *name += self.conventions.array_suffix;
            }
            Type::Ref(target) => {
                *name += "ref ";
                self.write_type(name, self.types.part(target), source);
            }
            Type::Function(id) => {
                let Signature { parameters, result } = self.types.signature(id);
                *name += "(";
                for (index, &parameter) in parameters.iter().enumerate() {
                    *name += if index == 0 { "" } else { ", " };
                    self.write_type(name, parameter, source);
                }
                *name += ") -> ";
                self.write_type(name, *result, source);
            }
        }
    }
}
