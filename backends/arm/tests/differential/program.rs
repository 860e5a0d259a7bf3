//! The declarations and functions of a random program.

use fastrand::Rng;
use polyc_ir::{
    BinaryOp, Block, Builtin, Cond, FieldId, FuncId, FunctionBuilder, GlobalId, Module, Place, RecordId,
    Signature, Type, Value, Variable,
};

/// Every array has this many elements.
pub(crate) const LENGTH: i64 = 40;
pub(crate) const SCALARS: [Type; 5] = [Type::I32, Type::I64, Type::Bool, Type::F32, Type::F64];

/// What every function can reach.
pub(crate) struct World {
    pub(crate) types: Vec<Type>,
    pub(crate) record: RecordId,
    pub(crate) fields: Vec<(FieldId, Type)>,
    pub(crate) globals: Vec<(GlobalId, Type)>,
    /// Holds zero, which the optimiser cannot know.
    pub(crate) secret: GlobalId,
    /// A function's first parameter is how much deeper it may recurse.
    pub(crate) functions: Vec<(FuncId, Signature)>,
}

/// A loop being written: its counter, the values that it takes, and where `continue` and `break` go.
pub(crate) struct OpenLoop {
    pub(crate) counter: Variable,
    pub(crate) ty: Type,
    pub(crate) range: (i64, i64),
    pub(crate) exits: [Block; 2],
}

/// Writes one function.
pub(crate) struct Writer<'a> {
    pub(crate) random: &'a mut Rng,
    pub(crate) world: &'a World,
    pub(crate) code: FunctionBuilder<'a>,
    pub(crate) variables: Vec<(Variable, Type)>,
    pub(crate) loops: Vec<OpenLoop>,
    pub(crate) result: Type,
    /// Bounds the time that the function can take.
    pub(crate) calls_left: u32,
    pub(crate) line: u32,
}

pub(crate) fn generate(seed: u64) -> Module {
    let (mut random, mut module) = (Rng::with_seed(seed), Module::new("random"));
    let mut world = declare_world(&mut random, &mut module);
    for _ in 0..random.usize(1..5) {
        let mut params = vec![Type::I32];
        let most = if random.bool() { 3 } else { 20 };
        params.extend((0..random.usize(..most)).filter_map(|_| random.choice(&world.types)));
        let signature = Signature { params, result: *random.choice(&world.types).unwrap() };
        let function = module.decls.add_function("f", signature.clone());
        let mut writer = Writer::new(&mut random, &world, &mut module, function, &signature);
        writer.function(function, &signature);
        writer.code.finish();
        world.functions.push((function, signature));
    }
    let entry = module.entry;
    let mut writer = Writer::new(
        &mut random,
        &world,
        &mut module,
        entry,
        &Signature { params: vec![], result: Type::I32 },
    );
    writer.start();
    writer.code.finish();
    polyc_ir::verify(&module).unwrap();
    module
}

fn declare_world(random: &mut Rng, module: &mut Module) -> World {
    let decls = &mut module.decls;
    // A few types at a time make values meet more often.
    let mut types = vec![*random.choice(&SCALARS[..2]).unwrap(); 2];
    types.extend(SCALARS.into_iter().filter(|_| random.u8(..3) == 0));
    let record = decls.add_record("R", None);
    types.extend([decls.array_of(types[0]), decls.array_of(types[types.len() - 1]), Type::Record(record)]);
    let fields = types.iter().map(|&ty| (decls.add_field(record, "field", ty), ty)).collect();
    let globals = types.iter().map(|&ty| (decls.add_global("global", ty), ty)).collect();
    World {
        types,
        record,
        fields,
        globals,
        secret: decls.add_global("secret", Type::I32),
        functions: Vec::new(),
    }
}

