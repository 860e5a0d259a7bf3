fun main() -> int {
    var i : int = 0;
    while (true) {
        var fresh : int = 0;
        ref r : int = fresh;
        r = r + (i = i + 1);
        if (i == 2) continue; else if (i == 4) break; else print(fresh);
    }
    return 0;
}
