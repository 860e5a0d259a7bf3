//! The table of library functions that a program can call.

/// The type of a library function's parameter or result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AbiType {
    /// C's `_Bool`.
    Bool,
    /// `int32_t`.
    I32,
    /// `int64_t`.
    I64,
    /// `float`.
    F32,
    /// `double`.
    F64,
    /// A string; null stands for the empty one.
    Str,
    /// An array of `int32_t`, never null.
    I32Array,
}

/// One row of the table.
#[derive(Debug)]
#[non_exhaustive]
pub struct BuiltinInfo {
    /// The name in IR text.
    pub name: &'static str,
    /// The symbol in the C runtime.
    pub symbol: &'static str,
    /// The parameters, without the source line.
    pub params: &'static [AbiType],
    /// The result, if there is one.
    pub result: Option<AbiType>,
    /// Whether back ends pass the call's source line as a last `int32_t` argument.
    pub takes_line: bool,
    /// Whether the result depends only on the arguments, and the call has no other effect.
    /// Any other function may do I/O, trap, and read or write an array that it is given.
    pub pure: bool,
}

macro_rules! builtins {
    ($($(#[$doc:meta])* $variant:ident = $name:literal ($($param:ident),*) $(-> $result:ident)?
        $(, $flag:ident)*;)*) => {
        /// A library function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Builtin { $($(#[$doc])* $variant),* }

        impl Builtin {
            /// Every library function.
            pub const ALL: &[Builtin] = &[$(Builtin::$variant),*];

            /// This function's row of the table.
            pub fn info(self) -> &'static BuiltinInfo {
                match self {
                    $(Builtin::$variant => &const {
                        let mut info = BuiltinInfo {
                            name: $name,
                            symbol: concat!("polyc_", $name),
                            params: &[],
                            result: None,
                            takes_line: false,
                            pure: false,
                        };
                        info.params = &[$(AbiType::$param),*];
                        $(info.result = Some(AbiType::$result);)?
                        $(info.$flag = true;)*
                        info
                    }),*
                }
            }
        }
    };
}

builtins! {
    /// Writes an integer in decimal.
    PrintI32 = "print_i32"(I32);
    /// Writes an integer in decimal.
    PrintI64 = "print_i64"(I64);
    /// Writes the shortest text that reads back as the same float, spelled as Java spells it.
    PrintF32 = "print_f32"(F32);
    /// Writes `true` or `false`.
    PrintBool = "print_bool"(Bool);
    /// Writes a string's bytes.
    PrintStr = "print_str"(Str);
    /// Writes the argument's low byte.
    PrintByte = "print_byte"(I32);
    /// Writes a count and that many elements, as `3: 7 8 9` and a newline.
    PrintArray = "print_array"(I32, I32Array), takes_line;
    /// Skips white space and reads an integer, leaving the next byte unread. Anything else traps.
    ReadI32 = "read_i32"() -> I32, takes_line;
    /// As [`Builtin::ReadI32`], for 64 bits.
    ReadI64 = "read_i64"() -> I64, takes_line;
    /// Reads one byte, or gives -1 at the end of input.
    ReadByte = "read_byte"() -> I32;
    /// Reads a line, without its ending; empty at the end of input.
    ReadLine = "read_line"() -> Str;
    /// Reads a line and converts it as C's `atoi` does.
    ReadLineI32 = "read_line_i32"() -> I32;
    /// Reads a count, then that many elements into the array, and gives the count.
    ReadArray = "read_array"(I32Array) -> I32, takes_line;
    /// Starts a timer.
    StartTimer = "start_timer"(), takes_line;
    /// Stops the timer, which is reported on standard error at exit.
    StopTimer = "stop_timer"(), takes_line;
    /// Whether two strings hold the same bytes.
    StrEqual = "str_equal"(Str, Str) -> Bool, pure;
    /// The exact remainder, as C's `fmod`.
    RemF64 = "rem_f64"(F64, F64) -> F64, pure;
}

impl Builtin {
    /// The function with this name in IR text.
    pub fn from_name(name: &str) -> Option<Builtin> {
        Builtin::ALL.iter().copied().find(|builtin| builtin.info().name == name)
    }
}
