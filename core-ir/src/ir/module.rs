//! A whole program.

use cranelift_entity::SecondaryMap;

use crate::{Body, Decls, FuncId, Signature, Type};

/// A whole program: there is no separate compilation.
#[derive(Clone, Debug)]
pub struct Module {
    /// The file that run-time errors name.
    pub source_name: String,
    /// The records, globals, signatures and strings.
    pub decls: Decls,
    /// The code of each declared function.
    pub bodies: SecondaryMap<FuncId, Body>,
    /// Where the program starts: a function `() -> i32` that gives the exit status.
    pub entry: FuncId,
    /// Whether the program is to be run by the sanitiser. If it is set before any body is built, the
    /// builder adds checks for unset variables and missing results. Such a module is not optimised.
    pub sanitize: bool,
}

impl Module {
    /// A module that declares only its entry function, `start`. A front end gives that a body which
    /// initialises globals, calls the program's own `main` and returns the status.
    pub fn new(source_name: &str) -> Module {
        let mut decls = Decls::default();
        let entry = decls.add_function("start", Signature { params: Vec::new(), result: Type::I32 });
        Module {
            source_name: source_name.to_owned(),
            decls,
            bodies: SecondaryMap::new(),
            entry,
            sanitize: false,
        }
    }

    /// Every function with its code.
    pub fn functions(&self) -> impl Iterator<Item = (FuncId, &Body)> {
        self.decls.functions().map(|(id, _)| (id, &self.bodies[id]))
    }

    /// The sum of its functions' sizes.
    pub fn size(&self) -> usize {
        self.bodies.values().map(Body::size).sum()
    }

    /// How often each function is called, used as a value, listed as a method, or made the entry.
    pub(crate) fn reference_counts(&self) -> SecondaryMap<FuncId, u32> {
        let mut counts = SecondaryMap::new();
        counts[self.entry] = 1;
        for method in self.decls.vtable_entries() {
            counts[method] += 1;
        }
        for body in self.bodies.values() {
            body.for_each_function(|function| counts[function] += 1);
        }
        counts
    }
}
