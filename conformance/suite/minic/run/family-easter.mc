# The date of Easter in 2038 by the Gregorian computus, with no branch or loop.
fun main() -> int {
    var year : int = 0;
    var golden : int = 0;
    var century : int = 0;
    var rest : int = 0;
    var lunar : int = 0;
    var epact : int = 0;
    var sunday : int = 0;
    var days : int = 0;
    year = 2038;
    golden = year % 19;
    century = year / 100;
    rest = year % 100;
    lunar = (century - (century + 8) / 25 + 1) / 3;
    epact = 19 * golden + century - century / 4 - lunar + 15;
    epact = epact % 30;
    sunday = 32 + 2 * (century % 4) + 2 * (rest / 4) - epact - rest % 4;
    sunday = sunday % 7;
    days = epact + sunday - 7 * ((golden + 11 * epact + 22 * sunday) / 451) + 114;
    print(days / 31);
    print(days % 31 + 1);
    return 0;
}
