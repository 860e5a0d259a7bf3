//! Guesses what the writer meant at a syntax error. A guess that names an edit has tried it first.

use super::draft::{Draft, Edit, Reach, Stop};
use crate::syntax::brackets::partner;
use crate::syntax::habit::{Placement, SHARED_HABITS};
use crate::syntax::{Class, Habit, Syntax};
use crate::wording::{quoted, similar_keyword};
use crate::{Code, Diagnostic};

/// What may have been left out, likeliest first.
pub(super) const INSERTIONS: &[&str] = &[")", "]", ";", ",", "}", "{", "(", ":", "->", "="];

/// An error, and the edit that gets past it.
pub(super) struct Repair {
    pub(super) error: Diagnostic,
    pub(super) edit: Edit,
    pub(super) basis: Basis,
}

/// Why an explanation is believed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    /// Its edit lets the parser go on.
    Edit,
    /// The tokens are a known mistake.
    Habit,
    /// The same, for something that would be right in another place.
    Misplaced,
}

/// One syntax error that is to be explained.
pub(super) struct Explainer<'d, 'a, S: Syntax> {
    pub(super) draft: &'d Draft<'a, S>,
    pub(super) stop: &'d Stop,
}

impl Repair {
    pub(super) fn new(error: Diagnostic, edit: Edit) -> Repair {
        Repair { error, edit, basis: Basis::Edit }
    }
}

impl<S: Syntax> Explainer<'_, '_, S> {
    /// The first guess that holds, from the most telling to the least. If none does, the statement is dropped.
    pub(super) fn likeliest(&self) -> Repair {
        self.foreign_number()
            .or_else(|| self.doubled_word())
            .or_else(|| self.misspelled_keyword())
            .or_else(|| self.unended_braces())
            .or_else(|| self.lost_type())
            .or_else(|| self.habit(S::HABITS))
            .or_else(|| self.unended_line())
            .or_else(|| self.comparison_for_assignment())
            .or_else(|| self.habit(SHARED_HABITS))
            .or_else(|| self.missing_token())
            .or_else(|| self.reserved_word())
            .or_else(|| self.extra_token())
            .unwrap_or_else(|| Repair::new(self.unexpected(), self.drop_statement()))
    }

    pub(super) fn text(&self, index: usize) -> &str {
        self.draft.layout().text(index)
    }

    pub(super) fn drop_statement(&self) -> Edit {
        Edit { replaced: self.draft.layout().statement(self.stop.index), with: Vec::new() }
    }

    fn is_repair(&self, edit: &Edit) -> bool {
        self.draft.is_repair(edit, self.stop)
    }

    fn doubled_word(&self) -> Option<Repair> {
        let index = self.stop.index;
        let word = self.text(index);
        let is_doubled = word.starts_with(char::is_alphabetic) && word == self.text(index.checked_sub(1)?);
        let edit = Edit::delete(index);
        if !is_doubled || !self.is_repair(&edit) {
            return None;
        }
        Some(Repair::new(self.unexpected().help(format!("remove this {}", quoted(word))), edit))
    }

    /// A name that was meant as a keyword parses as a name, so the error may come some tokens later.
    fn misspelled_keyword(&self) -> Option<Repair> {
        let statement = self.draft.layout().statement_start(self.stop.index);
        for index in [statement, self.stop.index.saturating_sub(1), self.stop.index] {
            if self.draft.class_of(index) != Some(Class::Name) {
                continue;
            }
            let expected = self.draft.expected_at(index);
            let Some(keyword) = similar_keyword(self.text(index), expected.keywords()) else { continue };
            let edit = Edit::replace(index, keyword);
            if self.is_repair(&edit) {
                return Some(Repair::new(self.not_a_keyword(index, keyword), edit));
            }
        }
        None
    }

    /// A `;` missing after a `}`. What follows would look to a habit like something out of place.
    fn unended_braces(&self) -> Option<Repair> {
        if self.text(self.stop.index.checked_sub(1)?) != "}" {
            return None;
        }
        self.missing_semicolon()
    }

    fn unended_line(&self) -> Option<Repair> {
        let layout = self.draft.layout();
        if layout.line(self.stop.index.checked_sub(1)?)? == layout.line(self.stop.index)? {
            return None;
        }
        self.missing_semicolon()
    }

