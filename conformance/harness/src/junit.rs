//! JUnit XML, which CI systems read.

use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::text::printable;
use crate::{Judgement, Verdict};

/// One `testsuite` element.
#[derive(Debug)]
pub struct TestSuite<'a> {
    /// Its name, which is also its tests' `classname`.
    pub name: String,
    /// Each test's name and result.
    pub tests: Vec<(String, &'a Judgement)>,
}

/// Writes the document. A harness error is an `error`; any other failure, a `failure`.
pub fn write(out: &mut dyn Write, name: &str, suites: &[TestSuite]) -> io::Result<()> {
    let mut xml = Writer::new_with_indent(out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let all = totals(name, suites.iter().flat_map(|suite| &suite.tests));
    xml.create_element("testsuites").with_attributes(borrowed(&all)).write_inner_content(|xml| {
        suites.iter().try_for_each(|suite| {
            let element = xml
                .create_element("testsuite")
                .with_attributes(borrowed(&totals(&suite.name, suite.tests.iter())));
            let tests = |xml: &mut Writer<_>| {
                suite.tests.iter().try_for_each(|(name, result)| test(xml, &suite.name, name, result))
            };
            element.write_inner_content(tests).map(drop)
        })
    })?;
    xml.into_inner().write_all(b"\n")
}

fn test(xml: &mut Writer<&mut dyn Write>, suite: &str, name: &str, judgement: &Judgement) -> io::Result<()> {
    let element = xml
        .create_element("testcase")
        .with_attributes([("classname", &*legal(suite)), ("name", &*legal(name))]);
    if judgement.passed() {
        return element.write_empty().map(drop);
    }
    let tag = if judgement.verdict == Verdict::HarnessError { "error" } else { "failure" };
    let attributes = [("type", judgement.verdict.to_string()), ("message", legal(&judgement.to_string()))];
    let details = legal(&format!("{judgement:#}"));
    let failure = |xml: &mut Writer<_>| {
        xml.create_element(tag)
            .with_attributes(borrowed(&attributes))
            .write_text_content(BytesText::new(&details))
            .map(drop)
    };
    element.write_inner_content(failure).map(drop)
}

fn totals<'a>(
    name: &str,
    tests: impl Iterator<Item = &'a (String, &'a Judgement)>,
) -> [(&'static str, String); 4] {
    let (mut all, mut failures, mut errors) = (0, 0, 0);
    for (_, judgement) in tests {
        all += 1;
        match judgement.verdict {
            Verdict::Passed => {}
            Verdict::HarnessError => errors += 1,
            _ => failures += 1,
        }
    }
    [
        ("name", legal(name)),
        ("tests", all.to_string()),
        ("failures", failures.to_string()),
        ("errors", errors.to_string()),
    ]
}

fn borrowed<'a>(attributes: &'a [(&'static str, String)]) -> impl Iterator<Item = (&'a str, &'a str)> {
    attributes.iter().map(|(name, value)| (*name, value.as_str()))
}

/// XML 1.0 forbids most control characters, even escaped.
fn legal(text: &str) -> String {
    printable(text.as_bytes())
}
