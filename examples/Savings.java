// Compound interest, in single precision. This is also a Java program, and prints the same there.

class Savings {
    public static void main(String[] args) {
        Account account = new Account();
        int year = 0;
        while (year < 5) {
            account.deposit(1000);
            System.out.println(account.addInterest());
            year = year + 1;
        }
    }
}

class Account {
    float rate = 3.5f / 100;
    float balance = 0;

    public void deposit(float amount) { balance = balance + amount; }

    public float addInterest() {
        deposit(balance * rate);
        return balance;
    }
}
