fun main() -> int {
    var _sum : int = print(010) + print(0xfF) + print(0b101);
    print(_sum);
    print(2.5e2);
    print(not false);
    return 0;
}
