//! Programs at the limits of the encodings: each is compiled as it is built, with no passes.

use polyc_ir::{BinaryOp, Builtin, Cond, FunctionBuilder, Module, Place, Signature, Type, Value};

pub(crate) fn all() -> Vec<(&'static str, Module)> {
    vec![
        ("far branches", far_branches()),
        ("large frame", large_frame()),
        ("many arguments", many_arguments()),
        ("far fields", far_fields()),
        ("constant divisors", constant_divisors()),
        ("wrapping index", wrapping_index()),
    ]
}

fn program(mut module: Module, build: impl FnOnce(&mut FunctionBuilder)) -> Module {
    let entry = module.entry;
    let mut code = FunctionBuilder::new(&mut module, entry);
    code.set_line(1);
    build(&mut code);
    code.fall_off();
    code.finish();
    polyc_ir::verify(&module).unwrap();
    module
}

fn print(code: &mut FunctionBuilder, value: Value) {
    let (builtin, ty) = if code.type_of(value).is_float() {
        (Builtin::PrintF32, Type::F32)
    } else {
        (Builtin::PrintI64, Type::I64)
    };
    let (value, space) = (code.convert(value, ty), code.int(Type::I32, b' '.into()));
    code.call_builtin(builtin, &[value]);
    code.call_builtin(Builtin::PrintByte, &[space]);
}

/// A number of any type, as the sum of two so that it is computed and kept.
fn number(code: &mut FunctionBuilder, ty: Type, value: i64) -> Value {
    let [a, b] = [value, 0].map(|part| code.int(Type::I64, part));
    let sum = code.binary(BinaryOp::Add, a, b);
    code.convert(sum, ty)
}

const NUMBERS: [Type; 5] = [Type::F32, Type::I32, Type::F64, Type::I64, Type::F32];

/// A loop around more than a megabyte of code, with a check at its start that fails on the third trip.
fn far_branches() -> Module {
    program(Module::new("far"), |code| {
        let [top, done] = [(); 2].map(|()| code.new_block());
        let (one, two) = (code.int(Type::I32, 1), code.int(Type::I32, 2));
        let count = code.declare(Type::I32, Some(two));
        code.jump(top);
        code.switch_to(top);
        let left = code.read(count);
        let mut value = code.binary(BinaryOp::Div, two, left);
        // Seven instructions each on AArch64.
        for step in 0..40_000 {
            let factor = code.int(Type::I64, 0x1234_5678_9abc_def1 + 2 * step);
            let wide = code.convert(value, Type::I64);
            let product = code.binary(BinaryOp::Mul, wide, factor);
            let narrow = code.convert(product, Type::I32);
            value = code.binary(BinaryOp::Add, narrow, left);
        }
        print(code, value);
        let (left, zero) = (code.binary(BinaryOp::Sub, left, one), code.zero(Type::I32));
        code.write(count, left);
        let again = code.compare(Cond::Ge, left, zero);
        code.branch(again, top, done);
        code.switch_to(done);
    })
}

fn large_frame() -> Module {
    program(Module::new("frame"), |code| {
        let values: Vec<_> =
            (0..5_500).zip(NUMBERS.iter().cycle()).map(|(value, &ty)| number(code, ty, value)).collect();
        values.into_iter().for_each(|value| print(code, value));
    })
}

fn many_arguments() -> Module {
    let mut module = Module::new("arguments");
    let params: Vec<Type> = NUMBERS.into_iter().cycle().take(700).collect();
    let callee =
        module.decls.add_function("callee", Signature { params: params.clone(), result: Type::Void });
    let mut code = FunctionBuilder::new(&mut module, callee);
    for index in 0..params.len() {
        let param = code.param(index);
        print(&mut code, param);
    }
    code.fall_off();
    code.finish();
    program(module, |code| {
        let args: Vec<_> = (0..).zip(params).map(|(value, ty)| number(code, ty, value)).collect();
        code.call(callee, &args);
    })
}

/// Fields and globals beyond every offset, and a null check on a field beyond the guard page.
fn far_fields() -> Module {
    let mut module = Module::new("fields");
    let record = module.decls.add_record("Wide", None);
    let types = NUMBERS.into_iter().cycle().take(8_000);
    let homes: Vec<_> = types
        .map(|ty| (module.decls.add_field(record, "f", ty), module.decls.add_global("g", ty), ty))
        .collect();
    program(module, |code| {
        let object = code.new_record(record);
        for (value, &(field, global, ty)) in (0..).zip(&homes).step_by(97) {
            let value = number(code, ty, value);
            [Place::Field(object, field), Place::Global(global)]
                .into_iter()
                .for_each(|place| code.store(place, value));
        }
        for &(field, global, _) in homes.iter().step_by(97) {
            for place in [Place::Field(object, field), Place::Global(global)] {
                let value = code.load(place);
                print(code, value);
            }
        }
        let null = code.zero(Type::Record(record));
        let place = code.field(null, homes[homes.len() - 1].0);
        code.load(place);
    })
}

fn constant_divisors() -> Module {
    program(Module::new("divisors"), |code| {
        for (ty, bits) in [(Type::I32, 32), (Type::I64, 64)] {
            let least = -1i64 << (bits - 1);
            let divisors =
                [-7, -2, -1, 1, 2, 3, 5, 6, 7, 10, 641, 1 << 30, (1 << 30) + 1, 1_000_000_007, !least, least];
            for (divisor, op) in divisors.into_iter().flat_map(|d| {
                [BinaryOp::Div, BinaryOp::Rem, BinaryOp::UDiv, BinaryOp::URem].map(|op| (d, op))
            }) {
                for dividend in [
                    least,
                    least + 1,
                    divisor.wrapping_neg(),
                    -1,
                    0,
                    divisor.wrapping_sub(1),
                    divisor,
                    !least,
                ] {
                    let (a, b) = (code.int(ty, dividend), code.int(ty, divisor));
                    let result = code.binary(op, a, b);
                    print(code, result);
                }
            }
        }
    })
}

/// The index comes into the array only by wrapping round, which a 64-bit pointer that followed it would not do.
fn wrapping_index() -> Module {
    let source = r#"version 1 source "wrap" entry @main
        fun @main() -> i32 {
        b0: a: [i32] = new_array 8
            call @fill(a, 65536)
            last: i32 = load a[2]
            return last
        }
        fun @fill(a: [i32], start: i32) -> void {
        b0: jump b1(0)
        b1(i: i32):
            is_back: bool = eq i, -65536
            branch is_back, b2, b3
        b2: index: i32 = add start, i
            second: i32 = add index, 1
            third: i32 = add index, 2
            store a[index], 5
            store a[second], 6
            jump b4
        b4: other: i32 = add i, start
            fourth: i32 = add other, 3
            store a[other], 4
            store a[third], 7
            store a[fourth], 8
            jump b3
        b3: next: i32 = add i, 65536
            more: bool = ne next, 0
            branch more, b1(next), done
        done: return
        }"#;
    polyc_ir::text::parse(source).unwrap()
}
