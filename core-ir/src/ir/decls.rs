//! Everything in a module but its code: records, globals, function signatures and strings.

use std::hash::Hash;
use std::ops::Index;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::{Signature, Type};

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident => $table:ident: $data:ty;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(u32);
        entity_impl!($id);

        impl Index<$id> for Decls {
            type Output = $data;

            fn index(&self, id: $id) -> &$data {
                &self.$table[id]
            }
        }
    )*};
}

ids! {
    /// Names a [`Record`].
    RecordId => records: Record;
    /// Names a [`Field`].
    FieldId => fields: Field;
    /// Names a [`Global`].
    GlobalId => globals: Global;
    /// Names a [`Function`].
    FuncId => functions: Function;
    /// Names a [`Signature`]; equal signatures have one id.
    SigId => signatures: Signature;
    /// Names a string constant; equal strings have one id.
    StringId => strings: Vec<u8>;
}

/// Names an array type, and gives its element type. Equal element types have one id, unless the
/// optimiser has made numbered varieties for arrays that never mix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);
entity_impl!(TypeId);

impl Index<TypeId> for Decls {
    type Output = Type;

    fn index(&self, array: TypeId) -> &Type {
        &self.elements[array].0
    }
}

/// A struct or a class.
#[derive(Clone, Debug)]
pub struct Record {
    /// Unique among records.
    pub name: String,
    /// The record whose fields come first. It was declared earlier.
    pub parent: Option<RecordId>,
    /// The fields that this record adds to its parent's.
    pub fields: Vec<FieldId>,
    /// Its vtable: every method, inherited slots first. Empty where nothing is dispatched.
    pub methods: Vec<FuncId>,
}

/// A field of a record.
#[derive(Clone, Debug)]
pub struct Field {
    /// Unique among the owner's own fields.
    pub name: String,
    /// The record that declares it.
    pub owner: RecordId,
    /// What it holds.
    pub ty: Type,
}

/// A global variable. It starts as zero, and its address is never taken.
#[derive(Clone, Debug)]
pub struct Global {
    /// Unique among globals.
    pub name: String,
    /// What it holds.
    pub ty: Type,
}

/// A function's name and type.
#[derive(Clone, Debug)]
pub struct Function {
    /// Unique among functions.
    pub name: String,
    /// What it takes and gives.
    pub signature: SigId,
}

/// A module's declarations. Index it with any id.
///
/// Names are only for people to read. They are made of ASCII letters, digits, `_` and `.`; a name
/// that is taken gets a numbered suffix.
#[derive(Clone, Debug)]
pub struct Decls {
    pub(crate) records: PrimaryMap<RecordId, Record>,
    pub(crate) functions: PrimaryMap<FuncId, Function>,
    pub(crate) fields: PrimaryMap<FieldId, Field>,
    pub(crate) globals: PrimaryMap<GlobalId, Global>,
    signatures: Interner<SigId, Signature>,
    elements: Interner<TypeId, (Type, u32)>,
    strings: Interner<StringId, Vec<u8>>,
    /// The last suffix given to each name that is taken.
    taken: FxHashMap<(Namespace, String), u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Namespace {
    Records,
    Globals,
    Functions,
    Fields(RecordId),
}

impl Default for Decls {
    fn default() -> Decls {
        let mut decls = Decls {
            records: PrimaryMap::new(),
            functions: PrimaryMap::new(),
            fields: PrimaryMap::new(),
            globals: PrimaryMap::new(),
            signatures: Interner::new(),
            elements: Interner::new(),
            strings: Interner::new(),
            taken: FxHashMap::default(),
        };
        decls.array_of(Type::I32);
        decls
    }
}

impl Decls {
    /// The one array type that the runtime's table mentions; it is always interned first.
    pub(crate) const I32_ARRAY: Type = Type::Array(TypeId(0));

    /// Declares a record with no fields or methods yet.
    pub fn add_record(&mut self, name: &str, parent: Option<RecordId>) -> RecordId {
        let name = self.fresh_name(Namespace::Records, name);
        self.records.push(Record { name, parent, fields: Vec::new(), methods: Vec::new() })
    }

    /// Adds a field to a record.
    pub fn add_field(&mut self, owner: RecordId, name: &str, ty: Type) -> FieldId {
        let name = self.fresh_name(Namespace::Fields(owner), name);
        let field = self.fields.push(Field { name, owner, ty });
        self.records[owner].fields.push(field);
        field
    }

    /// Sets a record's whole vtable. Each method's receiver is the record or an ancestor.
    pub fn set_methods(&mut self, record: RecordId, methods: Vec<FuncId>) {
        self.records[record].methods = methods;
    }

    /// Declares a global variable.
    pub fn add_global(&mut self, name: &str, ty: Type) -> GlobalId {
        let name = self.fresh_name(Namespace::Globals, name);
        self.globals.push(Global { name, ty })
    }

