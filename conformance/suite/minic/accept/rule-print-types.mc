fun one() -> int return 1;

fun main() -> int {
    print(one());
    return 0;
}
