//! Nested scopes in one hash table, so that a look-up costs the same however deep they are.
//!
//! The table holds each name's innermost meaning. A log keeps what each declaration hid, and closing
//! a scope plays the log backwards.

use rustc_hash::FxHashMap;

use crate::typed::Symbol;

/// Names in different namespaces never clash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Variables and fields; and functions too, in a dialect that keeps them together.
    Values,
    /// Functions and methods.
    Functions,
    /// Structs and classes.
    Types,
}

type Key<'a> = (Namespace, &'a str);

#[derive(Clone, Copy)]
struct Binding {
    symbol: Symbol,
    depth: usize,
}

#[derive(Default)]
pub(super) struct Scopes<'a> {
    visible: FxHashMap<Key<'a>, Binding>,
    hidden: Vec<(Key<'a>, Option<Binding>)>,
    /// The length of the log when each open scope began.
    marks: Vec<usize>,
}

impl<'a> Scopes<'a> {
    pub(super) fn open(&mut self) {
        self.marks.push(self.hidden.len());
    }

    pub(super) fn close(&mut self) {
        let mark = self.marks.pop().unwrap_or_default();
        for (key, hidden) in self.hidden.drain(mark..).rev() {
            match hidden {
                Some(binding) => self.visible.insert(key, binding),
                None => self.visible.remove(&key),
            };
        }
    }

    /// Declares a name in the innermost scope. If it is there already, that meaning stays and is the error.
    pub(super) fn declare(&mut self, key: Key<'a>, symbol: Symbol) -> Result<(), Symbol> {
        let depth = self.marks.len();
        if let Some(first) = self.visible.get(&key).filter(|binding| binding.depth == depth) {
            return Err(first.symbol);
        }
        self.hidden.push((key, self.visible.insert(key, Binding { symbol, depth })));
        Ok(())
    }

    pub(super) fn find(&self, key: Key) -> Option<Symbol> {
        self.visible.get(&key).map(|binding| binding.symbol)
    }

    pub(super) fn visible(&self) -> impl Iterator<Item = (&'a str, Symbol)> {
        self.visible.iter().map(|((_, name), binding)| (*name, binding.symbol))
    }
}
