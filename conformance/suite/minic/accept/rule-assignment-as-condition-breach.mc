fun agree(a : bool, b : bool) -> int {
    if a = b then return 1; else return 0;
}

fun main() -> int return agree(true, false);
