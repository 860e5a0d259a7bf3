// The sieve of Eratosthenes: the primes below 5000, their twins and their widest gap.
class Main {
    public static void main(String[] args) {
        int[] struck;
        int i;
        int primes;
        int twins;
        int widest;
        int last;
        int j;
        struck = new int[5000];
        i = 0;
        while (i < 5000) {
            struck[i] = 0;
            i = i + 1;
        }
        primes = 0;
        twins = 0;
        widest = 0;
        last = 2;
        i = 2;
        while (i < 5000) {
            if (struck[i] == 0) {
                primes = primes + 1;
                if (i - last == 2) twins = twins + 1;
                if (i - last > widest) widest = i - last;
                last = i;
                j = i * i;
                while (j < 5000) {
                    struck[j] = 1;
                    j = j + i;
                }
            }
            i = i + 1;
        }
        System.out.println(primes);
        System.out.println(twins);
        System.out.println(widest);
    }
}
