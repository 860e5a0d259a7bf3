//! What a grammar's actions build the tree with.
//!
//! Nodes live in an arena, so that dropping a tree never recurses. Every later stage does recurse,
//! so the depth of the tree is measured here, once, while the parser still works in a loop.

use std::collections::BTreeSet;

use super::Arena;
use crate::{Code, Context, Diagnostic, Name, Span, Spanned, Variant, limits};

/// Allocates the nodes of one syntax tree.
pub struct Builder<'a> {
    arena: &'a Arena,
    text: &'a str,
    /// The start and the depth of each finished subtree that has no parent yet.
    subtrees: Vec<(u32, u32)>,
    too_deep: Option<Span>,
    variant_uses: Vec<(&'static Variant, Span, &'static str)>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(arena: &'a Arena, text: &'a str) -> Self {
        Builder { arena, text, subtrees: Vec::new(), too_deep: None, variant_uses: Vec::new() }
    }

    /// A node that covers `start..end`.
    pub fn node<K: Copy>(&mut self, start: u32, kind: K, end: u32) -> &'a Spanned<K> {
        // An LR parser finishes children first: they are the subtrees that start inside this node.
        let mut depth = 1;
        while let Some((_, child_depth)) = self.subtrees.pop_if(|(child_start, _)| *child_start >= start) {
            depth = depth.max(child_depth + 1);
        }
        self.subtrees.push((start, depth));
        if depth > limits::TREE_DEPTH {
            self.too_deep.get_or_insert(Span::at(start));
        }
        self.arena.alloc(Spanned { kind, span: Span { start, end } })
    }

    /// Moves a list into the tree.
    pub fn list<T: Copy>(&self, items: Vec<T>) -> &'a [T] {
        self.arena.alloc_slice_copy(&items)
    }

    /// The token at `start..end`, as it is spelled.
    pub fn name(&self, start: u32, end: u32) -> Name<'a> {
        let span = Span { start, end };
        Name { text: &self.text[span.range()], span }
    }

    /// Notes syntax that is an error, with this message, unless `variant` is chosen.
    pub fn require(&mut self, variant: &'static Variant, span: Span, message: &'static str) {
        self.variant_uses.push((variant, span, message));
    }

    pub(super) fn report_to(self, context: &mut Context) {
        if let Some(span) = self.too_deep {
            let message =
                format!("this is nested deeper than polyc's limit of {} levels", limits::TREE_DEPTH);
            let help =
                "each operator in a chain counts as a level; split the work with variables or functions";
            context.report(Diagnostic::new(Code::NestingTooDeep, span, message).help(help));
        }
        // Recovery parses the same text again and again.
        let reported = context
            .diagnostics()
            .iter()
            .filter(|known| known.code == Code::NeedsVariant)
            .map(|known| known.span);
        let reported: BTreeSet<_> = reported.collect();
        for (variant, span, message) in self.variant_uses {
            if !context.has(variant) && !reported.contains(&span) {
                context.report(Diagnostic::new(Code::NeedsVariant, span, message).cured_by(variant));
            }
        }
    }
}
