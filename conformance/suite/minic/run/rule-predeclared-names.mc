fun sum(next : () -> int) -> int return next() + next();
var first : int = print(read() * sum(read));
fun read() -> int return 7;

fun main() -> int {
    print(read());
    return 0;
}