impl<'a> Writer<'a> {
    fn new(
        random: &'a mut Rng,
        world: &'a World,
        module: &'a mut Module,
        function: FuncId,
        signature: &Signature,
    ) -> Self {
        let mut code = FunctionBuilder::new(module, function);
        let mut declare = |(index, &ty)| (code.declare(ty, Some(code.param(index))), ty);
        let variables = signature.params.iter().enumerate().skip(1).map(&mut declare).collect();
        let line = 1000 * world.functions.len() as u32;
        Writer {
            random,
            world,
            code,
            variables,
            loops: Vec::new(),
            result: signature.result,
            calls_left: 3,
            line,
        }
    }

    fn declare_variables(&mut self) {
        let count = if self.random.u8(..4) == 0 { 24 } else { 4 };
        for _ in 0..count {
            let ty = self.any_type();
            let value = self.expression(ty, 1);
            self.variables.push((self.code.declare(ty, Some(value)), ty));
        }
    }

    fn function(&mut self, function: FuncId, signature: &Signature) {
        self.declare_variables();
        let count = self.random.usize(..5);
        self.statements(count, 3);
        if self.random.u8(..3) == 0 {
            self.recurse(function, signature);
        }
        let result = self.expression(signature.result, 2);
        self.code.ret(Some(result));
    }

    /// Returns a recursive call's result, as it is or combined with something, while depth remains.
    fn recurse(&mut self, function: FuncId, signature: &Signature) {
        let [deeper, done] = [(); 2].map(|()| self.code.new_block());
        let (depth, [zero, one]) = (self.code.param(0), [0, 1].map(|int| self.code.int(Type::I32, int)));
        let more = self.code.compare(*self.random.choice(&[Cond::Gt, Cond::Ne]).unwrap(), depth, zero);
        self.code.branch(more, deeper, done);
        self.code.switch_to(deeper);
        let (other, less) =
            (self.expression(signature.result, 1), self.code.binary(BinaryOp::Sub, depth, one));
        let mut result = self.call(function, signature, less);
        for _ in (0..self.random.u8(..3)).filter(|_| signature.result.is_int()) {
            let op = *self.random.choice(&[BinaryOp::Add, BinaryOp::Mul, BinaryOp::Sub]).unwrap();
            let (a, b) = if self.random.bool() { (result, other) } else { (other, result) };
            result = self.code.binary(op, a, b);
        }
        self.code.ret(Some(result));
        self.code.switch_to(done);
    }

    pub(crate) fn call(&mut self, function: FuncId, signature: &Signature, depth: Value) -> Value {
        let mut args = vec![depth];
        args.extend(signature.params[1..].iter().map(|&ty| self.expression(ty, 1)));
        if self.random.u8(..8) == 0 {
            let function = self.code.function(function);
            return self.code.call_indirect(function, &args);
        }
        self.code.call(function, &args)
    }

    fn start(&mut self) {
        // Reading from empty input gives -1.
        let (end, one) = (self.code.call_builtin(Builtin::ReadByte, &[]), self.code.int(Type::I32, 1));
        let zero = self.code.binary(BinaryOp::Add, end, one);
        self.code.store(Place::Global(self.world.secret), zero);
        for &(global, ty) in self.world.globals.iter().filter(|(_, ty)| ty.is_reference()) {
            let value = self.allocate(ty);
            self.code.store(Place::Global(global), value);
        }
        self.declare_variables();
        for (function, signature) in &self.world.functions {
            self.statements(2, 3);
            let depth = self.int(Type::I32, 2);
            let result = self.call(*function, signature, depth);
            self.print(result);
        }
        for (variable, _) in self.variables.clone() {
            let value = self.code.read(variable);
            self.print(value);
        }
        for &(global, _) in &self.world.globals {
            let value = self.code.load(Place::Global(global));
            self.print(value);
        }
        let status = self.expression(Type::I32, 1);
        self.code.ret(Some(status));
    }

    pub(crate) fn any_type(&mut self) -> Type {
        *self.random.choice(&self.world.types).unwrap()
    }

    /// Whether something happens that should about once in `times`.
    pub(crate) fn once_in(&mut self, times: u32) -> bool {
        self.random.u32(..times) == 0
    }
}