    /// Where a `;` is very likely to be missing, what follows need only begin well.
    fn missing_semicolon(&self) -> Option<Repair> {
        let edit = Edit::insert(self.stop.index, ";");
        let mends = self.stop.expected.has(";") && self.draft.reach(&edit) > Reach::Before(self.stop.index);
        mends.then(|| Repair::new(self.missing(";"), edit))
    }

    /// A declaration without its type may parse as a statement. The error is then at the next declaration.
    fn lost_type(&self) -> Option<Repair> {
        let layout = self.draft.layout();
        let statement = layout.statement_start(self.stop.index);
        let statement_before = layout.statement_start(statement.saturating_sub(1));
        for name in [statement, statement_before] {
            let looks_declared = self.draft.class_of(name) == Some(Class::Name)
                && ["=", ";", ","].contains(&self.text(name + 1));
            let edit = Edit::insert(name, "int");
            if looks_declared && layout.is_new_in_its_block(name) && self.is_repair(&edit) {
                return Some(Repair::new(self.has_no_type(name), edit));
            }
        }
        None
    }

    fn habit(&self, habits: &[Habit]) -> Option<Repair> {
        let layout = self.draft.layout();
        let (habit, mut error) =
            habits.iter().find_map(|habit| Some((habit, habit.recognise(&layout, self.stop.index)?)))?;
        if habit.placement == Placement::BeforeStatements
            && let Some(end_of_last) = layout.statement_start(self.stop.index).checked_sub(1)
            && self.text(end_of_last) == ";"
        {
            let last_statement = self.draft.span_of(layout.statement_start(end_of_last));
            error = error.related(last_statement, "this comes before it");
        }
        let basis = if habit.placement == Placement::Nowhere { Basis::Habit } else { Basis::Misplaced };
        Some(Repair { error, edit: self.drop_statement(), basis })
    }

    /// `x == 1;`, where only an assignment or a call can be a statement.
    fn comparison_for_assignment(&self) -> Option<Repair> {
        let statement = self.draft.layout().statement_start(self.stop.index);
        let operator = (statement..=self.stop.index).find(|&index| self.text(index) == "==")?;
        let edit = Edit::replace(operator, "=");
        if !self.draft.expected_at(operator).has("=") || !self.is_repair(&edit) {
            return None;
        }
        let span = self.draft.span_of(operator);
        let error = Diagnostic::new(Code::ForeignSyntax, span, "this only compares, and assigns nothing");
        Some(Repair::new(error.help("did you mean `=`?"), edit))
    }

    fn missing_token(&self) -> Option<Repair> {
        let index = self.stop.index;
        if index == 0 {
            return None;
        }
        for &text in INSERTIONS {
            if !self.stop.expected.has(text) || !self.may_be_missing(text) {
                continue;
            }
            let edit = Edit::insert(index, text);
            // The file may lack several closing braces, and then no one of them is a repair.
            let closes_the_file = text == "}" && self.draft.is_end(index);
            if closes_the_file || self.is_repair(&edit) {
                return Some(Repair::new(self.missing(text), edit));
            }
        }
        None
    }

    pub(super) fn may_be_missing(&self, text: &str) -> bool {
        let layout = self.draft.layout();
        match text {
            // Where any operator would do, `=` is no better a guess than the others.
            "=" => !self.stop.expected.has("*"),
            "(" | ")" | "]" => {
                layout.lacks(text) || layout.only(layout.statement(self.stop.index)).lacks(text)
            }
            "{" | "}" => layout.lacks(text),
            _ => true,
        }
    }

    fn reserved_word(&self) -> Option<Repair> {
        let index = self.stop.index;
        let is_keyword =
            self.draft.class_of(index)? == Class::Fixed && self.text(index).starts_with(char::is_alphabetic);
        let edit = Edit::replace(index, "name");
        (is_keyword && self.is_repair(&edit)).then(|| Repair::new(self.reserved(), edit))
    }

    fn extra_token(&self) -> Option<Repair> {
        let text = self.text(self.stop.index);
        let help = match partner(text) {
            Some(partner) if self.draft.layout().lacks(partner) => {
                format!("this `{text}` has no `{partner}` to match it")
            }
            None if [";", ","].contains(&text) => format!("remove this `{text}`"),
            _ => return None,
        };
        let edit = Edit::delete(self.stop.index);
        self.is_repair(&edit).then(|| Repair::new(self.unexpected().help(help), edit))
    }
}