    /// Declares a function. A [`FunctionBuilder`](crate::FunctionBuilder) gives it its body.
    pub fn add_function(&mut self, name: &str, signature: Signature) -> FuncId {
        let name = self.fresh_name(Namespace::Functions, name);
        let signature = self.signatures.intern(signature);
        self.functions.push(Function { name, signature })
    }

    pub(crate) fn set_signature(&mut self, function: FuncId, signature: Signature) {
        self.functions[function].signature = self.signatures.intern(signature);
    }

    /// The type of arrays of `element`.
    pub fn array_of(&mut self, element: Type) -> Type {
        Type::Array(self.elements.intern((element, 0)))
    }

    /// A numbered array type with the same elements. No array has two types, so the two never overlap.
    pub(crate) fn variety_of(&mut self, array: TypeId, number: u32) -> Type {
        Type::Array(self.elements.intern((self[array], number)))
    }

    /// An array type's number, which is 0 unless it is a variety.
    pub(crate) fn variety(&self, array: TypeId) -> u32 {
        self.elements[array].1
    }

    pub(crate) fn last_variety(&self) -> u32 {
        self.elements.items.values().map(|&(_, number)| number).max().unwrap_or(0)
    }

    /// The type of function values with this signature.
    pub fn function_type(&mut self, signature: Signature) -> Type {
        Type::Func(self.signatures.intern(signature))
    }

    pub(crate) fn intern_string(&mut self, bytes: &[u8]) -> StringId {
        self.strings.intern(bytes.to_vec())
    }

    /// Every record, parents before their children.
    pub fn records(&self) -> impl DoubleEndedIterator<Item = (RecordId, &Record)> {
        self.records.iter()
    }

    /// Every global.
    pub fn globals(&self) -> impl Iterator<Item = (GlobalId, &Global)> {
        self.globals.iter()
    }

    /// Every function.
    pub fn functions(&self) -> impl Iterator<Item = (FuncId, &Function)> {
        self.functions.iter()
    }

    /// Every string constant.
    pub fn strings(&self) -> impl Iterator<Item = (StringId, &Vec<u8>)> {
        self.strings.items.iter()
    }

    /// A function's signature.
    pub fn signature(&self, function: FuncId) -> &Signature {
        &self[self[function].signature]
    }

    /// A record, then its parent, and so on to the root.
    pub fn ancestry(&self, record: RecordId) -> impl Iterator<Item = RecordId> {
        std::iter::successors(Some(record), |&record| self[record].parent)
    }

    /// The record at the top of a record's hierarchy.
    pub(crate) fn root(&self, record: RecordId) -> RecordId {
        self.ancestry(record).last().unwrap_or(record)
    }

    /// A record's own fields, and then those that it inherits.
    pub(crate) fn all_fields(&self, record: RecordId) -> impl Iterator<Item = FieldId> {
        self.ancestry(record).flat_map(|ancestor| self[ancestor].fields.iter().copied())
    }

    /// The method in each slot of each vtable.
    pub(crate) fn vtable_entries(&self) -> impl Iterator<Item = FuncId> {
        self.records.values().flat_map(|record| record.methods.iter().copied())
    }

    /// Whether a value of type `from` may stand wherever `to` is expected. Upcasts are implicit.
    pub fn fits(&self, from: Type, to: Type) -> bool {
        match (from, to) {
            (Type::Record(from), Type::Record(to)) => self.ancestry(from).any(|record| record == to),
            _ => from == to,
        }
    }

    fn fresh_name(&mut self, namespace: Namespace, wanted: &str) -> String {
        let plain = |c: char| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' };
        let stem: String = if wanted.is_empty() { "_".into() } else { wanted.chars().map(plain).collect() };
        let mut key = (namespace, stem.clone());
        while self.taken.contains_key(&key) {
            let suffix = self.taken.entry((namespace, stem.clone())).or_default();
            *suffix += 1;
            key.1 = format!("{stem}.{suffix}");
        }
        let name = key.1.clone();
        self.taken.insert(key, 0);
        name
    }
}

/// An arena in which equal items share an id.
#[derive(Clone, Debug)]
struct Interner<Id: EntityRef, T> {
    items: PrimaryMap<Id, T>,
    ids: FxHashMap<T, Id>,
}

impl<Id: EntityRef, T: Clone + Eq + Hash> Interner<Id, T> {
    fn new() -> Self {
        Interner { items: PrimaryMap::new(), ids: FxHashMap::default() }
    }

    fn intern(&mut self, item: T) -> Id {
        *self.ids.entry(item).or_insert_with_key(|item| self.items.push(item.clone()))
    }
}

impl<Id: EntityRef, T> Index<Id> for Interner<Id, T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        &self.items[id]
    }
}
