//! The course's own text for tokens and errors, which students are graded against with `diff`.

use polyc_dialect::syntax::{integer_value, scan};
use polyc_dialect::wording::counted;
use polyc_dialect::{Code, Context, Diagnostic, Mismatch, Source, Span, limits};

use crate::lexer::{LONGEST_NAME, Token};

const TAB_STOP: usize = 8;

/// The tokens, with each lexical error before the token that follows it.
pub(crate) fn dump_tokens(context: &mut Context) -> String {
    let tokens = scan::<Token>(context);
    let source = context.source;
    let mut errors = context.diagnostics().iter().peekable();
    let mut dump = String::new();
    let mut column = 1;
    let mut counted_to = 0;
    for token in tokens {
        while let Some(error) = errors.next_if(|error| error.span.start <= token.span.start) {
            dump += &error_text(source, error);
        }
        let text = source.slice(token.span);
        let line = source.line(token.span);
        let first = advance(column, source.slice(Span { start: counted_to, end: token.span.start }));
        (column, counted_to) = (advance(first, text), token.span.end);
        let kind = kind(token.kind, text);
        let suffix = suffix(token.kind, text);
        dump += &format!("{text:<12} line {line} cols {first}-{} is {kind} {suffix}\n", column - 1);
    }
    dump.extend(errors.map(|error| error_text(source, error)));
    dump
}

/// Every error up to the first syntax error, at which the course's compiler stops.
pub(crate) fn report(source: &Source, diagnostics: &[Diagnostic]) -> String {
    let errors: Vec<_> = diagnostics.iter().filter(|diagnostic| diagnostic.code.is_error()).collect();
    let last = errors.iter().position(|error| is_syntax_error(error.code)).unwrap_or(errors.len());
    let mut report = String::new();
    for error in errors.iter().take(last + 1) {
        if report.len() < limits::COURSE_TEXT_BYTES {
            report += &error_text(source, error);
        }
    }
    report
}

fn kind(token: Token, text: &str) -> String {
    if text.len() == 1 && !text.starts_with(char::is_alphanumeric) {
        format!("'{text}'")
    } else {
        format!("T_{token:?}")
    }
}

fn suffix(token: Token, text: &str) -> String {
    match token {
        Token::Identifier if text.len() > LONGEST_NAME => format!("(truncated to {})", &text[..LONGEST_NAME]),
        Token::IntConstant => format!("(value = {})", integer_value(text)),
        Token::DoubleConstant => format!("(value = {})", general_format(text.parse().unwrap_or(f64::NAN))),
        Token::BoolConstant | Token::StringConstant => format!("(value = {text})"),
        _ => String::new(),
    }
}

/// A number that is not negative, as C's `%g` prints it.
fn general_format(value: f64) -> String {
    const DIGITS: i32 = 6;
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    let scientific = format!("{value:.*e}", DIGITS as usize - 1);
    match scientific.split_once('e').and_then(|(digits, exponent)| Some((digits, exponent.parse().ok()?))) {
        Some((_, exponent @ -4..DIGITS)) => trimmed(&format!("{value:.*}", (DIGITS - 1 - exponent) as usize)),
        Some((digits, exponent)) => format!("{}e{exponent:+03}", trimmed(digits)),
        None => scientific,
    }
}

fn error_text(source: &Source, error: &Diagnostic) -> String {
    let line = source.line(error.noticed_at);
    let message = message(source, error);
    match error.code {
        Code::UnterminatedComment | Code::MissingMain | Code::InvalidMain => {
            format!("\n*** Error.\n*** {message}\n\n")
        }
        Code::UnknownCharacter
        | Code::PastedCharacter
        | Code::UnterminatedString
        | Code::NameTooLong
        | Code::Directive => {
            format!("\n*** Error line {line}.\n*** {message}\n\n")
        }
        _ => format!("\n*** Error line {line}.\n{}*** {message}\n\n", underlined(source, error.noticed_at)),
    }
}

/// The line on which `span` starts, and under it a caret for each of the span's columns.
fn underlined(source: &Source, span: Span) -> String {
    let line = source.line_span(source.line(span));
    let first = advance(1, source.slice(Span { start: line.start, end: span.start }));
    let past = advance(first, source.slice(Span { start: span.start, end: span.end.min(line.end) }));
    format!("{}\n{}{}\n", source.slice(line), " ".repeat(first - 1), "^".repeat(past - first))
}

fn message(source: &Source, error: &Diagnostic) -> String {
    let text = source.slice(error.span);
    match &error.mismatch {
        Some(Mismatch::Operands { left, operator, right }) => {
            format!("Incompatible operands: {left} {operator} {right}")
        }
        Some(Mismatch::Operand { operator, operand }) => {
            format!("Incompatible operand: {operator} {operand}")
        }
        Some(Mismatch::ArgumentCount { given, wanted }) => {
            format!("Function '{text}' expects {} but {given} given", counted(*wanted, "argument"))
        }
        Some(Mismatch::Argument { number, given, wanted }) => {
            format!("Incompatible argument {number}: {given} given, {wanted} expected")
        }
        Some(Mismatch::Return { given, wanted }) => {
            format!("Incompatible return: {given} given, {wanted} expected")
        }
        _ => message_for_code(source, error),
    }
}

fn message_for_code(source: &Source, error: &Diagnostic) -> String {
    let text = source.slice(error.span);
    match error.code {
        Code::UnknownCharacter | Code::PastedCharacter => format!("Unrecognized char: '{text}'"),
        Code::UnterminatedString => format!("Unterminated string constant: {text}"),
        Code::NameTooLong => format!("Identifier too long: \"{text}\""),
        Code::Directive => "Invalid # directive".into(),
        Code::UnterminatedComment => "Input ends with unterminated comment".into(),
        code if is_syntax_error(code) => "syntax error".into(),
        Code::Redeclared if let [(first, _)] = error.related[..] => {
            format!("Declaration of '{text}' here conflicts with declaration on line {}", source.line(first))
        }
        Code::UndeclaredVariable => format!("No declaration found for variable '{text}'"),
        Code::UndeclaredFunction => format!("No declaration found for function '{text}'"),
        Code::ConditionType => "Test expression must have boolean type".into(),
        Code::OutsideLoop => "break is only allowed inside a loop".into(),
        Code::MissingMain | Code::InvalidMain => "Linker: function 'main' not defined".into(),
        _ => error.message.clone(),
    }
}

fn is_syntax_error(code: Code) -> bool {
    (Code::UnexpectedToken..=Code::NeedsVariant).contains(&code)
}

/// The column that follows `text`, if it starts in `column`.
fn advance(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, character| match character {
        '\n' => 1,
        '\t' => column.next_multiple_of(TAB_STOP) + 1,
        _ => column + 1,
    })
}

#[cfg(test)]
mod tests {
    use super::general_format;

    /// The expected texts are `printf(1)`'s.
    #[test]
    fn doubles_print_as_in_c() {
        let cases = [
            (0.0, "0"),
            (1220.0, "1220"),
            (0.0001, "0.0001"),
            (0.00001234, "1.234e-05"),
            (123456.7, "123457"),
            (999999.5, "1e+06"),
            (100000.0, "100000"),
            (1.5e300, "1.5e+300"),
            (f64::INFINITY, "inf"),
        ];
        for (value, text) in cases {
            assert_eq!(general_format(value), text);
        }
    }
}
