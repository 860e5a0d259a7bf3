//! Parses IR text: the heading, the declarations and types. `parse_body` does the code.
//!
//! Names may be used before their declarations, so the tokens are read in three passes: the records'
//! names; then all other declarations; and last the vtables and bodies that refer to those.

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::VERSION;
use super::lexer::{Kind, Token, Tokens};
use super::names::{PLAIN_TYPES, meaning};
use super::parse_body::parse_body;
use crate::{Decls, FieldId, FuncId, GlobalId, Module, RecordId, Signature, Type, Value, verify};

/// Types are parsed by recursion, so their nesting is bounded.
const DEEPEST_TYPE: u32 = 10_000;

/// Why some text is not a valid module.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ParseError {
    /// What is wrong.
    pub message: String,
    /// The bytes of the text to point at.
    pub span: Range<usize>,
}

pub(super) type Parsed<T> = Result<T, ParseError>;

/// Parses and verifies a module.
pub fn parse(text: &str) -> Result<Module, ParseError> {
    let mut parser = Parser {
        tokens: Tokens::scan(text)?,
        decls: Decls::default(),
        records: Names::default(),
        globals: Names::default(),
        functions: Names::default(),
        fields: FxHashMap::default(),
        spans: FxHashMap::default(),
        type_depth: 0,
    };
    let (source_name, entry_name) = parser.heading()?;
    parser.record_names()?;
    let mut bodies = SecondaryMap::new();
    for (position, part) in parser.declarations()? {
        parser.tokens.position = position;
        match part {
            Postponed::Body(function) => bodies[function] = parse_body(&mut parser, function)?,
            Postponed::Methods(record) => {
                let methods = parser.list(|parser| parser.functions.get(parser.tokens.next()))?;
                parser.decls.set_methods(record, methods);
            }
        }
    }
    let entry = parser.functions.get(entry_name)?;
    let module = Module { source_name, decls: parser.decls, bodies, entry, sanitize: false };
    match verify(&module) {
        Ok(()) => Ok(module),
        Err(error) => {
            let span = parser.spans.remove(&error.culprit).unwrap_or(entry_name.span());
            Err(ParseError { message: error.to_string(), span })
        }
    }
}

/// A part of a declaration that is read once every name is known.
enum Postponed {
    Methods(RecordId),
    Body(FuncId),
}

/// What the names of one kind stand for.
pub(super) struct Names<'t, T>(FxHashMap<&'t str, T>);

impl<T> Default for Names<'_, T> {
    fn default() -> Self {
        Names(FxHashMap::default())
    }
}

impl<'t, T: Copy> Names<'t, T> {
    pub(super) fn define(&mut self, name: Token<'t>, meaning: T) -> Parsed<T> {
        match self.0.insert(name.text, meaning) {
            None => Ok(meaning),
            Some(_) => name.error(format!("`{}` is defined twice", name.text)),
        }
    }

    pub(super) fn get(&self, name: Token) -> Parsed<T> {
        match self.0.get(name.text) {
            Some(&meaning) => Ok(meaning),
            None => name.error(format!("`{}` is not defined here", name.text)),
        }
    }
}

pub(super) struct Parser<'t> {
    pub(super) tokens: Tokens<'t>,
    pub(super) decls: Decls,
    pub(super) records: Names<'t, RecordId>,
    pub(super) globals: Names<'t, GlobalId>,
    pub(super) functions: Names<'t, FuncId>,
    pub(super) fields: FxHashMap<RecordId, Names<'t, FieldId>>,
    /// Where to point when the verifier blames a function or an instruction.
    pub(super) spans: FxHashMap<(Option<FuncId>, Option<Value>), Range<usize>>,
    type_depth: u32,
}

impl<'t> Parser<'t> {
    fn heading(&mut self) -> Parsed<(String, Token<'t>)> {
        self.tokens.expect("version")?;
        let version = self.tokens.next();
        if version.text.parse() != Ok(VERSION) {
            return version.error(format!("this polyc reads version {VERSION} of the IR"));
        }
        self.tokens.expect("source")?;
        let source = self.tokens.take(Kind::String, "the source file's name, in quotes")?.unescaped()?;
        self.tokens.expect("entry")?;
        let entry = self.tokens.take(Kind::Function, "the entry function's @name")?;
        Ok((String::from_utf8_lossy(&source).into_owned(), entry))
    }

