//! Parses the code of one function. Blocks and values may have any names, and come in any order.

use polyc_abi::{Builtin, Trap};
use rustc_hash::FxHashMap;

use super::lexer::{Kind, Token};
use super::names::{BINARY, CONDS, UNARY, meaning};
use super::parse::{Parsed, Parser};
use crate::{Block, Body, Callee, Const, Edge, FuncId, Inst, Op, Place, Terminator, Type, Value};

/// Reads from a function's parameter list to its closing brace.
pub(super) fn parse_body(parser: &mut Parser, function: FuncId) -> Parsed<Body> {
    let mut reader = BodyParser {
        parser,
        function,
        body: Body::default(),
        values: Mentions::default(),
        blocks: Mentions::default(),
    };
    let params = reader.parser.list(Parser::typed_name)?;
    reader.parser.signature(Vec::new())?;
    reader.parser.tokens.expect("{")?;
    reader.block(Some(params))?;
    while !reader.parser.tokens.eat("}") {
        reader.block(None)?;
    }
    reader.values.check_all_defined()?;
    reader.blocks.check_all_defined()?;
    reader.body.reorder();
    Ok(reader.body)
}

/// Names that may be used before they are defined.
struct Mentions<'t, T> {
    /// Each name's meaning, and its first use while it has no definition.
    names: FxHashMap<&'t str, (T, Option<Token<'t>>)>,
}

impl<T> Default for Mentions<'_, T> {
    fn default() -> Self {
        Mentions { names: FxHashMap::default() }
    }
}

impl<'t, T: Copy> Mentions<'t, T> {
    fn mention(&mut self, name: Token<'t>, make: impl FnOnce() -> T) -> T {
        self.names.entry(name.text).or_insert_with(|| (make(), Some(name))).0
    }

    fn define(&mut self, name: Token<'t>, make: impl FnOnce() -> T) -> Parsed<T> {
        let (meaning, undefined) = self.names.entry(name.text).or_insert_with(|| (make(), Some(name)));
        match undefined.take() {
            Some(_) => Ok(*meaning),
            None => name.error(format!("`{}` is defined twice", name.text)),
        }
    }

    fn check_all_defined(&self) -> Parsed<()> {
        let first =
            self.names.values().filter_map(|&(_, undefined)| undefined).min_by_key(|name| name.span().start);
        first.map_or(Ok(()), |name| name.error(format!("`{}` is not defined", name.text)))
    }
}

struct BodyParser<'p, 't> {
    parser: &'p mut Parser<'t>,
    function: FuncId,
    body: Body,
    values: Mentions<'t, Value>,
    blocks: Mentions<'t, Block>,
}

