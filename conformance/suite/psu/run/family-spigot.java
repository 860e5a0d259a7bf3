// The first thirty-two decimals of e, four at a time, by a spigot in the factorial base.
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
        int[] places;
        int i;
        int group;
        int carry;
        places = new int[40];
        i = 0;
        while (i < 40) {
            places[i] = 1;
            i = i + 1;
        }
        System.out.println(2);
        group = 0;
        while (group < 8) {
            carry = 0;
            i = 39;
            while (i >= 0) {
                carry = carry + places[i] * 10000;
                places[i] = mod(carry, i + 2);
                carry = carry / (i + 2);
                i = i - 1;
            }
            System.out.println(carry);
            group = group + 1;
        }
    }
}
