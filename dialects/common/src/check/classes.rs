//! Structs and classes: their members and their hierarchy.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashSet;

use super::{Checker, Namespace};
use crate::typed::{
    Expr, ExprKind, Field, FieldId, FunctionId, Record, RecordId, Role, Stmt, Storage, Symbol, Type,
};
use crate::wording::quoted;
use crate::{Code, Diagnostic, Name, Span};

impl<'a> Checker<'a, '_> {
    /// Declares a struct or a class that has no parent or members yet.
    pub fn declare_record(&mut self, name: Name) -> RecordId {
        let record = Record { name: name.span, parent: None, table: Vec::new(), initialiser: None };
        let id = self.program.records.push(record);
        self.declare(Namespace::Types, Symbol::Record(id));
        id
    }

    /// Declares all of a program's classes, whose `header` gives their own and their parent's name.
    /// Gives them back with their ids, each after its parent. A cycle is reported and broken.
    pub fn declare_classes<'t, Class>(
        &mut self,
        classes: &'t [Class],
        header: fn(&'t Class) -> (Name<'t>, Option<Name<'t>>),
    ) -> Vec<(RecordId, &'t Class)> {
        let ids: Vec<_> = classes.iter().map(|class| self.declare_record(header(class).0)).collect();
        for (id, (_, parent)) in ids.into_iter().zip(classes.iter().map(header)) {
            self.program.records[id].parent = parent.and_then(|parent| self.record(parent));
            if parent.is_some() && self.program.records[id].parent.is_none() {
                self.orphans.insert(id);
            }
        }
        self.break_cycles();
        self.program.parents_first().into_iter().map(|id| (id, &classes[id.index()])).collect()
    }

    /// Declares a field of a record.
    pub fn declare_field(&mut self, owner: RecordId, name: Name, ty: Type) -> FieldId {
        let field = self.program.fields.push(Field { name: name.span, owner, ty });
        self.declare_member(owner, Namespace::Values, Symbol::Field(field));
        field
    }

    /// Declares a method of a class, with no body yet.
    pub fn declare_method(
        &mut self,
        class: RecordId,
        name: Name,
        parameters: &[(Name, Type)],
        result: Type,
    ) -> FunctionId {
        let method = self.add_function(name.span, parameters, result);
        self.give_receiver(method, class);
        self.declare_member(class, Namespace::Functions, Symbol::Function(method));
        method
    }

    /// Gives a class a method, which `check` makes the body of, for every `new` to run.
    pub fn define_initialiser(&mut self, class: RecordId, check: impl FnOnce(&mut Self) -> Vec<Stmt>) {
        let name = self.program.records[class].name;
        let method = self.add_function(Span::at(name.start), &[], Type::Void);
        self.give_receiver(method, class);
        self.program.records[class].initialiser = Some(method);
        self.define(method, name, check);
    }

    /// Within an initialiser, the statement that gives a field its first value.
    pub fn initialise_field(&mut self, field: FieldId, value: Expr) -> Stmt {
        let name = self.program.fields[field].name;
        let this = self.this(name).unwrap_or_else(|| Expr::invalid(name));
        let span = name.to(value.span);
        self.assign(self.field_of(this, field, name), name, value, span).into_statement()
    }

    /// A new record of the type that `name` stands for.
    pub fn new_record(&mut self, name: Name, span: Span) -> Expr {
        self.record(name)
            .map_or(Expr::invalid(span), |record| ExprKind::New(record).typed(Type::Record(record), span))
    }

    /// The class of the method that is being checked, if it is one.
    pub fn class(&self) -> Option<RecordId> {
        self.program.functions[self.function].receiver.map(|(class, _)| class)
    }

    /// The receiver of the method that is being checked, if it is one.
    pub fn this(&self, span: Span) -> Option<Expr> {
        self.program.functions[self.function].receiver.map(|(_, this)| self.read(this, span))
    }

    /// A record's member with this name: its own, or else the nearest that it inherits.
    pub fn member(&self, record: RecordId, namespace: Namespace, name: &str) -> Option<Symbol> {
        self.program.ancestry(record).find_map(|owner| self.own_member(owner, namespace, name))
    }

    /// The member with this name that a record declares itself.
    pub fn own_member(&self, record: RecordId, namespace: Namespace, name: &str) -> Option<Symbol> {
        self.members.get(&(record, namespace, name)).copied()
    }

    /// The nearest member with this name that a class inherits.
    pub fn inherited(&self, class: RecordId, namespace: Namespace, name: &str) -> Option<Symbol> {
        self.member(self.program.records[class].parent?, namespace, name)
    }

    /// Selects a field, by the declared type of `base`.
    pub fn field(&mut self, base: Expr, name: Name, span: Span) -> Expr {
        match self.select(&base, Namespace::Values, name, Role::Mentioned) {
            Some(Symbol::Field(field)) => self.field_of(base, field, span),
            _ => Expr::invalid(span),
        }
    }

    /// A known field of `base`.
    pub fn field_of(&self, base: Expr, field: FieldId, span: Span) -> Expr {
        ExprKind::Field(Box::new(base), field).typed(self.program.fields[field].ty, span)
    }

    /// Selects a method, by the declared type of `receiver`.
    pub fn method(&mut self, receiver: &Expr, name: Name) -> Option<FunctionId> {
        match self.select(receiver, Namespace::Functions, name, Role::Called)? {
            Symbol::Function(method) => Some(method),
            _ => None,
        }
    }

    /// Whether a class may have members that cannot be known, because its ancestry is at fault.
    pub fn has_lost_ancestor(&self, class: RecordId) -> bool {
        self.program.ancestry(class).last().is_some_and(|root| self.orphans.contains(&root))
    }

    /// Asks whether the writer meant another of a record's members.
    pub fn suggest_member(&self, record: RecordId, namespace: Namespace, name: Name) -> Option<String> {
        let owners: FxHashSet<_> = self.program.ancestry(record).collect();
        let members =
            self.members.keys().filter(|(owner, space, _)| *space == namespace && owners.contains(owner));
        self.did_you_mean(name, members.map(|&(_, _, member)| member))
    }

    fn select(&mut self, base: &Expr, namespace: Namespace, name: Name, role: Role) -> Option<Symbol> {
        let error = match base.ty {
            Type::Error => return None,
            Type::Record(record) => match self.member(record, namespace, name.text) {
                Some(member) => {
                    self.note_use(member, name.span, role);
                    return Some(member);
                }
                None if self.has_lost_ancestor(record) => return None,
                None => self.no_such_member(record, namespace, name),
            },
            ty => {
                let kind = if namespace == Namespace::Values { "fields" } else { "methods" };
                Diagnostic::new(Code::NotARecord, name.span, format!("{} has no {kind}", self.quote_type(ty)))
                    .related(base.span, self.describe(base))
            }
        };
        self.report(error);
        None
    }

    fn no_such_member(&self, record: RecordId, namespace: Namespace, name: Name) -> Diagnostic {
        let (code, wanted, other_namespace) = match namespace {
            Namespace::Functions => (Code::NoSuchMethod, "method", Namespace::Values),
            _ => (Code::NoSuchField, "field", Namespace::Functions),
        };
        let declared = self.program.records[record].name;
        let noun = self.program.conventions.record_noun;
        let message = format!("{noun} {} has no {wanted} {}", self.quote(declared), quoted(name.text));
        let error = Diagnostic::new(code, name.span, message).label(format!("unknown {wanted}"));
        match self.member(record, other_namespace, name.text) {
            Some(other) => {
                error.related(self.program.name_of(other), format!("this is a {}", self.noun(other)))
            }
            None => error
                .related(declared, format!("the {noun} is declared here"))
                .maybe_help(self.suggest_member(record, namespace, name)),
        }
    }

    fn declare_member(&mut self, owner: RecordId, namespace: Namespace, member: Symbol) {
        let name = self.text(self.program.name_of(member));
        let first = *self.members.entry((owner, namespace, name)).or_insert(member);
        if first != member {
            self.report(self.redeclared(member, first));
        }
    }

    fn give_receiver(&mut self, method: FunctionId, class: RecordId) {
        let this = self.add_variable(Span::default(), Type::Record(class), Storage::Parameter(method));
        self.program.functions[method].receiver = Some((class, this));
    }

    /// Climbs from each class in turn, through each class once. A climb that meets its own trail has gone round.
    fn break_cycles(&mut self) {
        let mut trail = SecondaryMap::<RecordId, Option<RecordId>>::new();
        for start in self.program.records.keys() {
            let mut last = start;
            let mut next = Some(start);
            while let Some(class) = next.filter(|&class| trail[class].is_none()) {
                trail[class] = Some(start);
                last = class;
                next = self.program.records[class].parent;
            }
            if next.is_some_and(|class| trail[class] == Some(start)) {
                self.break_cycle(last);
            }
        }
    }

    /// Reports the cycle that `last` closes by extending its parent, and cuts it there.
    fn break_cycle(&mut self, last: RecordId) {
        const NAMED: usize = 6;
        let Some(first) = self.program.records[last].parent.take() else { return };
        self.orphans.insert(last);
        let name = |class: RecordId| self.quote(self.program.records[class].name);
        let mut chain: Vec<_> = self.program.ancestry(first).take(NAMED + 1).map(name).collect();
        chain.push(name(first));
        if chain.len() > NAMED + 1 {
            chain[NAMED] = "...".into();
        }
        let message = format!("class {} inherits from itself", name(first));
        let error = Diagnostic::new(Code::InheritanceCycle, self.program.records[first].name, message);
        self.report(error.label(chain.join(" extends ")).help("remove one `extends` from the cycle"));
    }
}
