// In how many ways can a dollar be changed into smaller coins?

class Change {
    public static void main(String[] args) {
        int[] ways = new int[101];
        ways[0] = 1;
        allow(ways, 1);
        allow(ways, 5);
        allow(ways, 10);
        allow(ways, 25);
        allow(ways, 50);
        System.out.println(ways[100]);
    }

    // Adds, for each amount, the ways that use this coin at least once.
    public void allow(int[] ways, int coin) {
        int amount = coin;
        while (amount < ways.length()) {
            ways[amount] = ways[amount] + ways[amount - coin];
            amount = amount + 1;
        }
    }
}
