// The date of Easter in 2038 by the Gregorian computus, with no branch or loop.
class Main {
    public static void main(String[] args) {
        Program program = new Program();
        program.run();
    }
}

class Program {
    public int mod(int a, int b) {
        return a - a / b * b;
    }

    public void run() {
        int year;
        int golden;
        int century;
        int rest;
        int lunar;
        int epact;
        int sunday;
        int days;
        year = 2038;
        golden = mod(year, 19);
        century = year / 100;
        rest = mod(year, 100);
        lunar = (century - (century + 8) / 25 + 1) / 3;
        epact = 19 * golden + century - century / 4 - lunar + 15;
        epact = mod(epact, 30);
        sunday = 32 + 2 * mod(century, 4) + 2 * (rest / 4) - epact - mod(rest, 4);
        sunday = mod(sunday, 7);
        days = epact + sunday - 7 * ((golden + 11 * epact + 22 * sunday) / 451) + 114;
        System.out.println(days / 31);
        System.out.println(mod(days, 31) + 1);
    }
}