impl<'t> BodyParser<'_, 't> {
    /// Reads a block. The entry block is given the function's parameters.
    fn block(&mut self, given: Option<Vec<(Token<'t>, Type)>>) -> Parsed<()> {
        let cold = self.parser.tokens.ahead(1).kind == Kind::Word && self.parser.tokens.eat("cold");
        let label = self.parser.tokens.take(Kind::Word, "a block's label")?;
        let block = self.blocks.define(label, || self.body.add_block())?;
        self.body[block].cold = cold;
        let params = match given {
            Some(params) => params,
            None if self.parser.tokens.peek().text == "(" => self.parser.list(Parser::typed_name)?,
            None => Vec::new(),
        };
        for (name, ty) in params {
            let param = self.define(name, Inst { op: Op::Param, ty, line: 0 })?;
            self.body[block].params.push(param);
        }
        self.parser.tokens.expect(":")?;
        loop {
            if let Some(terminator) = self.terminator()? {
                self.body[block].terminator = terminator;
                self.body[block].line = self.line()?;
                return Ok(());
            }
            let inst = self.inst()?;
            self.body[block].insts.push(inst);
        }
    }

    fn inst(&mut self) -> Parsed<Value> {
        let first = self.parser.tokens.peek();
        let inst = if self.parser.tokens.ahead(1).text == ":" {
            let (name, ty) = self.parser.typed_name()?;
            self.parser.tokens.expect("=")?;
            let op = self.op()?;
            let line = self.line()?;
            self.define(name, Inst { op, ty, line })?
        } else {
            let op = self.op()?;
            let line = self.line()?;
            self.body.add_value(op, Type::Void, line)
        };
        self.parser.spans.insert((Some(self.function), Some(inst)), first.span());
        Ok(inst)
    }

    fn define(&mut self, name: Token<'t>, inst: Inst) -> Parsed<Value> {
        let value = self.values.define(name, || self.body.add_value(Op::Param, Type::Void, 0))?;
        self.body[value] = inst;
        Ok(value)
    }

    fn line(&mut self) -> Parsed<u32> {
        let tokens = &mut self.parser.tokens;
        if tokens.ahead(1).kind == Kind::Int && tokens.eat("at") {
            tokens.number("a line number")
        } else {
            Ok(0)
        }
    }

    fn op(&mut self) -> Parsed<Op> {
        let word = self.parser.tokens.next();
        if let Some(op) = meaning(UNARY, word.text) {
            return Ok(Op::Unary(op, self.value()?));
        } else if let Some(op) = meaning(BINARY, word.text) {
            return Ok(Op::Binary(op, self.value()?, self.next_value()?));
        } else if let Some(cond) = meaning(CONDS, word.text) {
            return Ok(Op::Compare(cond, self.value()?, self.next_value()?));
        }
        Ok(match word.text {
            "select" => Op::Select(self.value()?, self.next_value()?, self.next_value()?),
            "load" => Op::Load(self.place()?),
            "store" => Op::Store(self.place()?, self.next_value()?),
            "length" => Op::Length(self.value()?),
            "new" => Op::New,
            "local" => Op::Local,
            "new_array" => Op::NewArray(self.value()?),
            "delete" => Op::Delete(self.value()?),
            "call" => Op::Call(self.named_callee()?, self.args()?.into()),
            "call_indirect" => Op::Call(Callee::Indirect(self.value()?), self.args()?.into()),
            "call_method" => {
                Op::Call(Callee::Method(self.parser.tokens.number("a slot")?), self.args()?.into())
            }
            "check" | "require" => {
                Op::Check { cond: self.value()?, trap: self.trap()?, required: word.text == "require" }
            }
            _ => return word.unexpected("an instruction or a terminator"),
        })
    }

    fn named_callee(&mut self) -> Parsed<Callee> {
        let name = self.parser.tokens.next();
        match Builtin::from_name(name.text) {
            Some(builtin) => Ok(Callee::Builtin(builtin)),
            None => self.parser.functions.get(name).map(Callee::Direct),
        }
    }

    fn trap(&mut self) -> Parsed<Trap> {
        self.parser.tokens.expect(",")?;
        let name = self.parser.tokens.next();
        let trap = Trap::ALL.iter().copied().find(|trap| trap.name() == name.text);
        trap.map_or_else(|| name.unexpected("the name of a trap"), Ok)
    }

    fn place(&mut self) -> Parsed<Place> {
        if self.parser.tokens.peek().kind == Kind::Global {
            return self.parser.globals.get(self.parser.tokens.next()).map(Place::Global);
        }
        let base = self.value()?;
        if self.parser.tokens.eat("[") {
            let index = self.value()?;
            self.parser.tokens.expect("]")?;
            return Ok(Place::Element(base, index));
        }
        self.parser.tokens.expect("->")?;
        let owner = self.parser.records.get(self.parser.tokens.next())?;
        self.parser.tokens.expect("::")?;
        let field = self.parser.fields.entry(owner).or_default().get(self.parser.tokens.next())?;
        Ok(Place::Field(base, field))
    }

    fn terminator(&mut self) -> Parsed<Option<Terminator>> {
        let tokens = &mut self.parser.tokens;
        Ok(Some(if tokens.ahead(1).text == ":" {
            return Ok(None);
        } else if tokens.eat("jump") {
            Terminator::Jump(self.edge()?)
        } else if tokens.eat("branch") {
            Terminator::Branch(self.value()?, [self.next_edge()?, self.next_edge()?])
        } else if tokens.eat("return") {
            let has_result = self.parser.decls.signature(self.function).result != Type::Void;
            Terminator::Return(has_result.then(|| self.value()).transpose()?)
        } else if tokens.eat("unreachable") {
            Terminator::Unreachable
        } else {
            return Ok(None);
        }))
    }

    fn next_edge(&mut self) -> Parsed<Edge> {
        self.parser.tokens.expect(",")?;
        self.edge()
    }

    fn edge(&mut self) -> Parsed<Edge> {
        let label = self.parser.tokens.take(Kind::Word, "a block's label")?;
        let target = self.blocks.mention(label, || self.body.add_block());
        let args = if self.parser.tokens.peek().text == "(" { self.args()? } else { Vec::new() };
        Ok(Edge { target, args })
    }

    fn args(&mut self) -> Parsed<Vec<Value>> {
        self.parser.list(|parser| value(parser, &mut self.body, &mut self.values))
    }

    fn next_value(&mut self) -> Parsed<Value> {
        self.parser.tokens.expect(",")?;
        self.value()
    }

    fn value(&mut self) -> Parsed<Value> {
        value(self.parser, &mut self.body, &mut self.values)
    }
}

/// An operand: a constant, or the name of a value.
fn value<'t>(parser: &mut Parser<'t>, body: &mut Body, names: &mut Mentions<'t, Value>) -> Parsed<Value> {
    let token = parser.tokens.next();
    let (ty, constant) = match (token.kind, token.text) {
        (Kind::Word, "true" | "false") => (Type::Bool, Const::Int((token.text == "true").into())),
        (Kind::Word, "null") => match parser.list(Parser::value_type)?[..] {
            [ty] if ty.is_reference() => (ty, Const::Null),
            _ => return token.error("`null` takes one reference type"),
        },
        (Kind::Word, _) => return Ok(names.mention(token, || body.add_value(Op::Param, Type::Void, 0))),
        (Kind::Int | Kind::Float, text) => match number(text) {
            Some(number) => number,
            None => return token.error("this number does not fit its type"),
        },
        (Kind::String, _) => (Type::Str, Const::Str(parser.decls.intern_string(&token.unescaped()?))),
        (Kind::Function, _) => {
            let function = parser.functions.get(token)?;
            (Type::Func(parser.decls[function].signature), Const::Func(function))
        }
        _ => return token.unexpected("a value"),
    };
    Ok(body.constant(ty, constant))
}

fn number(text: &str) -> Option<(Type, Const)> {
    Some(if let Some(digits) = text.strip_suffix("i64") {
        (Type::I64, Const::Int(digits.parse().ok()?))
    } else if let Some(digits) = text.strip_suffix("f32") {
        (Type::F32, Const::f32(digits.parse().ok()?))
    } else if let Some(digits) = text.strip_suffix("f64") {
        (Type::F64, Const::f64(digits.parse().ok()?))
    } else {
        (Type::I32, Const::Int(text.parse::<i32>().ok()?.into()))
    })
}
