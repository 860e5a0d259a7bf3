fun main() -> int {
    var a : int = 0;
    var b : int = 0;
    a = b = 2 + 3 * 4 % 5;
    print(a * 10 + b);
    print(20 - 5 - 3);
    print(false ? 1 : true ? 2 : 3);
    print(true or false and 1 < 2 == false);
    return 0;
}
