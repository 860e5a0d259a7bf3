//! What an editor asks about a name: what it is, and where it is declared.

use crate::typed::{Program, Symbol, Type};
use crate::{Source, Span};

/// The names of one checked program. A program with type errors has an index too.
#[derive(Debug)]
pub struct Index {
    pub(crate) program: Program,
}

/// One name in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// Where it is written.
    pub span: Span,
    /// Where it is declared.
    pub declaration: Span,
    /// Its name and type, on one line.
    pub description: String,
}

impl Index {
    /// The name that holds or ends at `offset`, in the source that this index was made from.
    pub fn name_at(&self, source: &Source, offset: u32) -> Option<Occurrence> {
        let program = &self.program;
        let declared = (program.variables.keys().map(Symbol::Variable))
            .chain(program.functions.keys().map(Symbol::Function))
            .chain(program.records.keys().map(Symbol::Record))
            .chain(program.fields.keys().map(Symbol::Field))
            .map(|symbol| (symbol, program.name_of(symbol)));
        let mut names = program.uses.iter().map(|mention| (mention.symbol, mention.span)).chain(declared);
        let (symbol, span) =
            names.find(|(_, span)| span.start < span.end && (span.start..=span.end).contains(&offset))?;
        Some(Occurrence {
            span,
            declaration: program.name_of(symbol),
            description: self.describe(source, symbol),
        })
    }

    fn describe(&self, source: &Source, symbol: Symbol) -> String {
        let program = &self.program;
        let name = |symbol| source.slice(program.name_of(symbol));
        let type_name = |ty: Type| program.type_name(ty, source);
        let member = |owner| format!("{}.{}", name(Symbol::Record(owner)), name(symbol));
        match symbol {
            Symbol::Variable(id) => format!("{}: {}", name(symbol), type_name(program.variables[id].ty)),
            Symbol::Field(id) => {
                format!("{}: {}", member(program.fields[id].owner), type_name(program.fields[id].ty))
            }
            Symbol::Function(id) => {
                let function = &program.functions[id];
                let title = function.receiver.map_or_else(|| name(symbol).into(), |(class, _)| member(class));
                let parameters: Vec<_> = function
                    .parameters
                    .iter()
                    .map(|&id| self.describe(source, Symbol::Variable(id)))
                    .collect();
                format!("{title}({}) -> {}", parameters.join(", "), type_name(function.result))
            }
            Symbol::Record(id) => {
                let parent = program.records[id]
                    .parent
                    .map(|parent| format!(" extends {}", name(Symbol::Record(parent))));
                format!("{} {}{}", program.conventions.record_noun, name(symbol), parent.unwrap_or_default())
            }
        }
    }
}
