var n : int = 5;
fun find(found : bool) -> ref int if (found) return n; else ;

fun main() -> int {
    find(false);
    print(find(false));
    return 0;
}
