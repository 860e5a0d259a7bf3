// A toy RSA key: the private exponent by extended Euclid, then powers by squaring.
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

    public int power(int base, int exponent, int modulus) {
        int result;
        result = 1;
        while (exponent > 0) {
            if (mod(exponent, 2) == 1) result = mod(result * base, modulus);
            base = mod(base * base, modulus);
            exponent = exponent / 2;
        }
        return result;
    }

    public int inverse(int a, int modulus) {
        int b;
        int x;
        int y;
        int q;
        int spare;
        b = modulus;
        x = 1;
        y = 0;
        while (b != 0) {
            q = a / b;
            spare = a - q * b;
            a = b;
            b = spare;
            spare = x - q * y;
            x = y;
            y = spare;
        }
        if (x < 0) return x + modulus;
        return x;
    }

    public void run() {
        int secret;
        int message;
        int sealed;
        secret = inverse(17, 190 * 210);
        System.out.println(secret);
        message = 1000;
        while (message < 1004) {
            sealed = power(message, 17, 191 * 211);
            System.out.println(sealed);
            System.out.println(power(sealed, secret, 191 * 211));
            message = message + 1;
        }
    }
}
