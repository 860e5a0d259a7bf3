// Heapsort of pseudo-random numbers.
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

    public void sink(int[] heap, int at, int size) {
        int child;
        int spare;
        child = 2 * at + 1;
        if (child + 1 < size && heap[child + 1] > heap[child]) child = child + 1;
        if (child < size && heap[child] > heap[at]) {
            spare = heap[at];
            heap[at] = heap[child];
            heap[child] = spare;
            sink(heap, child, size);
        }
    }

    public void run() {
        int[] numbers;
        int seed;
        int i;
        int spare;
        numbers = new int[200];
        seed = 1;
        i = 0;
        while (i < 200) {
            seed = mod(seed * 75 + 74, 65537);
            numbers[i] = seed - 30000;
            i = i + 1;
        }
        i = 0;
        while (i < 100) {
            sink(numbers, 99 - i, 200);
            i = i + 1;
        }
        i = 1;
        while (i < 200) {
            spare = numbers[0];
            numbers[0] = numbers[200 - i];
            numbers[200 - i] = spare;
            sink(numbers, 0, 200 - i);
            i = i + 1;
        }
        i = 0;
        while (i < 10) {
            System.out.println(numbers[i * 22]);
            i = i + 1;
        }
    }
}
