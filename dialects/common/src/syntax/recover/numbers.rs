//! Numbers in another language's notation, such as `0x1F`, `1E3` and `10L`.
//!
//! The lexer reads each as a number and then a name. The dialect's own spelling is found by showing
//! the lexer a few, and keeping the first that it takes as one token.

use super::draft::{Edit, one_token};
use super::explain::{Basis, Explainer, Repair};
use crate::syntax::{Class, Syntax, Token};
use crate::wording::quoted;
use crate::{Code, Diagnostic, Span};

/// The letters that give a number its type in C and Java.
const SUFFIX_LETTERS: &str = "lLuUfFdD";

/// What is wrong with a number, and how the dialect would write it, if it can.
struct Fault {
    message: &'static str,
    spelling: Option<String>,
}

impl<S: Syntax> Explainer<'_, '_, S> {
    pub(super) fn foreign_number(&self) -> Option<Repair> {
        let name = self.stop.index;
        let number = name.checked_sub(1)?;
        let touch = |left| self.draft.span_of(left).end == self.draft.span_of(left + 1).start;
        let is_number = |index| matches!(self.draft.class_of(index), Some(Class::Integer | Class::Float));
        if !is_number(number) || self.draft.class_of(name)? != Class::Name || !touch(number) {
            return None;
        }
        // `1e-3` goes on for two more tokens.
        let has_signed_exponent = ["e", "E"].contains(&self.text(name))
            && ["+", "-"].contains(&self.text(name + 1))
            && is_number(name + 2)
            && touch(name)
            && touch(name + 1);
        let last = if has_signed_exponent { name + 2 } else { name };

        let digits = self.text(number);
        let rest = Span { start: self.draft.span_of(name).start, end: self.draft.span_of(last).end };
        let rest = self.draft.source.slice(rest);
        let fault = radix::<S::Token>(digits, rest)
            .or_else(|| exponent::<S::Token>(digits, rest))
            .or_else(|| suffix(digits, rest))?;

        let span = self.draft.span_of(number).to(self.draft.span_of(last));
        let help = fault.spelling.map(|spelling| format!("did you mean {}?", quoted(&spelling)));
        let error = Diagnostic::new(Code::ForeignSyntax, span, fault.message).maybe_help(help);
        Some(Repair { error, edit: Edit { replaced: name..last + 1, with: Vec::new() }, basis: Basis::Habit })
    }
}

/// `0x1F`, `0o17` or `0b11`.
fn radix<T: Token>(digits: &str, rest: &str) -> Option<Fault> {
    let (letter, body) = rest.split_at_checked(1).filter(|_| digits == "0")?;
    let letter = letter.to_ascii_lowercase();
    let radix = match letter.as_str() {
        "x" => 16,
        "o" => 8,
        "b" => 2,
        _ => return None,
    };
    let value = u128::from_str_radix(body, radix).ok()?;
    let in_lower_case = format!("0{letter}{body}");
    Some(if one_token::<T>(&in_lower_case).is_some() {
        Fault { message: "the letter after `0` is in lower case", spelling: Some(in_lower_case) }
    } else if one_token::<T>("0x0").is_some() {
        Fault { message: "there is no such base", spelling: Some(value.to_string()) }
    } else {
        Fault { message: "integers are decimal", spelling: Some(value.to_string()) }
    })
}

/// `1E3` or `1e-3`.
fn exponent<T: Token>(digits: &str, rest: &str) -> Option<Fault> {
    let rest = rest.trim_end_matches(['f', 'F']);
    let value: f64 = format!("{digits}{rest}").parse().ok().filter(|_| rest.starts_with(['e', 'E']))?;
    let is_token = |spelling: &String| one_token::<T>(spelling).is_some();
    let with_a_point = [format!("{digits}.{rest}"), format!("{digits}.0{rest}")].into_iter().find(is_token);
    if with_a_point.is_some() {
        return Some(Fault { message: "a number with an exponent needs its point", spelling: with_a_point });
    }
    let written_out = [format!("{value}f"), value.to_string()].into_iter().find(is_token);
    Some(Fault { message: "a number has no exponent", spelling: written_out.filter(|_| value.is_finite()) })
}

/// `10L` or `1.5f`.
fn suffix(digits: &str, rest: &str) -> Option<Fault> {
    let is_suffix = rest.len() <= "ULL".len() && rest.chars().all(|letter| SUFFIX_LETTERS.contains(letter));
    is_suffix.then(|| Fault { message: "a number cannot have this suffix", spelling: Some(digits.into()) })
}
