//! Dumps of tokens and trees. Where a course fixes the format, the expected text follows its description.

use polyc_dialect::Format;
use serde_json::{Value, json};

use crate::{frontend, source, with_flags};

fn tree(language: &str, text: &str) -> String {
    frontend(language).ast(&source(text)).value.expect("the program parses")
}

#[test]
fn decaf_tokens_have_their_errors_among_them() {
    let outcome =
        frontend("decaf").with_format(Format::Course).tokens(&source("\tx <= 007 @\n\"a b\";12.E+2 true"));
    let expected = [
        "x            line 1 cols 9-9 is T_Identifier ",
        "<=           line 1 cols 11-12 is T_LessEqual ",
        "007          line 1 cols 14-16 is T_IntConstant (value = 7)",
        "",
        "*** Error line 1.",
        "*** Unrecognized char: '@'",
        "",
        "\"a b\"        line 2 cols 1-5 is T_StringConstant (value = \"a b\")",
        ";            line 2 cols 6-6 is ';' ",
        "12.E+2       line 2 cols 7-12 is T_DoubleConstant (value = 1200)",
        "true         line 2 cols 14-17 is T_BoolConstant (value = true)",
    ];
    assert_eq!((outcome.failed(), outcome.report.as_str()), (true, ""));
    assert_eq!(outcome.value.unwrap().lines().collect::<Vec<_>>(), expected);
}

#[test]
fn decaf_tree() {
    let expected = [
        "",
        "   Program: ",
        "  1   FnDecl: ",
        "         (return type) Type: void",
        "  1      Identifier: f",
        "  1      (formals) VarDecl: ",
        "            Type: int",
        "  1         Identifier: n",
        "         (body) StmtBlock: ",
        "            ForStmt: ",
        "               (init) Empty: ",
        "  2            (test) LogicalExpr: ",
        "  2               Operator: !",
        "  2               Call: ",
        "  2                  Identifier: g",
        "  2                  (actuals) DoubleConstant: 1.50",
        "               (step) Empty: ",
        "  3            (body) ReturnStmt: ",
        "                  Empty: ",
    ];
    assert_eq!(
        tree("decaf", "void f(int n) {\nfor (; !(g(1.50)); )\nreturn; }").lines().collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn psu_tree() {
    let expected = concat!(
        "(Program (ClassDeclList\n (ClassDecl (Id A) (NullExp) \n",
        " (VarDeclList (VarDecl (ArrayType (BasicType int) ) (Id a) (NewArray (BasicType int) 4) ) ) \n",
        " (MethodDeclList\n (MethodDecl (NullType) (Id main) (FormalList ) (VarDeclList ) (StmtList \n",
        " (If (Relop < (Unop - (IntVal 1) ) (FloatVal 0.5) ) \n",
        " (CallStmt (This) (Id f) (ExpList ) ) (NullStmt) ) ) ) ) ) ) )\n",
    );
    let program =
        "class A { int[] a = new int[4]; public static void main(String[] s) { if (-01 < .50f) f(); } }";
    assert_eq!(tree("psu", program), expected);
}

#[test]
fn mini_tree() {
    let program = "int a,\nb; fun f() void { s.c[1] = new int_array[2]; print -a\n* 07 endl; }";
    let dump = with_flags("mini", "-X arrays").ast(&source(program)).value.unwrap();
    let field = json!({ "line": 2, "left": { "line": 2, "id": "s" }, "id": "c" });
    let assign = json!({
        "line": 2, "stmt": "assign",
        "source": { "line": 2, "exp": "new", "id": "int_array", "size": "2" },
        "target": { "line": 2, "left": field, "index": { "line": 2, "exp": "num", "value": "1" } },
    });
    let product = json!({
        "line": 3, "exp": "binary", "operator": "*",
        "lft": { "line": 2, "exp": "unary", "operator": "-", "operand": { "line": 2, "exp": "id", "id": "a" } },
        "rht": { "line": 3, "exp": "num", "value": "07" },
    });
    let expected = json!({
        "types": [],
        "declarations": [{ "line": 1, "type": "int", "id": "a" }, { "line": 2, "type": "int", "id": "b" }],
        "functions": [{
            "line": 2, "id": "f", "parameters": [], "return_type": "void", "declarations": [],
            "body": [assign, { "line": 2, "stmt": "print", "exp": product, "endl": true }],
        }],
    });
    assert_eq!(serde_json::from_str::<Value>(&dump).unwrap(), expected);
}

#[test]
fn the_other_dumps_are_plain() {
    let tokens = frontend("minic").tokens(&source("x ← 1.5\n  if 0x1")).value.unwrap();
    assert_eq!(tokens, "1:1 name x\n1:3 symbol ←\n1:5 float 1.5\n2:3 keyword if\n2:6 integer 0x1\n");

    let expected = "   1 Method main: int
   1   Local a: int[]
   1     List
   1       Integer 1
   2   Library putint
   2     Escape
   2       Break
   2       Binary +
   2         Variable b
   2         This
";
    assert_eq!(
        tree("fdmj", "public int main() { int[] a = {1};\nputint(({ break; } b + this)); }"),
        expected
    );

    let expected = "   1 Fun f
   1   Ref x
   1     Type int
   1   Type bool
   2   Return
   2     Unary /
   2       Name x
";
    assert_eq!(tree("minic", "fun f(ref x : int) -> bool\nreturn /x;"), expected);
}
