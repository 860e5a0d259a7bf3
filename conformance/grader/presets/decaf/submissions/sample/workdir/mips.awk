# Compiles the tree dump of a checked Decaf program to MIPS, for spim. It knows no doubles.
#
# It is a stack machine: every expression leaves its value in $a0. A caller pushes the arguments,
# and a function keeps its locals below $fp.

# A line of the dump is three columns of line number, three spaces for each level, and `(role) Kind: value`.
NF {
    text = substr($0, 4)
    depth = (match(text, /[^ ]/) - 1) / 3
    sub(/^ *(\([a-z ]*\) )?/, "", text)
    colon = index(text, ":")
    kind[++nodes] = substr(text, 1, colon - 1)
    value[nodes] = substr(text, colon + 2)
    latest[depth] = nodes
    if (depth > 0) child[latest[depth - 1], ++children[latest[depth - 1]]] = nodes
}

END {
    split("+ addu - subu * mul / div % rem < slt <= sle > sgt >= sge == seq != sne && and || or", words, " ")
    for (w = 1; w in words; w += 2) instruction[words[w]] = words[w + 1]
    for (d = 1; d <= children[1]; d++) global(child[1, d])
    emit(".text; .globl main; main: jal f_main; jal _Halt")
    for (d = 1; d <= children[1]; d++) if (kind[child[1, d]] == "FnDecl") routine(child[1, d])
    print ".data\nempty: .byte 0\n" data
}

function emit(code) { gsub(/; /, "\n", code); print code }
function part(node, n) { return value[child[node, n]] }
function push() { emit("addiu $sp, $sp, -4; sw $a0, ($sp)") }
function zero(of) { return of == "string" ? "empty" : 0 }

function global(node) {
    type[part(node, 2)] = part(node, 1)
    place[part(node, 2)] = "g_" part(node, 2)
    if (kind[node] == "VarDecl") data = data "g_" part(node, 2) ": .word " zero(part(node, 1)) "\n"
}

# Declarations hide outer ones until `forget` undoes them.
function declare(node, offset,    name) {
    name = hidden[++scope] = part(node, 2)
    hidden_type[scope] = type[name]
    hidden_place[scope] = place[name]
    type[name] = part(node, 1)
    place[name] = offset "($fp)"
}

function forget(mark) {
    for (; scope > mark; scope--) {
        type[hidden[scope]] = hidden_type[scope]
        place[hidden[scope]] = hidden_place[scope]
    }
}

function routine(node,    i, last) {
    last = children[node]
    frame = 0
    emit("f_" part(node, 2) ": addiu $sp, $sp, -8; sw $ra, 4($sp); sw $fp, ($sp); move $fp, $sp")
    for (i = 3; i < last; i++) declare(child[node, i], 4 + 4 * (last - i))
    statement(child[node, last], "")
    forget(0)
    leave()
}

function leave() { emit("lw $ra, 4($fp); addiu $sp, $fp, 8; lw $fp, ($fp); jr $ra") }

function statement(node, way_out,    i, label, mark, outer) {
    label = "L" node
    if (kind[node] == "StmtBlock") {
        mark = scope + 0
        outer = frame
        for (i = 1; i <= children[node]; i++) statement(child[node, i], way_out)
        forget(mark)
        frame = outer
    } else if (kind[node] == "VarDecl") {
        declare(node, frame -= 4)
        emit("addiu $sp, $fp, " frame "; la $a0, " zero(part(node, 1)) "; sw $a0, ($sp)")
    } else if (kind[node] == "IfStmt") {
        unless(child[node, 1], label "else")
        statement(child[node, 2], way_out)
        emit("b " label "end; " label "else:")
        if (children[node] == 3) statement(child[node, 3], way_out)
        emit(label "end:")
    } else if (kind[node] == "WhileStmt") loop(label, child[node, 1], child[node, 2], 0)
    else if (kind[node] == "ForStmt") {
        expression(child[node, 1])
        loop(label, child[node, 2], child[node, 4], child[node, 3])
    } else if (kind[node] == "BreakStmt") emit("b " way_out)
    else if (kind[node] == "PrintStmt") for (i = 1; i <= children[node]; i++) show(expression(child[node, i]))
    else if (kind[node] == "ReturnStmt") {
        expression(child[node, 1])
        leave()
    } else expression(node)
}

function unless(test, label) { expression(test); emit("beqz $a0, " label) }

function loop(label, test, body, step) {
    emit(label ":")
    unless(test, label "end")
    statement(body, label "end")
    if (step) expression(step)
    emit("b " label "; " label "end:")
}

# Calls a routine of the course's library, with $a0 and $t0 as its arguments.
function library(name) {
    emit("addiu $sp, $sp, -12; sw $a0, 4($sp); sw $t0, 8($sp); jal " name "; addiu $sp, $sp, 12; move $a0, $v0")
}

function show(of) { library(of == "int" ? "_PrintInt" : of == "bool" ? "_PrintBool" : "_PrintString") }

# Gives the expression's type.
function expression(node,    i) {
    if (kind[node] == "Empty") return "void"
    if (kind[node] == "IntConstant") { emit("li $a0, " value[node]); return "int" }
    if (kind[node] == "BoolConstant") { emit("li $a0, " (value[node] == "true")); return "bool" }
    if (kind[node] == "ReadIntegerExpr") { library("_ReadInteger"); return "int" }
    if (kind[node] == "ReadLineExpr") { library("_ReadLine"); return "string" }
    if (kind[node] == "FieldAccess") { emit("lw $a0, " place[part(node, 1)]); return type[part(node, 1)] }
    if (kind[node] == "StringConstant") {
        data = data "S" node ": .asciiz " value[node] "\n"
        emit("la $a0, S" node)
        return "string"
    }
    if (kind[node] == "AssignExpr") {
        expression(child[node, 3])
        emit("sw $a0, " place[part(child[node, 1], 1)])
        return type[part(child[node, 1], 1)]
    }
    if (kind[node] == "Call") {
        for (i = 2; i <= children[node]; i++) { expression(child[node, i]); push() }
        emit("jal f_" part(node, 1) "; addiu $sp, $sp, " 4 * (children[node] - 1))
        return type[part(node, 1)]
    }
    if (children[node] == 2) {
        expression(child[node, 2])
        emit(part(node, 1) == "-" ? "negu $a0, $a0" : "xori $a0, $a0, 1")
    } else if (children[node] == 3) binary(node)
    else { print "mips.awk cannot compile a " kind[node] > "/dev/stderr"; exit 1 }
    return kind[node] == "ArithmeticExpr" ? "int" : "bool"
}

function binary(node,    of) {
    of = expression(child[node, 1])
    push()
    expression(child[node, 3])
    emit("lw $t0, ($sp); addiu $sp, $sp, 4")
    # Two strings are equal exactly when the library gives 1.
    if (of == "string") { library("_StringEqual"); emit("li $t0, 1") }
    emit(instruction[part(node, 2)] " $a0, $t0, $a0")
}
