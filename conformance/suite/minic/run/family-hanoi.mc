# The towers of Hanoi: the moves for three discs, then a count and checksum for twelve.
var moves : int = 0;
var checksum : int = 0;

fun solve(discs : int, source : int, target : int, spare : int, loud : bool) -> int {
    if (discs > 0) {
        solve(discs - 1, source, spare, target, loud);
        moves = moves + 1;
        checksum = (checksum * 7 + source * 3 + target) % 10007;
        if (loud) print(source * 10 + target); else ;
        solve(discs - 1, spare, target, source, loud);
    } else ;
    return 0;
}

fun main() -> int {
    moves = 0;
    checksum = 0;
    solve(3, 1, 3, 2, true);
    solve(12, 1, 3, 2, false);
    print(moves);
    print(checksum);
    return 0;
}