    fn record_names(&mut self) -> Parsed<()> {
        let start = self.tokens.position;
        while self.tokens.peek().kind != Kind::End {
            if self.tokens.next().text == "record" && self.tokens.peek().kind == Kind::Record {
                let name = self.tokens.next();
                let extends = self.tokens.eat("extends");
                let parent = extends.then(|| self.records.get(self.tokens.next())).transpose()?;
                self.records.define(name, self.decls.add_record(&name.text[1..], parent))?;
            }
        }
        self.tokens.position = start;
        Ok(())
    }

    fn declarations(&mut self) -> Parsed<Vec<(usize, Postponed)>> {
        let mut postponed = Vec::new();
        loop {
            let keyword = self.tokens.next();
            match keyword.text {
                "record" => postponed.extend(self.record()?),
                "global" => self.global()?,
                "fun" => postponed.push(self.function()?),
                "" => return Ok(postponed),
                _ => return keyword.unexpected("`record`, `global` or `fun`"),
            }
        }
    }

    fn record(&mut self) -> Parsed<Option<(usize, Postponed)>> {
        let record = self.records.get(self.tokens.take(Kind::Record, "a %name")?)?;
        if self.tokens.eat("extends") {
            self.tokens.next();
        }
        for (name, ty) in self.list(Self::typed_name)? {
            self.fields
                .entry(record)
                .or_default()
                .define(name, self.decls.add_field(record, name.text, ty))?;
        }
        if !self.tokens.eat("methods") {
            return Ok(None);
        }
        let position = self.tokens.position;
        self.list(|parser| parser.tokens.take(Kind::Function, "a method's @name"))?;
        Ok(Some((position, Postponed::Methods(record))))
    }

    fn global(&mut self) -> Parsed<()> {
        let name = self.tokens.take(Kind::Global, "a $name")?;
        self.tokens.expect(":")?;
        let ty = self.value_type()?;
        self.globals.define(name, self.decls.add_global(&name.text[1..], ty)).map(drop)
    }

    fn function(&mut self) -> Parsed<(usize, Postponed)> {
        let name = self.tokens.take(Kind::Function, "an @name")?;
        let position = self.tokens.position;
        let params = self.list(Self::typed_name)?.into_iter().map(|(_, ty)| ty).collect();
        let signature = self.signature(params)?;
        let function = self.functions.define(name, self.decls.add_function(&name.text[1..], signature))?;
        self.spans.insert((Some(function), None), name.span());
        self.tokens.expect("{")?;
        while !matches!(self.tokens.peek().text, "}" | "") {
            self.tokens.next();
        }
        self.tokens.expect("}")?;
        Ok((position, Postponed::Body(function)))
    }

    /// Items in parentheses, with commas between them.
    pub(super) fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.tokens.expect("(")?;
        let mut items = Vec::new();
        while !self.tokens.eat(")") {
            if !items.is_empty() {
                self.tokens.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(super) fn typed_name(&mut self) -> Parsed<(Token<'t>, Type)> {
        let name = self.tokens.take(Kind::Word, "a name")?;
        self.tokens.expect(":")?;
        Ok((name, self.value_type()?))
    }

    /// The arrow and result that follow a list of parameters.
    pub(super) fn signature(&mut self, params: Vec<Type>) -> Parsed<Signature> {
        self.tokens.expect("->")?;
        let result = if self.tokens.eat("void") { Type::Void } else { self.value_type()? };
        Ok(Signature { params, result })
    }

    /// Any type but `void`.
    pub(super) fn value_type(&mut self) -> Parsed<Type> {
        let token = self.tokens.peek();
        if self.type_depth > DEEPEST_TYPE {
            return token.error(format!("this type nests more than {DEEPEST_TYPE} deep"));
        }
        self.type_depth += 1;
        let ty = if token.text == "(" {
            let params = self.list(Self::value_type)?;
            let signature = self.signature(params)?;
            self.decls.function_type(signature)
        } else if self.tokens.eat("[") {
            let element = self.value_type()?;
            let variety =
                self.tokens.eat(",").then(|| self.tokens.number("a variety's number")).transpose()?;
            self.tokens.expect("]")?;
            match (self.decls.array_of(element), variety) {
                (Type::Array(plain), Some(number)) => self.decls.variety_of(plain, number),
                (plain, _) => plain,
            }
        } else if self.tokens.next().kind == Kind::Record {
            Type::Record(self.records.get(token)?)
        } else {
            let plain = meaning(PLAIN_TYPES, token.text).filter(|&ty| ty != Type::Void);
            plain.map_or_else(|| token.unexpected("the type of a value"), Ok)?
        };
        self.type_depth -= 1;
        Ok(ty)
    }
}
