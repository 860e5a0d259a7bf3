class Main {
    public static void main(String[] args) {
        Counter c = new Counter();
        if (c.next() < 2) System.out.println("first");
    }
}

class Counter {
    int count = 0;
    public int next() {
        count = count + 1;
        return count;
    }
}
